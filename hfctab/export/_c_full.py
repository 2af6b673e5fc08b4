"""The full profile of the C export: the kernel's own sources, with one fluid's model and table as constant data."""

import numpy as np

from hfctab._api.fluid import Fluid
from hfctab._api.internals import composition_of, internals_of, start_of_pair, table_of, with_own_table
from hfctab._base.arrays import Arrays
from hfctab._base.names import PAIRS
from hfctab.export._c_codes import FIRST_DERIVATIVE, exported_outputs
from hfctab.export._c_sources import kernel_sources
from hfctab.export._c_text import (
    EXPORTED_STATUSES,
    Templates,
    commented,
    constant_array,
    literal,
    struct_initialiser,
    unit_of,
)
from hfctab.export._fortran import fortran_module


def full_files(templates: Templates, choices: dict[str, float]) -> dict[str, str]:
    """The library, with an example and a Fortran module."""
    return library_files(templates, choices) | {
        "example.c": templates.fill("example.c", real="double", read="strtod", second="rho", unit=unit_of("rho")),
        f"{templates.prefix}_fortran.f90": fortran_module(templates),
    }


def library_files(templates: Templates, choices: dict[str, float]) -> dict[str, str]:
    """The C sources by their names. `choices` has keys of a recipe, if the user wants another table."""
    fluid = with_own_table(templates.fluid, **choices)
    shared = templates.shared_parts(np.float64, EXPORTED_STATUSES)
    return {
        f"{templates.prefix}.h": _header(templates, fluid, shared),
        f"{templates.prefix}.c": _interface(templates, shared),
        f"{templates.prefix}_data.c": _data(templates, fluid),
        f"{templates.prefix}_kernel.c": templates.fill("full_kernel.c"),
        **{f"kernel/{name}": text for name, text in kernel_sources("kernel.c").items()},
    }


def _signature(templates: Templates, a: str, b: str) -> str:
    return f"int {templates.prefix}_{a}_{b}(double {a}, double {b}, {templates.prefix}_state *state)"


def _header(templates: Templates, fluid: Fluid, shared: dict[str, str]) -> str:
    capitals = templates.prefix.upper()
    table = table_of(fluid)
    p_low, p_high = table.layout.pressure_range
    limits = internals_of(fluid).model.limits
    return templates.fill(
        "full.h",
        **shared,
        table_domain=f"{table.layout.T_min:g} to {table.layout.T_max:g} K and {p_low:.5g} to {p_high:.5g} Pa",
        tolerance=f"{table.tolerance:g}",
        T_min=f"{limits.T_min:g}",
        T_max=f"{limits.T_max:g}",
        p_max=f"{limits.p_max / 1e6:g}",
        functions="\n".join(f"{_signature(templates, *pair)};" for pair in PAIRS),
        pairs=",\n".join(f"    {capitals}_{a.upper()}_{b.upper()} = {code}" for code, (a, b) in enumerate(PAIRS)),
        outputs=commented(
            {f"{capitals}_{name} = {output.code},": output.unit for name, output in exported_outputs(fluid).items()}
        ),
        first_derivative=FIRST_DERIVATIVE,
    )


def _interface(templates: Templates, shared: dict[str, str]) -> str:
    functions = [
        f"{_signature(templates, a, b)} {{ return find(HFC_{a.upper()}_{b.upper()}, {a}, {b}, state); }}"
        for a, b in PAIRS
    ]
    cases = [
        f"    case {templates.prefix.upper()}_{name}: return {output.kernel_code:#x};"
        for name, output in exported_outputs(templates.fluid).items()
    ]
    return templates.fill("full.c", **shared, functions="\n".join(functions), output_cases="\n".join(cases))


def _starts(fluid: Fluid) -> tuple[Arrays, str]:
    """The arrays of every input pair's start by their names in C, and the lines that give them to the table."""
    arrays, lines = {}, []
    for first, second in PAIRS:
        members = []
        for name, array in start_of_pair(fluid, (first, second)).items():
            if array.dtype.names:
                members.append(f".{name} = {struct_initialiser(array, '        ')}")
            else:
                arrays[f"{name}_of_{first}_{second}"] = array
                members.append(f".{name} = {name}_of_{first}_{second}")
        if members:
            lines.append(f"        [HFC_{first.upper()}_{second.upper()}] = {{{', '.join(members)}}},")
    return arrays, "\n".join(lines)


def _data(templates: Templates, fluid: Fluid) -> str:
    """The very data that the kernel reads for this fluid in Python."""
    data = internals_of(fluid).kernel_data
    arrays = table_of(fluid).kernel_arrays(fluid.components)
    layout = arrays.pop("layout")
    start_arrays, starts = _starts(fluid)
    constants = {"guide": data.guide, **arrays, **start_arrays}
    transport = "/* The fluid has no transport data. */"
    if data.transport is not None:
        transport = f"static const hfc_transport_model transport = {struct_initialiser(data.transport)};"
    return templates.fill(
        "full_data.c",
        model=struct_initialiser(data.model),
        transport=transport,
        has_transport=int(data.transport is not None),
        transport_address="NULL" if data.transport is None else "&transport",
        arrays="\n".join(constant_array(name, array) for name, array in constants.items()),
        layout=struct_initialiser(layout, "    "),
        members=", ".join(f".{name} = {name}" for name in arrays),
        starts=starts,
        nodes=len(data.guide),
        degree=data.guide_degree,
        zones=struct_initialiser(data.zones, "    "),
        mass_basis=int(data.mass_basis),
        z=", ".join(map(literal, composition_of(fluid).z)),
        h_shift=literal(data.h_shift),
        s_shift=literal(data.s_shift),
    )
