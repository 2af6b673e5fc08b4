"""The transport coefficients of some components, as a table file records them and a fit varies them."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from hfctab._eos.records import Records

# It has the keys "fluids", "pairs" and "ternary_critical_T". A pair or a ternary is named as in "R32/R125".
Coefficients = dict[str, Any]


def component_pairs(components: tuple[str, ...]) -> list[tuple[str, str]]:
    """Every two of the components, in the order of the kernel's hfc_pair_index."""
    return [(first, second) for j, second in enumerate(components) for first in components[:j]]


def ternary_name(components: tuple[str, ...]) -> str:
    return "/".join(sorted(components))


def coefficients_in(records: Records) -> Coefficients | None:
    """The coefficients of all of the records' fluids together, or None if a fluid or a pair has none."""
    components, mixing = tuple(records.fluids), records.mixing
    fluids = {name: fluid.transport for name, fluid in records.fluids.items()}
    in_order = [mixing.pairs[frozenset(pair)] for pair in combinations(components, 2)]
    pairs = {"/".join(pair.components): pair.transport for pair in in_order}
    if None in (*fluids.values(), *pairs.values()):
        return None
    ternaries = {ternary_name(tuple(triple)): term for triple, term in mixing.ternary_critical_T.items()}
    return {"fluids": fluids, "pairs": pairs, "ternary_critical_T": ternaries}


def with_coefficients(records: Records, coefficients: Mapping[str, Any]) -> Records:
    """The same records with other transport coefficients, which may be of more fluids than these."""
    fluids = {name: fluid._replace(transport=coefficients["fluids"][name]) for name, fluid in records.fluids.items()}
    pairs = {
        key: pair._replace(transport=coefficients["pairs"]["/".join(pair.components)])
        for key, pair in records.mixing.pairs.items()
    }
    ternaries = {frozenset(name.split("/")): term for name, term in coefficients["ternary_critical_T"].items()}
    among_these = {triple: term for triple, term in ternaries.items() if triple <= fluids.keys()}
    return records._replace(fluids=fluids, mixing=records.mixing._replace(pairs=pairs, ternary_critical_T=among_these))
