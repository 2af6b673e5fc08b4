"""The flooded start of an R407C evaporator: finite volumes, integrated by SciPy with an analytic Jacobian.

The tube starts full of subcooled liquid. The suction pressure falls and the feed opens, so every cell starts to boil
and the last ones dry out.

Each cell's states are its refrigerant's mass and internal energy, and its wall's temperature. With these conserved
variables, what leaves one cell enters the next, and the right-hand side needs only p, T and h, which are continuous
at the bubble and dew lines. With (p, h) as states it would hold drho_dh_p, which jumps there. Here the derivatives
enter only the Jacobian.
"""

import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

import hfctab

Floats = NDArray[np.float64]

VOLUME = 1.5e-3  # m3, of the whole tube; so are the next four
WALL_CAPACITY = 1500.0  # J/K
INNER_CONDUCTANCE = 1500.0  # W/K, from the wall to the refrigerant
OUTER_CONDUCTANCE = 400.0  # W/K, from the air to the wall
RESISTANCE = 1e6  # Pa of friction per kg/s
AIR_T = 293.15  # K
FEED_FLOW, FEED_T = 0.025, 298.15  # kg/s and K, of the liquid before the expansion valve
START_P, SUCTION_P = 12e5, 5e5  # Pa
RAMP_TIME, DURATION = 10.0, 120.0  # s
TOLERANCE = 1e-8  # relative, of the integrator


class Flows(NamedTuple):
    """Through the faces, from the inlet to the outlet."""

    mass: Floats
    h: Floats  # of the upwind side


