"""Round trips of valid states through every input pair, crowded near saturation and the critical point.

The tests run a small seeded sweep. `python tests/sweep.py 100000` runs the full one.
"""

import sys

import numpy as np

import hfctab
from hfctab._composition import fluid_names
from hfctab._names import PAIRS

NAMES = ("T", "p", "rho", "h", "s", "u", "q")
FAMILIES = (("R32", "R125", "R134a"), ("R125", "R134a", "R143a"), ("R134a", "R152a"))


def random_composition(rng):
    """Ternaries, binaries and traces, in any order."""
    family = rng.permutation(FAMILIES[rng.integers(3)])[: rng.integers(2, 4)]
    fractions = rng.dirichlet(np.full(len(family), rng.choice([0.2, 1.0, 1.0]))) + 1e-12
    return dict(zip(family.tolist(), fractions / fractions.sum(), strict=True))


def tiny(rng, count, low, high):
    return rng.choice([-1, 1], count) * 10 ** rng.uniform(low, high, count)


def valid_states(fluid, count, rng):
    exact, critical, n = fluid.exact, fluid.critical, count // 6 + 1
    T_min = fluid.envelope().T[0]

    def solve(**inputs):
        # Only the limits may refuse a drawn point, and p and T may land on a saturation line.
        function = exact.function(tuple(inputs), NAMES, errors="nan")
        values = np.array(function(*inputs.values()))
        for index in np.flatnonzero(np.isnan(values[0])):
            try:
                exact.state(**{name: float(value[index]) for name, value in inputs.items()})
            except hfctab.PropertyError as error:
                assert "limit" in str(error) or "saturation line" in str(error), error
        return values[:, ~np.isnan(values[0])]

    def quality():
        near_end = np.abs(tiny(rng, n, -9, -1))
        return np.choose(rng.integers(5, size=n), [0.0, 1.0, near_end, 1 - near_end, rng.random(n)])

    def saturated_T():
        near_top = critical.T * (1 - np.abs(tiny(rng, n, -9, -1)))
        return np.where(rng.random(n) < 0.5, near_top, rng.uniform(T_min, critical.T, n))

    edge = exact.state(T=saturated_T(), q=rng.integers(2, size=n))
    groups = [
        solve(T=saturated_T(), q=quality()),
        solve(p=critical.p * (1 - np.abs(tiny(rng, n, -9, -0.01))), q=quality()),
        solve(T=edge.T * (1 + tiny(rng, n, -9, -2)), p=edge.p),
        solve(T=edge.T * (1 + tiny(rng, n, -9, -2)), rho=edge.rho),
        solve(T=critical.T * (1 + tiny(rng, n, -8, -1.5)), rho=critical.rho * np.exp(tiny(rng, n, -4, -0.2))),
        solve(T=rng.uniform(T_min, 650, n), p=10 ** rng.uniform(0, 8, n)),
    ]
    return dict(zip(NAMES, np.hstack(groups), strict=True))


def scale_of(name, states, molar_mass):
    """What the design's tolerances are relative to."""
    if name == "p":
        return np.maximum(states["p"], states["rho"] * 8.314472 / molar_mass * states["T"])
    return np.maximum(np.abs(states[name]), {"h": 1e5, "u": 1e5, "s": 1e3, "q": 10}.get(name, 0))


def round_trip_faults(fluid, states, pair, tolerance, route=None):
    """The indices of the states that a pair fails on, or does not find again."""
    critical, route = fluid.critical, route or fluid.function
    usable = np.ones(len(states["T"]), bool)
    if "q" in pair:
        usable = ~np.isnan(states["q"]) & (states[pair[0]] <= getattr(critical, pair[0]))
    found = dict(zip(NAMES, route(pair, NAMES, errors="nan")(*(states[name] for name in pair)), strict=True))
    error = {name: np.abs(found[name] - states[name]) / scale_of(name, states, fluid.molar_mass) for name in NAMES[:6]}
    good = np.max(list(error.values()), axis=0) <= tolerance

    doubtful = np.flatnonzero(usable & ~good)
    states, found, error = ({name: values[doubtful] for name, values in d.items()} for d in (states, found, error))

    # Where the pair is ill-conditioned, the state that was found must give the inputs back. It is solved again from
    # T and rho, which finds the stable state: a metastable or one-phase false root gives other values.
    again = fluid.exact.state(T=found["T"], rho=found["rho"], errors="nan")
    consistent = [
        np.abs(getattr(again, name) - found[name]) <= tolerance * scale_of(name, states, fluid.molar_mass)
        for name in ("p", "h", "s")
    ]
    near_critical = np.abs(states["T"] / critical.T - 1) < 1e-3
    beside_bubble = np.fmin(states["q"], found["q"]) < (0.05 if pair == ("h", "s") else 1e-3)
    ill_conditioned = near_critical | (pair == ("p", "T")) | beside_bubble
    good = ill_conditioned & np.all(consistent, axis=0) & (error["T"] <= tolerance) & (error["p"] <= 10 * tolerance)

    if pair == ("p", "T"):  # on a saturation line without glide, the right answer is an error
        bubble, dew = (fluid.exact.state(T=states["T"], q=q, errors="nan").p for q in (0, 1))
        off_line = np.maximum(np.abs(bubble / states["p"] - 1), np.abs(dew / states["p"] - 1))
        good |= np.isnan(found["T"]) & (off_line < max(3e-9, tolerance / 10))
    return doubtful[~good]


def sweep(fluid, count, rng, tolerance):
    """Descriptions of the faults found."""
    states = valid_states(fluid, count, rng)
    faults = []
    for pair in PAIRS:
        if len(bad := round_trip_faults(fluid, states, pair, tolerance)):
            first = ", ".join(f"{name}={float(states[name][bad[0]])!r}" for name in NAMES)
            faults.append(f"{fluid!r} {pair}: {len(bad)} faults, the first at {first}")
    return faults


def main(count):
    rng = np.random.default_rng()
    cases = [(hfctab.Fluid(name), count) for name in fluid_names()]
    cases += [(hfctab.Fluid(random_composition(rng), basis="mole"), count // 50) for _ in range(100)]
    total = 0
    for fluid, size in cases:
        faults = sweep(fluid.exact, size, rng, 1e-7) + sweep(fluid, size, rng, 1e-6)
        total += len(faults)
        print(fluid.name, "\n".join(faults) or "ok", flush=True)
    return total


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])) > 0)
