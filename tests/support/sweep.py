"""A search for wrong answers, on states that crowd toward saturation and the critical point.

One composition is answered on up to four routes: as a Fluid and as a Mixture, each with its tables and without. On each
route the sweep makes round trips through every input pair, compares every output with the exact Fluid's, gives
saturated states back, and asks for the critical values themselves. The tests run a small seeded sweep, and `python
tests/support/sweep.py 100000` runs the full one.
"""

import sys
import warnings
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from reference import largest_families, rounding_of

import hfctab
from hfctab._api.internals import internals_of
from hfctab._base.kernel import HFC
from hfctab._base.names import NAMED_OUTPUTS, OUTPUTS, PAIRS, PER_COMPONENT
from hfctab._eos.catalog import fluid_names
from hfctab._eos.model import Model

NAMES = ("T", "p", "rho", "h", "s", "u", "q")
FAMILIES = largest_families()
_FAMILY_WEIGHTS = np.array([len(family) ** 2 for family in FAMILIES])


def random_composition(rng):
    """Mass fractions of two to six components, with traces, in any order. Most have up to three, as a Mixture does."""
    family = FAMILIES[rng.choice(len(FAMILIES), p=_FAMILY_WEIGHTS / _FAMILY_WEIGHTS.sum())]
    components = rng.permutation(family)[: rng.choice([2, 2, 3, 3, 3, 4, 5, 6])].tolist()
    fractions = rng.dirichlet(np.full(len(components), rng.choice([0.2, 1.0, 1.0]))) + 1e-12
    largest = np.array(Model(tuple(components)).largest_mass_fractions)
    is_limited = largest < 1
    fractions[is_limited] = largest[is_limited] * rng.choice([rng.random(), 1.0], p=[0.8, 0.2])
    fractions[~is_limited] *= (1 - fractions[is_limited].sum()) / fractions[~is_limited].sum()
    return dict(zip(components, fractions.tolist(), strict=True))


def random_folded_fluid(rng):
    """A blend with a third phase: near-equal parts of R32 and R125 with R1234yf or R744, and at times a fourth."""
    while True:
        share, third = rng.uniform(0.3, 0.7), str(rng.choice(["R1234yf", "R744"]))
        added = {third: rng.uniform(0.005, 0.27 if third == "R1234yf" else 0.17)}
        if rng.random() < 0.3:
            added.setdefault(str(rng.choice(["R134a", "R152a", "R227ea", "R1234yf"])), rng.uniform(0, 0.08))
        rest = 1 - sum(added.values())
        with suppress(hfctab.PropertyError), warnings.catch_warnings(action="ignore"):
            fractions = {"R32": share * rest, "R125": (1 - share) * rest, **added}
            if is_folded(fluid := hfctab.Fluid(fractions, basis="mole", reference="components")):
                return fluid


class Route(NamedTuple):
    """A way to answer for one composition. `tolerance` is what it promises in T and rho."""

    source: hfctab.Fluid | hfctab.Mixture
    fractions: tuple
    tolerance: float

    def solve(self, outputs, **inputs):
        function = self.source.function(tuple(inputs), outputs, errors="nan")
        return dict(zip(outputs, function(*inputs.values(), *self.fractions), strict=True))


def routes_of(fluid):
    """The fluid must be on the reference state "components", which is a Mixture's."""
    media = [(fluid, ())]
    if len(fluid.components) <= HFC.MIXTURE_COMPONENTS:
        media.append((hfctab.Mixture(fluid.components, basis=fluid.basis), (fluid.fractions,)))
    routes = [Route(medium.exact, fractions, 1e-7) for medium, fractions in media]
    with_tables = [
        (medium, x) for medium, x in media if internals_of(medium).table or internals_of(medium).mixture_table
    ]
    return routes + [Route(medium, fractions, 1e-6) for medium, fractions in with_tables]


def zones_of(source):
    return internals_of(source).kernel_data.zones


