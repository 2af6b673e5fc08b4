"""Runs the benchmarks named on the command line, or all that are not optional."""

import argparse
import platform
from importlib import import_module

from hfctab import _kernel

USUAL = ("lookups", "exact", "mixture", "compat", "dynamic", "other_tools", "library", "building", "startup")
OPTIONAL = ("svd", "grid")

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(USUAL + OPTIONAL))
parser.add_argument("--path", choices=_kernel.paths(), default=_kernel.paths()[-1], help="the instruction set")
arguments = parser.parse_args()
_kernel.use_path(arguments.path)
print(f"{platform.machine()}, Python {platform.python_version()}, path {arguments.path}")
for name in arguments.names or USUAL:
    import_module(f"benchmarks.{name}").main()
