"""The single-stage vapour-compression cycle, with no pressure drops and no heat lost from the compressor.

With 1 the suction, 2 the discharge, 3 the liquid and 4 the expanded refrigerant:

    h2 = h1 + (h(p2, s1) - h1) / efficiency          h4 = h3
    cooling COP = (h1 - h4) / (h2 - h1)              heating COP = (h2 - h3) / (h2 - h1)
    volumetric capacity = rho1 (h1 - h4)             mass flow = capacity / (h1 - h4)
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from typing import Any, Generic, overload

import numpy as np
from numpy.typing import ArrayLike

from hfctab._api.fluid import Fluid, as_fluid
from hfctab._api.outputs import Value
from hfctab._api.state import State
from hfctab._base.arrays import real_array
from hfctab._base.errors import PropertyError
from hfctab._base.labels import matched_by_label

STATE_NAMES = ("suction", "discharge", "liquid", "expanded")


@dataclass(frozen=True, eq=False)
class Cycle(Generic[Value]):
    """What `hfctab.cycle` returns. Its figures are in SI units, and are arrays if a condition was one.

    Attributes:
        fluid: The Fluid.
        suction: The State at the compressor's inlet.
        discharge: The State at the compressor's outlet.
        liquid: The State at the outlet of the condenser or the gas cooler.
        expanded: The State after the expansion valve.
        cop_cooling: The heat that the evaporator takes up, over the compressor's work.
        cop_heating: The heat that the condenser gives off, over the compressor's work.
        pressure_ratio: The discharge pressure over the suction pressure.
        discharge_temperature: The temperature at the compressor's outlet, in K.
        volumetric_capacity: The cooling per volume of suction vapour, in J/m3.
        evaporator_glide: The dew point less the bubble point at the suction pressure, in K.
        condenser_glide: The same at the discharge pressure. It is NaN above the critical pressure.
        cooling_capacity: The evaporator's heat flow in W. This and the rest are None if no capacity was given.
        heating_capacity: The condenser's heat flow in W.
        power: The compressor's power in W.
        mass_flow: The refrigerant's flow in kg/s.
        volume_flow: The flow of suction vapour in m3/s.
    """

    __module__ = "hfctab"

    fluid: Fluid
    suction: State[Value] = field(repr=False)
    discharge: State[Value] = field(repr=False)
    liquid: State[Value] = field(repr=False)
    expanded: State[Value] = field(repr=False)
    cop_cooling: Value
    cop_heating: Value
    pressure_ratio: Value
    discharge_temperature: Value
    volumetric_capacity: Value
    evaporator_glide: Value
    condenser_glide: Value
    cooling_capacity: Value | None = None
    heating_capacity: Value | None = None
    power: Value | None = None
    mass_flow: Value | None = None
    volume_flow: Value | None = None

    @property
    def states(self) -> tuple[State[Value], ...]:
        """The four states in the order of flow, from the suction."""
        return tuple(getattr(self, name) for name in STATE_NAMES)

    def to_dict(self) -> dict[str, Any]:
        """The fluid's name and the figures that are known, as a row or the columns of a `pandas.DataFrame`."""
        names = [each.name for each in fields(self) if each.name not in ("fluid", *STATE_NAMES)]
        return {"fluid": self.fluid.name} | {
            name: value for name in names if (value := getattr(self, name)) is not None
        }


@overload
def cycle(  # type: ignore[overload-overlap]
    fluid: Fluid | str,
    *,
    evaporating: float,
    condensing: float | None = None,
    superheat: float = 0.0,
    subcooling: float = 0.0,
    efficiency: float = 1.0,
    capacity: float | None = None,
    heating_capacity: float | None = None,
    gas_cooler_pressure: float | None = None,
    gas_cooler_outlet: float | None = None,
) -> Cycle[float]: ...


@overload
def cycle(fluid: Fluid | str, **conditions: ArrayLike | None) -> Cycle[Any]: ...


def cycle(  # type: ignore[misc]
    fluid: Fluid | str,
    *,
    evaporating: ArrayLike,
    condensing: ArrayLike | None = None,
    superheat: ArrayLike = 0.0,
    subcooling: ArrayLike = 0.0,
    efficiency: ArrayLike = 1.0,
    capacity: ArrayLike | None = None,
    heating_capacity: ArrayLike | None = None,
    gas_cooler_pressure: ArrayLike | None = None,
    gas_cooler_outlet: ArrayLike | None = None,
) -> Cycle[Any]:
    """Solves a single-stage vapour-compression cycle. Any condition may be an array, and arrays are broadcast.

    Series and DataArrays are matched by label, as for `Fluid.state`, but the figures are plain arrays. A condition of
    NaN gives NaN in what depends on it.

    Args:
        fluid: A Fluid or its name.
        evaporating: The dew point at the suction pressure, in K.
        condensing: The dew point at the discharge pressure, in K. A transcritical cycle has none.
        superheat: How far the suction lies above its dew point, in K.
        subcooling: How far the liquid lies below its bubble point, in K.
        efficiency: The compressor's isentropic efficiency, above 0 and up to 1.
        capacity: The cooling capacity in W. With it, the result has the flows and the power.
        heating_capacity: The heating capacity in W, in place of `capacity`.
        gas_cooler_pressure: The discharge pressure of a transcritical cycle, in Pa.
        gas_cooler_outlet: The temperature at which its refrigerant leaves the gas cooler, in K.

    Returns:
        A Cycle, with the four states, both COPs and the other figures.

    Raises:
        PropertyError: A condition is missing or out of range, a state is impossible, or the cycle does not cool.
    """
    fluid = as_fluid(fluid, "a cycle")
    given = _checked(
        evaporating=evaporating,
        condensing=condensing,
        superheat=superheat,
        subcooling=subcooling,
        efficiency=efficiency,
        capacity=capacity,
        heating_capacity=heating_capacity,
        gas_cooler_pressure=gas_cooler_pressure,
        gas_cooler_outlet=gas_cooler_outlet,
    )
    with _blaming(fluid, "the suction"):
        suction = _beyond_saturation(fluid, fluid.state(T=given["evaporating"], q=1.0), given["superheat"], "vapor")
    liquid = _cooled(fluid, given)
    if np.any(liquid.p <= suction.p):
        raise PropertyError("gas_cooler_pressure must be above the suction pressure")
    if np.any(liquid.h >= suction.h):
        raise PropertyError(f"this cycle of {fluid.name} does not cool: nothing is left to evaporate after the valve")
    with _blaming(fluid, "the discharge"):
        ideal_work = fluid.state(p=liquid.p, s=suction.s).h - suction.h
        discharge = fluid.state(p=liquid.p, h=suction.h + ideal_work / given["efficiency"])
    with _blaming(fluid, "the expanded refrigerant"):
        expanded = fluid.state(p=suction.p, h=liquid.h)
    return Cycle(fluid, suction, discharge, liquid, expanded, **_figures(suction, discharge, liquid, given))


