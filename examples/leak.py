"""A slow vapour leak from a vessel of R407C at room temperature, and the drift of what stays behind.

The vapour is richer in R32 and R125 than the liquid, so the charge drifts towards R134a and its pressure falls.
The leak is slow enough for the vessel to stay in equilibrium at one temperature. Then time drops out: with m_i the
mass of each component and y_i its mass fraction in the vapour, dm_i / d(mass lost) = -y_i (Rayleigh distillation).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

import hfctab

Floats = NDArray[np.float64]

R407C = {"R32": 0.23, "R125": 0.25, "R134a": 0.52}  # by mass
VOLUME, CHARGE, ROOM_T = 0.012, 10.0, 298.15  # m3, kg, K


class Leak(NamedTuple):
    lost: Floats  # kg
    masses: Floats  # kg of each component in the vessel, one row for each of `lost`
    vessel: hfctab.State


def vessel_state(mixture: hfctab.Mixture, masses: Floats) -> hfctab.State:
    total = masses.sum(axis=-1)
    return mixture.state(T=ROOM_T, rho=total / VOLUME, x=masses / total[..., None])


def simulate(mixture: hfctab.Mixture, lost: Floats) -> Leak:
    """`lost` rises from 0. Once the liquid is gone, `x_vapor` is the vessel's own composition and the drift ends."""
    start = CHARGE * np.array([R407C[name] for name in mixture.components])

    def rates(_: float, ln_masses: Floats) -> Floats:  # logarithms keep every trial mass positive
        masses = np.exp(ln_masses)
        return -vessel_state(mixture, masses).x_vapor / masses

    run = solve_ivp(rates, (0, lost[-1]), np.log(start), t_eval=lost, rtol=1e-10, atol=1e-10, max_step=CHARGE / 100)
    if not run.success:
        raise RuntimeError(run.message)
    masses = np.exp(run.y.T)
    return Leak(lost, masses, vessel_state(mixture, masses))


def main() -> None:
    mixture = hfctab.Mixture(list(R407C), basis="mass")
    leak = simulate(mixture, CHARGE * np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98]))
    print(f"lost, kg  p, bar  {'/'.join(R407C) + ' left, %':>23}  {'leaking, %':>17}  phase")
    for k, masses in enumerate(leak.masses):
        left, leaking = (
            " ".join(f"{100 * x:5.1f}" for x in xs) for xs in (masses / masses.sum(), leak.vessel.x_vapor[k])
        )
        phase = hfctab.Phase(leak.vessel.phase[k]).name
        print(f"{leak.lost[k]:8.1f}{leak.vessel.p[k] / 1e5:8.3f}  {left:>23}  {leaking}  {phase}")


if __name__ == "__main__":
    main()
