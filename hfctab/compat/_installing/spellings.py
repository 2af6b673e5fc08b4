"""hfctab's names for CoolProp's fluids."""

from contextlib import suppress
from functools import cache

from hfctab._base.errors import PropertyError
from hfctab._eos import catalog
from hfctab.compat._installing.originals import coolprop


@cache
def shared_fluids() -> tuple[str, ...]:
    """The fluids of hfctab that CoolProp knows by their bare names: the pure ones, and its pseudo-pure blends."""
    shared = []
    for name in catalog.fluid_names():
        with suppress(ValueError):
            coolprop.get_fluid_param_string(name, "name")
            shared.append(name)
    return tuple(shared)


@cache
def _names() -> dict[str, str | None]:
    """By each of CoolProp's spellings, hfctab's name of that fluid. It is None for a fluid that hfctab lacks."""
    names: dict[str, str | None] = dict.fromkeys(coolprop.FluidsList())
    for name in shared_fluids():
        spellings = [coolprop.get_fluid_param_string(name, key) for key in ("name", "CAS")]
        for spelling in spellings + coolprop.get_aliases(name):
            names[spelling] = names[spelling.upper()] = name
    return names


def own_name(spelling: str) -> str:
    """The standard name for a spelling of either library. A fluid that hfctab lacks raises PropertyError."""
    if spelling not in _names():
        return catalog.fluid_name(spelling)
    if name := _names()[spelling]:
        return name
    raise PropertyError(f"{spelling} is not one of hfctab's fluids")


def is_unknown_blend(name: str) -> bool:
    """Whether CoolProp has this blend only as a mixture, as it has R454B. Its Q and its zero then differ from ours."""
    return name in catalog.blends() and name not in shared_fluids()


def forget_spellings() -> None:
    shared_fluids.cache_clear()
    _names.cache_clear()
