"""The figures of a measured cycle, from its points named suction, discharge and liquid.

With 1 the suction, 2 the discharge, 3 the liquid and m the mass flow:

    cooling COP = (h1 - h3) / (h2 - h1)              isentropic efficiency = (h(p2, s1) - h1) / (h2 - h1)
    heating COP = (h2 - h3) / (h2 - h1)              cooling capacity = m (h1 - h3),  power = m (h2 - h1)

These are the refrigerant's own. Heat that the compressor loses makes them look better than those of the machine.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfctab._api.fluid import Fluid
from hfctab._base.arrays import Floats
from hfctab._base.names import Phase
from hfctab._batch.points import Results
from hfctab._batch.rows import Reasons

# This has what each figure needs.
FIGURES = {
    "cop_cooling": ("suction", "discharge", "liquid"),
    "cop_heating": ("suction", "discharge", "liquid"),
    "isentropic_efficiency": ("suction", "discharge"),
    "pressure_ratio": ("suction", "discharge"),
    "cooling_capacity": ("suction", "liquid", "mass_flow"),
    "heating_capacity": ("discharge", "liquid", "mass_flow"),
    "power": ("suction", "discharge", "mass_flow"),
}
NEEDED_OUTPUTS = ("p", "T", "h", "s")

# An efficiency above 1 is impossible. This leaves room for the rounding of an ideal cycle's data.
_HIGHEST_EFFICIENCY = 1.01

# A point that reads as the other phase has that phase's enthalpy, and would spoil each figure that it enters.
_EXPECTED_PHASE = {"suction": Phase.VAPOR, "discharge": Phase.VAPOR, "liquid": Phase.LIQUID}
_OTHER_PHASE = {Phase.VAPOR: Phase.LIQUID, Phase.LIQUID: Phase.VAPOR}


def chosen_figures(available: Collection[str], asked: Sequence[str] | None) -> list[str]:
    """The figures that get a column: those that were asked for, or else all that the points and the mass flow allow."""
    possible = [name for name, needs in FIGURES.items() if set(needs) <= set(available)]
    figures = possible if asked is None else [name for name in asked if name in FIGURES]
    for name in figures:
        if missing := [need for need in FIGURES[name] if need not in available]:
            options = ("--mass-flow" if need == "mass_flow" else f"--point {need}:p=...,T=..." for need in missing)
            raise ValueError(f"{name} needs {' and '.join(options)}")
    if "mass_flow" in available and not any("mass_flow" in FIGURES[name] for name in figures):
        with_flow = [name for name in possible if "mass_flow" in FIGURES[name]]
        if not with_flow:
            raise ValueError("--mass-flow needs two of the points named suction, discharge and liquid")
        return figures + with_flow
    return figures


class _Fault(NamedTuple):
    """One way in which rows can be no cycle."""

    concerned: set[str]  # It spoils each figure that needs all of these.
    rows: NDArray[np.bool_]
    reason: str


class MeasuredCycle:
    """The points of a block of rows, taken as a cycle."""

    def __init__(
        self, fluid: Fluid, points: Mapping[str, Results], found_phases: Collection[str], mass_flow: Floats | None
    ) -> None:
        """`found_phases` names the points whose phase was decided by p and T alone."""
        self._points, self._found_phases, self._mass_flow = points, found_phases, mass_flow
        with np.errstate(divide="ignore", invalid="ignore"):
            self._figures = _figures(fluid, points, mass_flow)
        self.leaves_as_gas = _leaves_as_gas(fluid, points)

    def figures(self, names: Sequence[str], reasons: Reasons) -> Iterator[Floats]:
        """The values of each figure. Where its points make up no cycle, it is NaN, and the row gets a reason."""
        faults = [*self._faults_of_phase(), *_faults_of_balance(self._points, self._figures, self._mass_flow)]
        for name in names:
            # The pressure ratio needs no enthalpy, so no fault spoils it.
            for fault in faults if name != "pressure_ratio" else ():
                if fault.concerned <= set(FIGURES[name]):
                    self._figures[name][fault.rows] = np.nan
                    for i in np.flatnonzero(fault.rows).tolist():
                        reasons.setdefault(i, fault.reason)
            yield self._figures[name]

    def _faults_of_phase(self) -> Iterator[_Fault]:
        for name, expected in _EXPECTED_PHASE.items():
            if name not in self._points:
                continue
            phases, other = self._points[name]["phase"], _OTHER_PHASE[expected]
            advice = f"if it is only just across the line, give that point phase={expected.name.lower()}"
            is_other = (phases == other) & ~self.leaves_as_gas if name == "liquid" else phases == other
            yield _Fault({name}, is_other, f"{name} reads as {other.name}; {advice}")
            if name in self._found_phases:
                reason = f"{name} reads as TWO_PHASE, inside the glide, where a small error in T is a large one in h"
                yield _Fault({name}, phases == Phase.TWO_PHASE, f"{reason}; {advice}")


def _leaves_as_gas(fluid: Fluid, points: Mapping[str, Results]) -> NDArray[np.bool_]:
    """The rows in which the point called liquid is a gas that cannot be a liquid read too warm.

    A gas cooler just under the critical pressure has such an outlet. Not even a metastable liquid has its p and T.
    """
    if "liquid" not in points:
        return np.zeros(0, bool)
    liquid = points["liquid"]
    is_gas = liquid["phase"] == Phase.VAPOR
    as_liquid = fluid.function(("p", "T"), "h", errors="nan", phase="liquid")
    is_gas[is_gas] = np.isnan(as_liquid(liquid["p"][is_gas], liquid["T"][is_gas]))
    return np.asarray(is_gas)


def _figures(fluid: Fluid, points: Mapping[str, Results], mass_flow: Floats | None) -> dict[str, Floats]:
    """Every figure. One that needs a point or a mass flow which is not there is NaN."""
    missing = dict.fromkeys(NEEDED_OUTPUTS, np.nan)
    suction, discharge, liquid = (points.get(name, missing) for name in ("suction", "discharge", "liquid"))
    flow = np.nan if mass_flow is None else mass_flow
    cooling, heating, work = suction["h"] - liquid["h"], discharge["h"] - liquid["h"], discharge["h"] - suction["h"]
    ideal_work = fluid.function(("p", "s"), "h", errors="nan")(discharge["p"], suction["s"]) - suction["h"]
    return {
        "cop_cooling": cooling / work,
        "cop_heating": heating / work,
        "isentropic_efficiency": ideal_work / work,
        "pressure_ratio": discharge["p"] / suction["p"],
        "cooling_capacity": cooling * flow,
        "heating_capacity": heating * flow,
        "power": work * flow,
    }


def _faults_of_balance(
    points: Mapping[str, Results], figures: Mapping[str, Floats], mass_flow: Floats | None
) -> Iterator[_Fault]:
    if "suction" in points and "discharge" in points:
        suction, discharge = points["suction"], points["discharge"]
        is_idle = (discharge["p"] <= suction["p"]) | (discharge["h"] <= suction["h"])
        reason = "p or h does not rise from suction to discharge; is the compressor off?"
        yield _Fault({"suction", "discharge"}, is_idle, reason)
        reason = "the discharge is colder than an ideal compressor's, as after a start or with a cooled compressor"
        yield _Fault({"suction", "discharge"}, figures["isentropic_efficiency"] > _HIGHEST_EFFICIENCY, reason)
    if "suction" in points and "liquid" in points:
        does_not_cool = points["liquid"]["h"] >= points["suction"]["h"]
        yield _Fault({"suction", "liquid"}, does_not_cool, "h does not rise from liquid to suction")
    if mass_flow is not None:
        yield _Fault({"mass_flow"}, mass_flow < 0, "the mass flow is negative")
