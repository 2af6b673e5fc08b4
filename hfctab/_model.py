"""The equation of state's coefficients (data/eos.json), laid out as the kernel's `hfc_model` (kernel/exact/model.h)."""

import json
import re
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hfctab import _transport
from hfctab._arrays import Floats
from hfctab._errors import PropertyError
from hfctab._names import suggestion

DATA = Path(__file__).parent / "data"
MAX_COMPONENTS = 3
PAIR_SLOTS = ((0, 1), (0, 2), (1, 2))
_MAX_TERMS, _GROUP = 88, 4

T_MAX, P_MAX = 650.0, 100e6
_PUBLISHED_FOR_BLENDS = (200.0, 450.0, 60e6)

Term = tuple[float, float, float, float, float]  # n, d, t, l, m


@cache
def coefficients() -> dict[str, Any]:
    return json.loads((DATA / "eos.json").read_text(encoding="utf-8"))


def standard_name(name: str, known: list[str], what: str) -> str:
    """The known name that differs only in case, blanks, hyphens or the prefix HFC."""
    wanted = re.sub(r"[\s_-]", "", str(name)).lower().replace("hfc", "r")
    for candidate in known:
        if candidate.lower() == wanted:
            return candidate
    raise PropertyError(f"unknown {what} {name!r}{suggestion(wanted, known) or '; known are ' + ', '.join(known)}")


def _pair(first: str, second: str) -> dict[str, Any]:
    for pair in coefficients()["pairs"]:
        if set(pair["components"]) == {first, second}:
            return pair
    raise PropertyError(f"the model has no parameters for the pair {first}/{second}")


def _terms(function: dict[str, list[float]], factor: float = 1.0) -> list[Term]:
    n = [factor * value for value in function["n"]]
    return list(zip(n, function["d"], function["t"], function["l"], function.get("m", [0] * len(n)), strict=True))


def _padded(values: Any, length: int, filler: float = 0.0) -> list[float]:
    return [*values, *[filler] * (length - len(values))]


def _residual_block(functions: list[list[Term]]) -> list[float]:
    """From `first` to `m` of the struct. The terms that need special care end their function, in their own group."""
    terms: list[Term] = []
    first, decay_group, vanishing_group = [0], -1, -1
    for function in functions:
        decaying = [term for term in function if term[4]]
        # R152a's terms with d = 0 come in twos, n tau^t (exp(-delta^2) - 1). The kernel adds the second of each.
        vanishing = [term for term in function if term[1] == 0 and term[3]]
        plain = [term for term in function if term[1] and not term[4]]
        for group in (plain, decaying, vanishing):
            if group and group is decaying:
                decay_group = len(terms)
            if group and group is vanishing:
                vanishing_group = len(terms)
            terms += group + [(0, 0, 0, 0, 0)] * (-len(group) % _GROUP)
        first.append(len(terms))
    columns = [value for column in zip(*terms, strict=True) for value in _padded(column, _MAX_TERMS)]
    return [*_padded(first, 7), decay_group, vanishing_group, *columns]


def _ideal_block(fluids: list[dict[str, Any]]) -> list[float]:
    block: list[float] = []
    for key in ("c0", "e1", "e2"):
        block += _padded([fluid["ideal"][key] for fluid in fluids], MAX_COMPONENTS)
    # Unused terms have no weight, and exponents that keep their formula finite.
    for key, filler in (("c", 0.0), ("t", 1.0), ("a", 0.0), ("b", 1000.0)):
        groups = [value for fluid in fluids for value in _padded(fluid["ideal"][key], _GROUP, filler)]
        block += _padded(groups, MAX_COMPONENTS * _GROUP, filler)
    return block


