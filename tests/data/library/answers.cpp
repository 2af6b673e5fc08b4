// Does what answers.c does, with the points of each request as arrays.
#include <hfctab.h>

#include <fstream>
#include <iomanip>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

using Fluid = std::unique_ptr<hfctab_fluid, decltype(&hfctab_close)>;
using Function = std::unique_ptr<hfctab_function, decltype(&hfctab_unbind)>;

static void answer_points(const Function &function, std::istream &file) {
    std::size_t count = 0;
    file >> count;
    std::vector<double> first(count), second(count);
    for (std::size_t i = 0; i < count; i++) file >> first[i] >> second[i];
    file >> std::ws;

    std::vector<std::vector<double>> values(hfctab_output_count(function.get()), std::vector<double>(count));
    std::vector<double *> columns;
    for (auto &column : values) columns.push_back(column.data());
    std::vector<int> statuses(count);
    hfctab_call_many(function.get(), count, first.data(), second.data(), columns.data(), statuses.data());

    for (std::size_t i = 0; i < count; i++) {
        std::cout << statuses[i] << std::setprecision(17);
        for (const auto &column : values) std::cout << ' ' << column[i];
        std::cout << '\n';
    }
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    std::ifstream file(argv[1]);
    std::string name, options, inputs, outputs;
    char why[256];
    while (getline(file, name) && getline(file, options) && getline(file, inputs) && getline(file, outputs)) {
        const Fluid fluid(hfctab_open(name.c_str(), options.c_str(), why, sizeof why), hfctab_close);
        if (!fluid) return std::cerr << why << '\n', 1;
        const Function function(hfctab_bind(fluid.get(), inputs.c_str(), outputs.c_str(), why, sizeof why),
                                hfctab_unbind);
        if (!function) return std::cerr << why << '\n', 1;
        answer_points(function, file);
    }
}