def _checked(**conditions: ArrayLike | None) -> dict[str, Any]:
    """The conditions that were given, as floats or as arrays of one shape."""
    arrays = {
        name: real_array(name, value) for name, value in matched_by_label(**conditions).items() if value is not None
    }
    broadcast = zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True)
    given: dict[str, Any] = {name: values if values.ndim else float(values) for name, values in broadcast}

    high_side = given.keys() & {"condensing", "gas_cooler_pressure", "gas_cooler_outlet"}
    if high_side not in ({"condensing"}, {"gas_cooler_pressure", "gas_cooler_outlet"}):
        raise PropertyError("a cycle needs either condensing, or both gas_cooler_pressure and gas_cooler_outlet")
    if {"capacity", "heating_capacity"} <= given.keys():
        raise PropertyError("give capacity or heating_capacity, not both: each fixes the other")
    for name, values in given.items():
        if np.isinf(values).any():
            raise PropertyError(f"{name} must be finite")
        if name in ("superheat", "subcooling", "capacity", "heating_capacity") and np.any(values < 0):
            raise PropertyError(f"{name} must not be negative")
    if np.any((given["efficiency"] <= 0) | (given["efficiency"] > 1)):
        raise PropertyError("efficiency must be above 0 and up to 1, such as 0.7 for 70 %")
    if "condensing" not in given and np.any(given["subcooling"]):
        raise PropertyError("a gas cooler has no subcooling: gas_cooler_outlet is the temperature that it cools to")
    if "condensing" in given and np.any(given["condensing"] <= given["evaporating"]):
        raise PropertyError("condensing must be above evaporating")
    return given


@contextmanager
def _blaming(fluid: Fluid, place: str) -> Iterator[None]:
    try:
        yield
    except PropertyError as error:
        raise PropertyError(f"at {place} of the cycle of {fluid.name}: {error}") from None


def _cooled(fluid: Fluid, given: dict[str, Any]) -> State[Any]:
    """The state at the outlet of the condenser or the gas cooler."""
    if "condensing" not in given:
        with _blaming(fluid, "the gas cooler"):
            return fluid.state(p=given["gas_cooler_pressure"], T=given["gas_cooler_outlet"])
    if np.any(given["condensing"] >= fluid.critical.T):
        raise PropertyError(
            f"{fluid.name} does not condense above its critical temperature, {fluid.critical.T:.2f} K; "
            "a transcritical cycle takes gas_cooler_pressure and gas_cooler_outlet in place of condensing"
        )
    with _blaming(fluid, "the condenser"):
        bubble = fluid.state(p=fluid.state(T=given["condensing"], q=1.0).p, q=0.0)
        return _beyond_saturation(fluid, bubble, -given["subcooling"], "liquid")


def _beyond_saturation(fluid: Fluid, saturated: State[Any], rise: Any, phase: str) -> State[Any]:
    """The state at the pressure of a dew or bubble point, with a temperature that is higher by `rise`.

    On the line itself, p and T do not fix a pure fluid's state. So the phase is imposed, however small the rise is.
    """
    if not np.any(rise):
        return saturated
    beyond = fluid.state(p=saturated.p, T=saturated.T + rise, phase=phase)
    return beyond if np.all(rise) else fluid.state(p=saturated.p, h=np.where(rise, beyond.h, saturated.h))


def _figures(suction: State[Any], discharge: State[Any], liquid: State[Any], given: dict[str, Any]) -> dict[str, Any]:
    cooling, heating, work = suction.h - liquid.h, discharge.h - liquid.h, discharge.h - suction.h
    figures = {
        "cop_cooling": cooling / work,
        "cop_heating": heating / work,
        "pressure_ratio": discharge.p / suction.p,
        "discharge_temperature": discharge.T,
        "volumetric_capacity": suction.rho * cooling,
        "evaporator_glide": suction.T_dew - suction.T_bubble,
        "condenser_glide": liquid.T_dew - liquid.T_bubble,
    }
    if "capacity" in given:
        mass_flow = given["capacity"] / cooling
    elif "heating_capacity" in given:
        mass_flow = given["heating_capacity"] / heating
    else:
        return figures
    return figures | {
        "cooling_capacity": mass_flow * cooling,
        "heating_capacity": mass_flow * heating,
        "power": mass_flow * work,
        "mass_flow": mass_flow,
        "volume_flow": mass_flow / suction.rho,
    }
