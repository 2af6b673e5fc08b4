"""A fluid's surfaces: the exact values at their nodes, and the splines through them.

A surface holds whichever form of its output is smoothest. With y from 0 to 1 across a region, the volume is stored as

    v                           in the liquid,
    p v                         in the vapour and above the critical pressure, where it is nearly R T,
    p (v - (1 - y) v_bubble)    in two phases, which leaves the liquid's small volume exact on the bubble line.

The heat capacity cp is stored as 1 / cp, because it has no limit at the critical point.
"""

import numpy as np

from hfctab._base import splines
from hfctab._base.arrays import Arrays, Floats
from hfctab._base.names import NAMED_OUTPUTS
from hfctab._checks.sampling import node_fluid
from hfctab._eos.composition import Composition
from hfctab._tables.fluid_layout import FluidLayout
from hfctab._tables.tolerances import base_name

_SIDES = ("liquid", "vapor")
_ONE_PHASE = ("T", "rho", "s", "w", "cv", "cp", "viscosity", "conductivity")
_OF_EACH_PHASE = ("rho", "h", "cp", "viscosity", "conductivity", "x")
_TWO_PHASE = (
    "T",
    "rho",
    "s",
    "q",
    "surface_tension",
    *(f"{name}_{side}" for name in _OF_EACH_PHASE for side in _SIDES),
)

# This has the columns of each region that lie on the bubble or dew line, with their quality.
_SATURATED_COLUMNS = {"liquid": {-1: 0.0}, "two_phase": {0: 0.0, -1: 1.0}, "vapor": {0: 1.0}, "supercritical": {}}

# Single precision is ample for these: their tolerance is 1e-4.
_SINGLE_PRECISION = ("w", "cv", "inverse_cp", "viscosity", "conductivity", "surface_tension")


def node_values(composition: Composition, layout: FluidLayout, region: str, rows: Floats) -> Arrays:
    """Each surface of a region, on some rows of nodes. A node that fails raises, so none is ever stored."""
    solver = node_fluid(composition.in_basis("mass"))
    has_transport = composition.model.transport_struct is not None
    names = _TWO_PHASE if region == "two_phase" else _ONE_PHASE
    names = tuple(name for name in names if has_transport or not NAMED_OUTPUTS[name].needs_transport)

    axis = layout.regions[region]
    p = layout.band_of(region).pressure(rows)[:, None]
    y = axis.share(np.arange(axis.cells + 1.0))
    saturated = {} if region == "supercritical" else {q: solver.state(p=p, q=q) for q in (0.0, 1.0)}
    h_bubble, h_dew = (saturated[0.0].h, saturated[1.0].h) if saturated else (None, None)
    h_low, h_high = layout.edges(region, p, h_bubble, h_dew)
    exact = dict(zip(names, solver.function(("p", "h"), names)(p, h_low + y * (h_high - h_low)), strict=True))

    # Regions take their shared edges from the same states, which makes them meet exactly.
    for column, q in _SATURATED_COLUMNS[region].items():
        for name in names:
            exact[name][:, column] = getattr(saturated[q], name)[:, 0]

    if region != "two_phase":
        return _one_phase_surfaces(exact, region, p)
    return _two_phase_surfaces(exact, composition.components, p, y) | {"h_bubble": h_low[:, 0], "h_dew": h_high[:, 0]}


def _with_inverse_cp(exact: Arrays) -> Arrays:
    return dict(
        (f"inverse_{name}", 1 / values) if base_name(name) == "cp" else (name, values) for name, values in exact.items()
    )


def _one_phase_surfaces(exact: Arrays, region: str, p: Floats) -> Arrays:
    surfaces = _with_inverse_cp(exact)
    volume = 1 / surfaces.pop("rho")
    surfaces["volume"] = volume if region == "liquid" else p * volume
    return surfaces


def _two_phase_surfaces(exact: Arrays, components: tuple[str, ...], p: Floats, y: Floats) -> Arrays:
    surfaces = _with_inverse_cp(exact)
    volume = 1 / surfaces.pop("rho")
    surfaces["volume"] = p * (volume - (1 - y) * volume[:, :1])
    surfaces["volume_liquid"] = 1 / surfaces.pop("rho_liquid")
    surfaces["volume_vapor"] = p / surfaces.pop("rho_vapor")
    for side in _SIDES:
        fractions = surfaces.pop(f"x_{side}")
        surfaces |= {f"{name}_{side}": fractions[..., k] for k, name in enumerate(components)}
    if len(components) == 1:
        # A pure fluid has no glide, not even one of rounding errors.
        surfaces["T"][:] = surfaces["T"][:, :1]
    return surfaces


def fit_region(region: str, chunks: list[Arrays]) -> Arrays:
    """The file's variables of one region, from its chunks of rows."""
    nodes = {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    variables = {}
    for name, values in nodes.items():
        is_curve = values.ndim == 1
        dtype = np.float32 if base_name(name) in _SINGLE_PRECISION else np.float64
        variables[name if is_curve else f"{region}_{name}"] = splines.fit(values).astype(dtype)
    return variables