def is_folded(fluid):
    """Whether the model has a third phase beside this blend's critical point, where states are then refused."""
    return bool(zones_of(fluid)["unresolved"])


def may_be_refused(fluid, states):
    """Which states lie near enough to the critical point of a folded envelope."""
    critical = fluid.critical
    is_near = (np.abs(states["T"] / critical.T - 1) < 0.04) & (np.abs(np.log(states["p"] / critical.p)) < 0.35)
    return is_folded(fluid) & is_near


def tiny(rng, count, low, high):
    return rng.choice([-1, 1], count) * 10 ** rng.uniform(low, high, count)


def valid_states(fluid, count, rng):
    exact, critical, n = fluid.exact, fluid.critical, count // 7 + 1
    T_min = fluid.envelope().T[0]

    def solve(**inputs):
        # Only the limits may refuse a drawn point, and p and T may land on a saturation line.
        function = exact.function(tuple(inputs), NAMES, errors="nan")
        values = np.array(function(*inputs.values()))
        for index in np.flatnonzero(np.isnan(values[0])):
            try:
                exact.state(**{name: float(value[index]) for name, value in inputs.items()})
            except hfctab.PropertyError as error:
                reasons = ("limit", "saturation line", *["more than two phases"] * is_folded(fluid))
                assert any(reason in str(error) for reason in reasons), error
        return values[:, ~np.isnan(values[0])]

    def quality():
        near_end = np.abs(tiny(rng, n, -9, -1))
        return np.choose(rng.integers(5, size=n), [0.0, 1.0, near_end, 1 - near_end, rng.random(n)])

    def saturated_T():
        near_top = critical.T * (1 - np.abs(tiny(rng, n, -9, -1)))
        return np.where(rng.random(n) < 0.5, near_top, rng.uniform(T_min, critical.T, n))

    edge = dict(zip(NAMES, solve(T=saturated_T(), q=rng.integers(2, size=n)), strict=True))
    groups = [
        solve(T=saturated_T(), q=quality()),
        solve(p=critical.p * (1 - np.abs(tiny(rng, n, -9, -0.01))), q=quality()),
        solve(T=edge["T"] * (1 + tiny(rng, len(edge["T"]), -9, -2)), p=edge["p"]),
        solve(T=edge["T"] * (1 + tiny(rng, len(edge["T"]), -9, -2)), rho=edge["rho"]),
        solve(T=critical.T * (1 + tiny(rng, n, -8, -1.5)), rho=critical.rho * np.exp(tiny(rng, n, -4, -0.2))),
        solve(T=critical.T - rng.uniform(0, 20, n), rho=critical.rho * rng.uniform(0.97, 1.03, n)),
        solve(T=rng.uniform(T_min, 650, n), p=10 ** rng.uniform(0, 8, n)),
    ]
    if is_folded(fluid):
        # The equation's false loops reach some way below the fold, on both sides of it.
        groups.append(
            solve(T=critical.T * rng.uniform(0.94, 1.03, 3 * n), rho=critical.rho * rng.uniform(0.3, 2, 3 * n))
        )
    return dict(zip(NAMES, np.hstack(groups), strict=True))


def scale_of(name, states, molar_mass):
    """What the design's tolerances are relative to."""
    if name == "p":
        return np.maximum(states["p"], states["rho"] * 8.314472 / molar_mass * states["T"])
    return np.maximum(np.abs(states[name]), {"h": 1e5, "u": 1e5, "s": 1e3, "q": 10}.get(name, 0))


