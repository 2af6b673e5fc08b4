"""The Daniel chart of a refrigerant-oil solution."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hfctab.lubricant import LubricantWarning, Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ZERO_CELSIUS = 273.15
_BAR = 1e5
_CENTISTOKES = 1e-6
_FRACTIONS = (0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)
_ISOBARS = (0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30)  # bar
_VISCOSITY_TICKS = (0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20, 50, 100, 300, 1000, 5000)  # mm2/s


def daniel_chart(solution: Solution, ax: "Axes | None" = None) -> "Axes":
    """Draw a solution's kinematic viscosity and its pressure against temperature, for w = 0 to 0.3.

    Viscosity goes on `ax` (a new figure's if None), with lines of constant refrigerant mass fraction and
    dashed isobars; pressure goes on a panel split off below it. Returns the viscosity axes.
    """
    from matplotlib import colormaps

    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(7.5, 9), layout="constrained")
    below = _split_off_panel(ax)

    measured = solution.ranges[0]
    T = np.linspace(measured.T_min, measured.T_max, 401)
    lines = solution.state(T=T, w=np.array(_FRACTIONS)[:, np.newaxis])
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(_FRACTIONS)))
    for w, nu, p, colour in zip(_FRACTIONS, lines.kinematic_viscosity, lines.p, colours, strict=True):
        label = f"{100 * w:g} %"
        ax.plot(T - _ZERO_CELSIUS, nu / _CENTISTOKES, color=colour, label=label)
        if w > 0:
            below.plot(T - _ZERO_CELSIUS, p / _BAR, color=colour, label=label)
    _draw_isobars(ax, solution, T)
    _set_walther_scale(ax, lines.kinematic_viscosity / _CENTISTOKES)

    ax.set_title(f"{solution.refrigerant} in {solution.oil}\n{solution.trade_name}; data of Henderson (1994)")
    ax.set_ylabel("Kinematic viscosity (mm²/s)")
    ax.tick_params(labelbottom=False)
    ax.legend(title=f"{solution.refrigerant} by mass", loc="upper right", ncols=2, fontsize="small")
    below.set(xlabel="Temperature (°C)", ylabel="Pressure (bar)", ylim=(0, None))
    below.set_xlim(T[0] - _ZERO_CELSIUS, T[-1] - _ZERO_CELSIUS)
    for panel in (ax, below):
        panel.grid(color="0.9")
    return ax


def _split_off_panel(ax: "Axes") -> "Axes":
    from mpl_toolkits.axes_grid1 import make_axes_locatable

    cell = ax.get_subplotspec()
    if cell is None:  # placed by coordinates, outside any grid
        return make_axes_locatable(ax).append_axes("bottom", size="60%", pad=0.15, sharex=ax)
    grid = cell.subgridspec(2, 1, height_ratios=(5, 3), hspace=0.04)
    ax.set_subplotspec(grid[0])
    return ax.figure.add_subplot(grid[1], sharex=ax)


def _draw_isobars(ax: "Axes", solution: Solution, T: NDArray[np.float64]) -> None:
    for bar in _ISOBARS:
        with warnings.catch_warnings():  # the lines of constant w have warned about the same equations
            warnings.simplefilter("ignore", LubricantWarning)
            state = solution.state(T=T, p=bar * _BAR, errors="nan")
            nu = state.kinematic_viscosity / _CENTISTOKES
        oil_rich = state.w <= _FRACTIONS[-1]
        # Leave out an isobar that barely enters the chart, or that hugs the neat oil's line.
        if oil_rich.mean() < 0.05 or state.w[oil_rich].max() < _FRACTIONS[1]:
            continue
        t, nu = T[oil_rich] - _ZERO_CELSIUS, nu[oil_rich]
        ax.plot(t, nu, "--", color="0.35", linewidth=0.8, label=f"_{bar:g} bar")
        at = len(t) // 8
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.8}
        ax.text(t[at], nu[at], f"{bar:g} bar", fontsize="x-small", ha="center", va="center", bbox=box)


def _set_walther_scale(ax: "Axes", nu: NDArray[np.float64]) -> None:
    """lg lg(nu + 0.7), on which an oil's viscosity is nearly straight. It ends at nu = 0.3 mm2/s."""

    def forward(nu: Any) -> Any:
        return np.log10(np.log10(np.maximum(nu, 0.301) + 0.7))

    def inverse(y: Any) -> Any:
        return 10.0**10.0 ** np.minimum(y, 2.0) - 0.7

    low, high = inverse(forward(np.array([nu.min(), nu.max()])) + np.array([-0.02, 0.02]))
    ticks = [tick for tick in _VISCOSITY_TICKS if low <= tick <= high]
    ax.set_yscale("function", functions=(forward, inverse))
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_ylim(low, high)
