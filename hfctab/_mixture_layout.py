"""The axes of a mixture's table, and the names of its surfaces. The builder and the reader share them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from hfctab._arrays import Floats
from hfctab._model import Model

FIRST_ORDER, SECOND_ORDER = ("a", "D", "U"), ("DD", "DU", "UU")
IDEAL = ("u", "s", "cv")
GRIDS = ("bubble_at_T", "dew_at_T", "bubble_at_p", "dew_at_p")
TOP_ORDER = 5


def grid_columns(grid: str, order: tuple[str, ...]) -> list[str]:
    """In the order of kernel/mixture/surfaces.h."""
    level = "ln_p" if grid.endswith("T") else "T"
    return [level, "ln_delta", "ln_density_ratio", "h", "s", *(f"ln_K_{name}" for name in order)]


def function_names(model: Model) -> list[tuple[str, float]]:
    """The stored surface of each of a model's residual functions, and the factor on it."""
    excess = [(f"excess_{pair['excess'].replace('/', '_')}", pair["F"]) for pair in model.pairs]
    return [(name, 1.0) for name in model.components] + excess


@dataclass(frozen=True)
class Axis:
    """Nodes evenly spaced in (1 + warp) y / (1 + warp y), where y runs from 0 at `low` to 1 at `high`."""

    low: float
    high: float
    warp: float
    cells: int

    def value(self, coordinate: Floats) -> Floats:
        return self.low + (self.high - self.low) * coordinate / (self.cells + self.warp * (self.cells - coordinate))

    @property
    def nodes(self) -> Floats:
        return self.value(np.arange(self.cells + 1.0))


@dataclass(frozen=True)
class MixtureLayout:
    order: tuple[str, ...]  # the grids' axes are a = x_0 and b = x_1 / (x_1 + x_2), in this order of components
    delta: Axis
    tau: Axis
    T: Axis
    grids: dict[str, tuple[Axis, ...]]  # theta, a and b
    top_T: list[list[float]]  # polynomials in a and b that pass close to the critical points
    top_ln_p: list[list[float]]
    T_above_top: float
    p_max: float

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "MixtureLayout":
        axes = {name: Axis(**fields[name]) for name in ("delta", "tau", "T")}
        grids = {name: tuple(Axis(**axis) for axis in fields["grids"][name]) for name in GRIDS}
        return cls(**{**fields, **axes, "grids": grids, "order": tuple(fields["order"])})

    def level(self, grid: str, theta: Floats, a: Floats, b: Floats) -> Floats:
        """The T or p of points of a grid, from theta^4 = T_top / T - 1 or ln(p_top / p)."""
        a, b = np.broadcast_arrays(a, b)
        if grid.endswith("T"):
            return polyval2d(a, b, self.top_T) / (1 + theta**4)
        return np.exp(polyval2d(a, b, self.top_ln_p) - theta**4)


def fractions_at(order: tuple[str, ...], components: tuple[str, ...], a: Floats, b: Floats) -> Floats:
    """The mole fractions of the components at (a, b)."""
    parts = (
        np.broadcast_arrays(a, (1 - a) * b, (1 - a) * (1 - b)) if len(order) == 3 else np.broadcast_arrays(a, 1 - a, b)
    )
    return np.stack([parts[order.index(name)] for name in components], axis=-1)