def round_trip_faults(fluid, route, states, pair):
    """The indices of the states that a pair fails on, or does not find again."""
    critical, tolerance = fluid.critical, route.tolerance
    usable = np.ones(len(states["T"]), bool)
    if "q" in pair:
        usable = ~np.isnan(states["q"]) & (states[pair[0]] <= getattr(critical, pair[0]))
        # A blend's line of constant quality may meet the critical level twice, and the answer is the other state.
        usable &= np.abs(states["T"] / critical.T - 1) + np.abs(states["p"] / critical.p - 1) > 1e-8
    found = route.solve(NAMES, **{name: states[name] for name in pair})
    error = {name: np.abs(found[name] - states[name]) / scale_of(name, states, fluid.molar_mass) for name in NAMES[:6]}
    good = np.max(list(error.values()), axis=0) <= tolerance
    good |= np.isnan(found["T"]) & may_be_refused(fluid, states)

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
    # Along an isentrope that enters the dome below 1 kPa, h changes as the square of the change in T. So the rounding
    # of h, up to 1e-12 of it for R22, leaves an error in T of its square root.
    in_T = max(tolerance, 1e-6 * np.sqrt(rounding_of(fluid))) if pair == ("h", "s") else tolerance
    near_T = error["T"] <= np.where(states["p"] < 1e3, in_T, tolerance)
    good = ill_conditioned & np.all(consistent, axis=0) & near_T
    # In a wide glide, the line of a quality near one half leaves the critical point at a constant T, so p is free
    # there.
    is_level = (
        (pair == ("T", "q")) & (np.abs(states["T"] / critical.T - 1) < 1e-6) & (np.abs(again.q - states["q"]) < 1e-3)
    )
    good &= (error["p"] <= 10 * tolerance) | is_level

    if pair == ("p", "T"):  # on a saturation line without glide, the right answer is an error
        bubble, dew = (fluid.exact.state(T=states["T"], q=q, errors="nan").p for q in (0, 1))
        off_line = np.maximum(np.abs(bubble / states["p"] - 1), np.abs(dew / states["p"] - 1))
        good |= np.isnan(found["T"]) & (off_line < max(3e-9, tolerance / 10))
    return doubtful[~good]


def beside_fold(fluid, count, rng):
    """Values that lie between those of the states around a fold, so that many belong to states that are refused.

    Half of them crowd around the warmest tie-line that is answered, and around its ends above all.
    """
    critical, exact, half = fluid.critical, fluid.exact, count // 2
    ladder = critical.T * np.linspace(0.95, 1, 200)
    warmest = ladder[~np.isnan(exact.state(T=ladder, q=0.5, errors="nan").p)].max()
    rim = exact.state(T=warmest, q=np.linspace(0, 1, 21), errors="nan").rho
    T = np.r_[critical.T * rng.uniform(0.95, 1.03, half), warmest + rng.uniform(-1, 1.5, half)]
    ends = rng.choice([np.nanmax(rim), np.nanmax(rim), np.nanmin(rim)], half)
    rho = np.r_[critical.rho * rng.uniform(0.3, 2, half), ends * rng.uniform(0.85, 1.1, half)]
    states = exact.state(T=T, rho=rho, errors="nan")

    # Each value lies between those of two answered states that were drawn alike.
    first = np.flatnonzero(~np.isnan(states.p))
    second, share = np.roll(first, 1), rng.random(len(first))
    mixed = {name: share * getattr(states, name)[first] + (1 - share) * getattr(states, name)[second] for name in NAMES}
    return mixed | {"q": rng.random(len(first)) ** 3}


def false_state_faults(fluid, route, values, pair):
    """The indices at which a pair gives a state that is not the stable one of its own T and rho."""
    found = route.solve(NAMES, **{name: values[name] for name in pair})
    again = fluid.exact.state(T=found["T"], rho=found["rho"], errors="nan")
    is_false = np.zeros(len(again), bool)
    for name in ("p", "h", "s"):
        is_false |= np.abs(getattr(again, name) - found[name]) > route.tolerance * scale_of(
            name, found, fluid.molar_mass
        )
    return np.flatnonzero(is_false)


