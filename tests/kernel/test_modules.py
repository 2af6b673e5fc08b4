"""Each folder of the kernel is a module: its files compile alone, and use only the modules below it."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import hfctab

KERNEL = Path(hfctab.__file__).parent / "kernel"
LAYERS = [{"math"}, {"eos"}, {"transport", "flash"}, {"table", "mixture"}, {"routes"}, {"setup"}, {"python"}]
UNIT_OF_SETUP = KERNEL / "setup/setup.c"
FLAGS = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Wmissing-prototypes", "-Werror"]

needs_compiler = pytest.mark.skipif(shutil.which("cc") is None, reason="needs a C compiler")


def layer_of(module):
    (index,) = (index for index, modules in enumerate(LAYERS) if module in modules)
    return index


def modules_below(module):
    return set().union(*LAYERS[: layer_of(module)])


MODULES = sorted(path.name for path in KERNEL.iterdir() if path.is_dir() and any(path.glob("*.[ch]")))


@pytest.mark.parametrize("module", MODULES)
def test_a_module_includes_only_headers_of_its_own_and_from_below(module):
    for path in set((KERNEL / module).glob("*.[ch]")) - {UNIT_OF_SETUP}:
        for included in re.findall(r'#include "(.+?)"', path.read_text(encoding="utf-8")):
            header = (path.parent / included).resolve()
            assert header.suffix == ".h", path.name
            assert header.parent.name in {"kernel", module, *modules_below(module)}, path.name


@pytest.mark.slow
@needs_compiler
@pytest.mark.parametrize("module", [module for module in MODULES if module != "python"])
def test_a_module_compiles_file_by_file_and_links_with_those_below(module, tmp_path):
    for header in (KERNEL / module).glob("*.h"):
        (tmp_path / "header.c").write_text(f'#include "{header}"\nextern int not_empty;\n')
        subprocess.run(["cc", *FLAGS, "-fsyntax-only", tmp_path / "header.c"], check=True)
    sources = [path for name in (module, *modules_below(module)) for path in (KERNEL / name).glob("*.c")]
    if module == "setup":
        # It chooses among whole kernels, which only their own units define, and the build writes its catalogue.
        sources.remove(UNIT_OF_SETUP)
        (tmp_path / "kernels.c").write_text(
            f'#include "{KERNEL}/setup/setup.h"\nconst hfc_kernel hfc_portable_points, hfc_portable_arrays;\n'
            'const hfc_catalog hfc_built_catalog;\nconst char hfc_version[] = "";\n'
        )
        sources.append(tmp_path / "kernels.c")
    (tmp_path / "main.c").write_text("int main(void) { return 0; }\n")
    subprocess.run(["cc", *FLAGS, *sources, "main.c", "-lm"], cwd=tmp_path, check=True)


@pytest.mark.skipif(not Path("/proc/cpuinfo").exists(), reason="reads the processor's features from /proc")
def test_the_paths_are_those_that_linux_says_the_processor_has():
    features = set(Path("/proc/cpuinfo").read_text().split())
    needed = {"portable": set(), "avx2": {"avx2", "fma"}, "avx512": {"avx512f", "avx512dq", "avx512vl", "avx512bw"}}
    assert list(hfctab._kernel.paths()) == [path for path, wanted in needed.items() if wanted <= features]