@dataclass(frozen=True)
class Model:
    """The equation of state of some components."""

    components: tuple[str, ...]
    overreach: float = 0.0  # kelvins by which the limits are widened, for a table's outermost nodes
    transport: str = ""  # the coefficients as JSON, where they are not the package's own

    def __post_init__(self) -> None:
        if not self.components:
            raise PropertyError("a composition needs at least one component")
        for j, second in enumerate(self.components):
            if second in self.components[:j]:
                raise PropertyError(f"the component {second} is given twice")
            for first in self.components[:j]:
                _pair(first, second)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the cached image, which a cluster may deliver at an address that the kernel cannot use."""
        return Model, (self.components, self.overreach, self.transport)

    @property
    def fluids(self) -> list[dict[str, Any]]:
        return [coefficients()["fluids"][name] for name in self.components]

    @property
    def pairs(self) -> list[dict[str, Any]]:
        return [_pair(self.components[i], self.components[j]) for i, j in PAIR_SLOTS if j < len(self.components)]

    @property
    def gas_constant(self) -> float:
        return coefficients()["gas_constant"]

    @property
    def molar_masses(self) -> Floats:
        return np.array([fluid["molar_mass"] for fluid in self.fluids])

    @property
    def T_min(self) -> float:
        return max(fluid["T_min"] for fluid in self.fluids) - self.overreach

    @property
    def published_range(self) -> tuple[float, float, float]:
        """The lowest and highest temperature, and the highest pressure."""
        if len(self.components) > 1:
            return _PUBLISHED_FOR_BLENDS
        return self.fluids[0]["T_min"], self.fluids[0]["T_max"], self.fluids[0]["p_max"]

    def weights(self, x: Floats) -> Floats:
        """Of each residual function, for mole fractions along the last axis: x_i, then x_i x_j."""
        products = [x[..., i, None] * x[..., j, None] for i, j in PAIR_SLOTS if j < len(self.components)]
        return np.concatenate([x[..., : len(self.components)], *products], axis=-1)

    def reducing(self, x: Floats) -> tuple[Floats, Floats]:
        """The reducing temperature and molar volume."""
        T = [fluid["T_red"] for fluid in self.fluids] + [pair["zeta"] for pair in self.pairs]
        v = [1 / fluid["rho_red"] for fluid in self.fluids] + [pair["xi"] for pair in self.pairs]
        return (self.weights(x) * T).sum(axis=-1), (self.weights(x) * v).sum(axis=-1)

    def description(self) -> dict[str, Any]:
        """The coefficients that this model uses, as a table file records them."""
        return {
            "gas_constant": self.gas_constant,
            "fluids": dict(zip(self.components, self.fluids, strict=True)),
            "pairs": self.pairs,
            "excess": {pair["excess"]: coefficients()["excess"][pair["excess"]] for pair in self.pairs},
        }

    def with_transport(self, transport: dict[str, Any]) -> "Model":
        if not np.isfinite(_transport.pack(self.components, transport)).all():
            raise PropertyError("the transport coefficients are not finite")
        same = transport == _transport.coefficients_of(self.components)
        return replace(self, transport="" if same else json.dumps(transport))

    @cached_property
    def image(self) -> Floats:
        fluids, pairs = self.fluids, self.pairs
        functions = [_terms(fluid["residual"]) for fluid in fluids]
        functions += [_terms(coefficients()["excess"][pair["excess"]], pair["F"]) for pair in pairs]
        per_component = [
            self.molar_masses,
            [fluid["T_red"] for fluid in fluids],
            [pair["zeta"] for pair in pairs],
            [1 / fluid["rho_red"] for fluid in fluids],
            [pair["xi"] for pair in pairs],
        ]
        limits = [self.T_min, T_MAX + 4 * self.overreach, P_MAX + 1e6 * self.overreach, *self.published_range]
        image = np.array(
            [len(fluids), self.gas_constant, *limits]
            + [value for values in per_component for value in _padded(values, MAX_COMPONENTS)]
            + [*_residual_block(functions), *_ideal_block(fluids)]
            + [*_transport.pack(self.components, json.loads(self.transport or "null"))]
        )
        image.flags.writeable = False
        return image