EVERY_OUTPUT = tuple(name for name in (*OUTPUTS, *PER_COMPONENT, "drho_dp_h", "drho_dh_p") if name != "source")
# The outputs that pass through zero count against these sizes.
FLOORS = {"h": 1e5, "u": 1e5, "g": 1e6, "s": 1e3, "q": 1, "superheat": 30, "subcooling": 30, "x": 1, "void": 1}
SLOPES = ("drho_dp_h", "drho_dh_p", "w_equilibrium", "expansion_coefficient", "compressibility")


def ordinary_states(fluid, count, rng):
    """(p, h) in every phase, half of them close to the critical pressure. None is close to the envelope, where routes
    may differ on the phase, or to the critical point, where cp has no limit."""
    exact, critical = fluid.exact, fluid.critical
    p = np.where(rng.random(count) < 0.5, 10 ** rng.uniform(5, 7.2, count), critical.p * (1 + tiny(rng, count, -7, -1)))
    h = rng.uniform(*(exact.state(p=p, T=T).h for T in (max(205, fluid.envelope().T[0] + 5), 430)))
    state = exact.state(p=p, h=h)
    beside_line = np.fmin(np.abs(state.q_extended), np.abs(state.q_extended - 1)) < 1e-3
    beside_critical = (np.abs(p / critical.p - 1) < 2e-3) & (np.abs(np.log(state.rho / critical.rho)) < 0.3)
    kept = ~beside_line & ~beside_critical
    return {"p": p[kept], "h": h[kept]}


def output_faults(fluid, route, inputs):
    """Per output, the indices at which the route differs from the exact Fluid by more than its promise."""
    found, exact = (source.solve(EVERY_OUTPUT, **inputs) for source in (route, Route(fluid.exact, (), 0)))
    # The dome closes as the square root of the distance from the critical pressure. That magnifies an error in
    # q_extended, which is a ratio to the dome's width.
    closing = 1 + 1e5 * zones_of(route.source)["slack"] / np.abs(inputs["p"] / fluid.critical.p - 1)
    # Like a pure fluid's, an azeotrope's expansion coefficient and compressibility have no limit inside the dome.
    narrow_glide = ~np.isnan(exact["q"]) & (np.abs(exact["superheat"] + exact["subcooling"]) < 0.01)
    faults = {}
    for name in EVERY_OUTPUT:
        allowed = route.tolerance * (1000 if name in SLOPES else 1 if name in NAMES[:6] else 100)
        scale = np.maximum(np.abs(exact[name]), FLOORS.get(name.split("_")[0], 0))
        close = np.abs(found[name] - exact[name]) <= allowed * scale * (closing if name == "q_extended" else 1)
        good = close | (np.isnan(found[name]) & np.isnan(exact[name]))
        if name in ("expansion_coefficient", "compressibility"):
            good |= narrow_glide
        faults[name] = np.flatnonzero(~good.reshape(len(good), -1).all(axis=1))
    return faults


OF_ONE_PHASE = ("cp", "cv", "w", "viscosity", "conductivity", "prandtl")


def saturated_states(fluid, route, count, rng):
    """Bubble and dew points as the route gives them, half at a given T and half at a given p."""
    critical, coldest = fluid.critical, fluid.envelope().T[0]
    depth = np.where(rng.random(count) < 0.25, 10 ** rng.uniform(-4, -1, count), rng.random(count))
    q = rng.integers(2, size=count).astype(float)
    by_T = route.solve((*NAMES, *OF_ONE_PHASE), T=critical.T - depth * (critical.T - coldest), q=q)
    by_p = route.solve((*NAMES, *OF_ONE_PHASE), p=by_T["p"] * (1 + 1e-6), q=q)
    # A blend's bubble line passes the critical pressure, above which there is no (p, q).
    below = ~(by_T["p"] > critical.p * (1 - 1e-5))
    return {name: np.where(np.arange(count) % 2, by_T[name], by_p[name])[below] for name in by_T}