class Evaporator:
    """The state vector holds each cell's mass, each cell's energy and each wall's temperature. Its last two entries
    keep the books: the net mass and the net energy that have come in."""

    def __init__(self, fluid: Any, cells: int = 20) -> None:
        self.cells, self.volume, self.face_conductance = cells, VOLUME / cells, cells / RESISTANCE
        self.inner, self.outer, self.capacity = np.array([INNER_CONDUCTANCE, OUTER_CONDUCTANCE, WALL_CAPACITY]) / cells
        self.values = fluid.function(("rho", "u"), ("p", "T", "h"))
        self.slopes = fluid.function(("rho", "u"), [f"d{a}_{by}" for a in "pTh" for by in ("drho_u", "du_rho")])
        liquid = fluid.function(("p", "T"), ("rho", "u", "h"))
        rho, u, _ = liquid(START_P, AIR_T)
        self.start = np.append(np.repeat([rho * self.volume, rho * self.volume * u, AIR_T], cells), [0, 0])
        self.feed_h = liquid(15e5, FEED_T)[2]

    def split(self, y: Floats) -> Floats:
        """The cells' masses, energies and wall temperatures."""
        return y[:-2].reshape(3, self.cells, *y.shape[1:])

    def rho_and_u(self, y: Floats) -> tuple[Floats, Floats]:
        mass, energy, _ = self.split(y)
        return mass / self.volume, energy / mass

    def flows(self, t: float, p: Floats, h: Floats) -> Flows:
        opening = 1 - np.exp(-((t / RAMP_TIME) ** 2))
        downstream_p = np.append(p[1:], START_P + opening * (SUCTION_P - START_P))
        mass = self.face_conductance * (p - downstream_p)
        carried = np.where(mass >= 0, h, np.append(h[1:], h[-1]))
        return Flows(np.append(opening * FEED_FLOW, mass), np.append(self.feed_h, carried))

    def balances(self, flow: Floats, energy_flow: Floats, heat: Floats, from_air: Floats) -> list[Floats]:
        """The rate of each part of the state vector. It is linear, so it serves the Jacobian too."""
        books = np.array([flow[0] - flow[-1], energy_flow[0] - energy_flow[-1] + from_air.sum(axis=0)])
        energy = heat + energy_flow[:-1] - energy_flow[1:]
        return [flow[:-1] - flow[1:], energy, (from_air - heat) / self.capacity, books]

    def rates(self, t: float, y: Floats) -> Floats:
        p, T, h = self.values(*self.rho_and_u(y))
        wall, flows = self.split(y)[2], self.flows(t, p, h)
        flow, energy_flow = flows.mass, flows.mass * flows.h
        heat, from_air = self.inner * (wall - T), self.outer * (AIR_T - wall)
        return np.concatenate(self.balances(flow, energy_flow, heat, from_air))

    def jacobian(self, t: float, y: Floats) -> Floats:
        """`rates` differentiated line by line: each d_ is a matrix, with one column for each state."""
        n, (rho, u) = self.cells, self.rho_and_u(y)
        p, _, h = self.values(rho, u)
        flows = self.flows(t, p, h)
        d_mass, d_energy, d_wall = self.split(np.eye(len(y)))
        d_rho, d_u = d_mass / self.volume, (d_energy - u[:, None] * d_mass) / y[:n, None]
        slopes = np.reshape(self.slopes(rho, u), (3, 2, n, 1))
        d_p, d_T, d_h = slopes[:, 0] * d_rho + slopes[:, 1] * d_u

        fixed = np.zeros((1, len(y)))  # the feed and the suction pressure
        d_flow = np.vstack([fixed, -self.face_conductance * np.diff(d_p, axis=0, append=fixed)])
        d_carried = np.vstack([fixed, np.where(flows.mass[1:, None] >= 0, d_h, np.vstack([d_h[1:], d_h[-1:]]))])
        d_energy_flow = flows.h[:, None] * d_flow + flows.mass[:, None] * d_carried
        d_heat, d_from_air = self.inner * (d_wall - d_T), -self.outer * d_wall
        return np.concatenate(self.balances(d_flow, d_energy_flow, d_heat, d_from_air))

    def simulate(self, tolerance: float = TOLERANCE) -> Any:
        """SciPy's solution: `t` and `y` at the steps, and `sol` between them."""
        of_vapor = np.array([20, 20 * 4e5])  # its mass and energy per m3, which set the absolute tolerances
        atol = tolerance * np.append(np.repeat([*(self.volume * of_vapor), AIR_T], self.cells), VOLUME * of_vapor)
        run = solve_ivp(
            self.rates,
            (0, DURATION),
            self.start,
            "LSODA",
            dense_output=True,
            jac=self.jacobian,
            rtol=tolerance,
            atol=atol,
        )
        if not run.success:
            raise RuntimeError(f"the integration stopped at {run.t[-1]:g} s: {run.message}")
        return run


def main() -> None:
    fluid = hfctab.Fluid("R407C")
    model = Evaporator(fluid)
    start = time.perf_counter()
    run = model.simulate()
    seconds = time.perf_counter() - start

    print(f"{'t, s':>5}{'p, bar':>8}{'charge, g':>11}{'cooling, W':>12}{'superheat, K':>14}  cells: Liquid, ~, Vapour")
    for t in (0, 4, 6, 10, 15, 20, 30, 45, 60, 90, 120):
        y = run.sol(t)
        rho, u = model.rho_and_u(y)
        s = fluid.state(rho=rho, u=u)
        charge, cooling = 1e3 * rho.sum() * model.volume, model.outer * (AIR_T - model.split(y)[2]).sum()
        cells = "".join("LV~"[phase] for phase in s.phase)
        print(f"{t:5}{s.p[-1] / 1e5:8.3f}{charge:11.1f}{cooling:12.0f}{s.superheat[-1]:14.2f}  {cells}")
    mass, energy, wall = (model.split(run.y[:, -1]) - model.split(model.start)).sum(axis=1)
    mass_in, energy_in = run.y[-2:, -1]
    energy += model.capacity * wall
    print(f"out of balance: mass {mass / mass_in - 1:.0e}, energy {energy / energy_in - 1:.0e} of what was exchanged")
    print(f"{len(run.t) - 1} steps in {seconds:.2f} s, {DURATION / seconds:.0f} times faster than real time")


if __name__ == "__main__":
    main()
