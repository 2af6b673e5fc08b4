"""The same calls through hfctab.compat and through CoolProp."""

from collections.abc import Callable
from typing import Any

import CoolProp.CoolProp as CP

from benchmarks import coolprop
from benchmarks.timing import Job, compare, cycle_points, heading
from hfctab import compat

POINTS, PEER_POINTS = 5000, 100


def _calls(function: Callable[..., Any], calls: list[tuple[Any, ...]]) -> Job:
    def run() -> None:
        for output, name1, value1, name2, value2, fluid in calls:
            function(output, name1, value1, name2, value2, fluid)

    return Job(run, len(calls))


def _coolprop_answers(call: tuple[Any, ...]) -> bool:
    try:
        CP.PropsSI(*call)
    except ValueError:
        return False
    return True


def _updates(library: Any, fluid: str, points: list[tuple[float, float]]) -> Job:
    state, pair = library.AbstractState("HEOS", fluid), library.HmassP_INPUTS
    update, T, rho = state.update, state.T, state.rhomass

    def run() -> None:
        for p, h in points:
            update(pair, h, p)
            T()
            rho()

    return Job(run, len(points))


def main() -> None:
    p, h = cycle_points(POINTS)
    values = {"H": h, "T": 250 + (h - h.min()) / 2500, "Q": (h - h.min()) / 3.1e5}
    heading("A scalar PropsSI, against CoolProp's")
    for output, second, fluid in (
        ("T", "H", "R134a"),
        ("T", "H", "R410A"),
        ("H", "T", "R134a"),
        ("H", "Q", "R410A"),
        ("Q", "H", "R410A"),
        ("d(D)/d(P)|H", "T", "R134a"),
        ("H", "Q", "R407C.mix"),
        ("H", "Q", "R32[0.7]&R125[0.3]"),
    ):
        calls = [(output, "P", a, second, b, fluid) for a, b in zip(p.tolist(), values[second].tolist(), strict=True)]
        case = f"{output} from P and {second}, {fluid}"
        accepted = list(filter(_coolprop_answers, calls[:PEER_POINTS]))
        compare(case, _calls(compat.PropsSI, accepted * 20), _calls(CP.PropsSI, accepted), faster=20, rounds=9)

    heading("T from P and H for R410A, against CoolProp's HEOS")
    compare(
        "PropsSI on arrays",
        Job(lambda: compat.PropsSI("T", "P", p, "H", h, "R410A"), POINTS),
        Job(lambda: CP.PropsSI("T", "P", p[:PEER_POINTS], "H", h[:PEER_POINTS], "R410A"), PEER_POINTS),
    )
    points = list(zip(p.tolist(), h.tolist(), strict=True))
    their_updates = coolprop.update_loop("HEOS", "R410A", p[:PEER_POINTS], h[:PEER_POINTS])
    compare("AbstractState: update and two getters", _updates(compat, "R410A", points), their_updates)

    heading("The same under install(), and CO2 that is too hot for hfctab")
    calls = [("T", "P", a, "H", b, "R410A") for a, b in points]
    hot = [("H", "P", a, "T", 820.0, "CO2") for a, _ in points[:PEER_POINTS]]
    their_calls, their_hot = _calls(CP.PropsSI, calls[:PEER_POINTS]), _calls(CP.PropsSI, hot)
    compat.install()
    try:
        compare("PropsSI", _calls(CP.PropsSI, calls), their_calls)
        compare("AbstractState: update and two getters", _updates(CP, "R410A", points), their_updates)
        compare("PropsSI that goes on to CoolProp", _calls(CP.PropsSI, hot), their_hot)
    finally:
        compat.uninstall()
