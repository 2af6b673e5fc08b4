"""An R410A air conditioner in ever hotter air, until its condenser has passed the critical point.

The high side is set by its pressure, and its outlet by an approach to the air's temperature. Neither needs a
saturation line, so one set of equations holds below, at and above the critical pressure.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

import hfctab

Floats = NDArray[np.float64]

EVAPORATING_T, SUPERHEAT = 283.15, 5.0  # K
APPROACH = 5.0  # K, of the condenser's outlet above the air
SUBCOOLING = 5.0  # K
EFFICIENCY = 0.7  # isentropic


class Cycle(NamedTuple):
    discharge: hfctab.State
    outlet: hfctab.State  # of the condenser
    expanded: hfctab.State
    cooling: Floats  # J/kg
    work: Floats  # J/kg

    @property
    def cop(self) -> Floats:
        return self.cooling / self.work


def high_pressure(fluid: hfctab.Fluid, air_T: ArrayLike) -> Floats:
    """The bubble pressure that gives the subcooling; from 1 K below the critical point on, that line's tangent."""
    condensing_T = np.asarray(air_T) + APPROACH + SUBCOOLING
    bubble = fluid.state(T=np.minimum(condensing_T, fluid.critical.T - 1), q=0)
    return bubble.p + bubble.dp_dT_q * (condensing_T - bubble.T)


def solve(fluid: hfctab.Fluid, air_T: ArrayLike, high_p: ArrayLike) -> Cycle:
    low_p = fluid.state(T=EVAPORATING_T, q=1).p
    suction = fluid.state(p=low_p, T=EVAPORATING_T + SUPERHEAT)
    work = (fluid.state(p=high_p, s=suction.s).h - suction.h) / EFFICIENCY
    outlet = fluid.state(p=high_p, T=np.asarray(air_T) + APPROACH)
    discharge, expanded = fluid.state(p=high_p, h=suction.h + work), fluid.state(p=low_p, h=outlet.h)
    return Cycle(discharge, outlet, expanded, suction.h - outlet.h, work)


def main() -> None:
    fluid = hfctab.Fluid("R410A")
    air_T = 273.15 + np.array([35, 45, 50, 55, 58, 60, 61, 61.3, 61.4, 62, 65, 68, 72])
    p = high_pressure(fluid, air_T)
    cycle = solve(fluid, air_T, p)
    # Along the condenser, the states nearest the critical point come from the exact solver.
    condenser = fluid.state(p=p, h=np.linspace(cycle.discharge.h, cycle.outlet.h, 200))
    condensing = (condenser.phase == hfctab.Phase.TWO_PHASE).mean(axis=0)
    exact = (condenser.source != hfctab.Source.TABLE).mean(axis=0)

    print("air, degC  p / p_critical  discharge, degC  cooling, kJ/kg    COP  two-phase  solved exactly  outlet")
    for k, phase in enumerate(cycle.outlet.phase):
        print(
            f"{air_T[k] - 273.15:9.1f}{p[k] / fluid.critical.p:16.4f}{cycle.discharge.T[k] - 273.15:17.1f}"
            f"{cycle.cooling[k] / 1e3:16.1f}{cycle.cop[k]:7.3f}{condensing[k]:11.0%}{exact[k]:16.0%}"
            f"  {hfctab.Phase(phase).name}"
        )


if __name__ == "__main__":
    main()
