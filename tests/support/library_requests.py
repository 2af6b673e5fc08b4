"""Requests for the programs in tests/data/library, with the answers that Python gives to them."""

import warnings
from dataclasses import dataclass

import numpy as np
from reference import DATA

from hfctab import Fluid, Source
from hfctab._base.names import NAMED_OUTPUTS, PAIRS
from hfctab._eos.catalog import fluid_names

PROGRAMS = DATA / "library"
OUTPUTS = (*NAMED_OUTPUTS, "drho_dp_h", "dT_dh_p", "dq_dT_rho", "x_liquid", "x_vapor", "fugacity")

OWN_COMPOSITIONS = [
    ({"R290": 1.0}, "mole", "NBP"),
    ({"R32": 0.6, "R134a": 0.4}, "mass", "ASHRAE"),
    ({"R134a": 0.5, "R125": 0.2, "R32": 0.3}, "mole", "components"),
    ({"R32": 0.3, "R125": 0.3, "R134a": 0.2, "R1234yf": 0.2}, "mass", "T=300,rho=10,h=4e5,s=1800"),
    ({"R32": 0.25, "R125": 0.25, "R134a": 0.2, "R1234yf": 0.2, "R1234ze(E)": 0.1}, "mole", "IIR"),
    ({"R32": 0.2, "R125": 0.2, "R134a": 0.2, "R1234yf": 0.2, "R1234ze(E)": 0.1, "R152a": 0.1}, "mass", "IIR"),
]


@dataclass
class Request:
    lines: list[str]
    statuses: np.ndarray
    values: np.ndarray  # Its axes are [point, output].


def states_of(fluid):
    """A liquid, two phases, a vapour, a dew point and a supercritical state. They are all inputs of every pair."""
    p = fluid.critical.p * np.array([0.3, 0.2, 0.25, 0.5, 1.4])
    bubble, dew = (fluid.state(p=np.minimum(p, 0.9 * fluid.critical.p), q=q).h for q in (0.0, 1.0))
    return fluid.state(p=p, h=bubble + np.array([-0.1, 0.4, 1.1, 1.0, 1.2]) * (dew - bubble), errors="nan")


def requests_of(fluid, name, options, pairs):
    states = states_of(fluid)
    for pair in pairs:
        # Where a state has no value of an input, -1 takes its place, and the point fails.
        first, second = np.nan_to_num([getattr(states, variable) for variable in pair], nan=-1.0).tolist()
        answers = [
            fluid.state(**dict(zip(pair, point, strict=True)), errors="nan")
            for point in zip(first, second, strict=True)
        ]
        statuses = np.array([answer.source for answer in answers])
        values = np.array([np.hstack([getattr(answer, output) for output in OUTPUTS]) for answer in answers], float)
        values[statuses == Source.FAILED] = np.nan
        points = [f"{a!r} {b!r}" for a, b in zip(first, second, strict=True)]
        yield Request([name, options, ",".join(pair), ",".join(OUTPUTS), str(len(points)), *points], statuses, values)


def every_request():
    """Every named fluid and some compositions, with every pair. Half of the pairs are in the other order."""
    pairs = [pair[:: (-1) ** k] for k, pair in enumerate(PAIRS)]
    requests = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Some blends warn that a pair's parameters are an estimate.
        for name in fluid_names():
            requests += requests_of(Fluid(name).exact, name, "", pairs)
        for fractions, basis, reference in OWN_COMPOSITIONS:
            name = "/".join(f"{component}={fraction}" for component, fraction in fractions.items())
            fluid = Fluid(fractions, basis=basis, reference=reference).exact
            requests += requests_of(fluid, name, f"basis={basis} reference={reference} route=exact", pairs)
    return requests


def write_requests(requests, path):
    path.write_text("".join(f"{line}\n" for request in requests for line in request.lines))
    return path


def check_answers(printed, requests, tolerance=1e-12, outputs=slice(None)):
    lines = iter(printed.splitlines())
    for request in requests:
        found = np.array([next(lines).split() for _ in request.statuses], float)
        assert np.minimum(found[:, 0], Source.FAILED).tolist() == request.statuses.tolist(), request.lines[:3]
        values, expected = found[:, 1:][:, outputs], request.values[:, outputs]
        np.testing.assert_allclose(values, expected, rtol=tolerance, err_msg=str(request.lines[:3]))
    assert next(lines, None) is None