def given_back_faults(fluid, route, states, pair, least_glide=2e-9):
    """The indices of the saturated states that lose the properties of their phase when they come back as a pair.

    `least_glide` is in ln p. Below it, p and T need not fix the state.
    """
    found = route.solve(OF_ONE_PHASE, **{name: states[name] for name in pair})
    has_transport = internals_of(fluid).model.transport_struct is not None
    names = [name for name in OF_ONE_PHASE if has_transport or not NAMED_OUTPUTS[name].needs_transport]
    good = np.all([np.abs(found[name] / states[name] - 1) < 1e3 * route.tolerance for name in names], axis=0)
    if pair == ("p", "T"):
        bubble, dew = (fluid.exact.state(T=states["T"], q=q).p for q in (0, 1))
        good |= np.log(bubble / dew) < least_glide
    return np.flatnonzero(~good)


def critical_faults(fluid, route):
    """Descriptions of what is wrong at the critical T and p themselves."""
    critical, q, faults = fluid.critical, np.linspace(0, 1, 11), []
    for name, step in (("T", 1e-6), ("p", 0.1)):
        level = getattr(critical, name)
        at, below = (route.solve(("rho",), q=q, **{name: value})["rho"] for value in (level, level - step))
        # Within that step the dome itself opens by about 0.1 % of the critical density, and by more if its top is flat.
        if not np.all(np.abs(at / below - 1) < 3e-3 * np.sqrt(rounding_of(fluid))):
            faults.append(f"the densities at the critical {name} are {at}, but {below} just below it")
    outside = route.solve(("q_extended", "superheat"), p=critical.p, T=critical.T + np.array([-40, 40]))
    if not np.isnan(outside["q_extended"]).all():
        faults.append(f"q_extended is {outside['q_extended']} at the critical pressure")
    point = route.solve(("T", "p"), rho=critical.rho, T=critical.T)
    if not abs(point["p"] / critical.p - 1) < 1e-7:
        faults.append(f"the critical T and rho give p = {point['p']}")
    return faults


def sweep(fluid, count, rng):
    """Descriptions of the faults found."""
    states = valid_states(fluid, count, rng)
    faults = []

    def note(route, what, indices, among):
        if len(indices):
            first = ", ".join(f"{name}={float(among[name][indices[0]])!r}" for name in NAMES if name in among)
            faults.append(f"{route.source!r} {route.fractions}, {what}: {len(indices)} faults, the first at {first}")

    for route in routes_of(fluid):
        for pair in PAIRS:
            note(route, f"round trip through {pair}", round_trip_faults(fluid, route, states, pair), states)
    if is_folded(fluid):
        values = beside_fold(fluid, count, rng)
        for route in routes_of(fluid):
            for pair in PAIRS:
                note(route, f"beside the fold, from {pair}", false_state_faults(fluid, route, values, pair), values)
        # The other checks need a critical point.
        return faults

    ordinary = ordinary_states(fluid, count // 4, rng)
    for route in routes_of(fluid):
        saturated = saturated_states(fluid, route, count // 4, rng)
        for pair in PAIRS:
            note(route, f"saturated, as {pair}", given_back_faults(fluid, route, saturated, pair), saturated)
        for name, indices in output_faults(fluid, route, ordinary).items():
            note(route, name, indices, ordinary)
        faults += [f"{route.source!r} {route.fractions}: {fault}" for fault in critical_faults(fluid, route)]
    return faults


def main(count):
    rng = np.random.default_rng()
    named = [hfctab.Fluid(name, reference="components") for name in fluid_names()]
    blends = [hfctab.Fluid(random_composition(rng), basis="mass", reference="components") for _ in range(1000)]
    blends += [random_folded_fluid(rng) for _ in range(200)]
    total = 0
    for fluid, size in [(fluid, count) for fluid in named] + [(fluid, count // 100) for fluid in blends]:
        faults = sweep(fluid, size, rng)
        total += len(faults)
        print(fluid.name, "\n".join(faults) or "ok", flush=True)
    return total


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])) > 0)
