"""Against CoolProp's SVDSBTL, which takes pure fluids only and over a minute to build its tables."""

from benchmarks import coolprop
from benchmarks.lookups import P_H, T_RHO, arrays
from benchmarks.timing import compare, cycle_points, heading
from hfctab import Fluid


def main() -> None:
    heading("R134a from its table (case; peer)")
    p, h = cycle_points(100_000)
    peer = coolprop.fast_evaluate("SVDSBTL&HEOS", "R134a", p, h)
    compare("arrays, (p, h); SVDSBTL fast_evaluate", arrays(Fluid("R134a"), P_H, T_RHO, p, h), peer)
