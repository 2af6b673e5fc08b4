"""Which fluids and pairs a program has changed in CoolProp. hfctab's own data cannot follow such a change.

CoolProp has many ways to change a pair, and not all of them can be read back. So a pair is told by what it computes,
which is its residual Helmholtz energy at one state.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from itertools import combinations

import numpy as np

from hfctab._eos import catalog
from hfctab._eos.model import Model
from hfctab.compat._information import VERSION
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.warn import warn_once

# The state is dense, so that every parameter counts. The mole fractions are unequal, or the betas would hardly count.
_T = 450.0  # K
_RHOMOLAR = 8000.0  # mol/m3
_FRACTIONS = (0.3, 0.7)

# A smaller change of the energy is rounding. A program that fits a parameter takes steps that are not much larger.
_SAME = 1e-13

# CoolProp prints a parameter with six digits. A pair that has been put back from those is this near to what it was.
_SAME_AS_PRINTED = 1e-4

# Of all of hfctab's pairs, CoolProp 8.1 comes with other parameters only for these.
_OTHER_IN_COOLPROP = ({"R152a", "R1234ze(E)"}, {"R1234yf", "R1234ze(E)"})

_changed_fluids: set[str] = set()


def _coolprops_energy(pair: tuple[str, ...]) -> float:
    """It is infinite for a pair that CoolProp lacks."""
    try:
        state = coolprop.AbstractState("HEOS", "&".join(pair))
        state.set_mole_fractions(_FRACTIONS)
        state.specify_phase(coolprop.iphase_gas)
        state.update(coolprop.DmolarT_INPUTS, _RHOMOLAR, _T)
        return state.alphar()
    except ValueError:
        return math.inf


def _own_energy(pair: tuple[str, ...]) -> float:
    model, x = Model(pair), np.array(_FRACTIONS)
    T_reducing, v_reducing = model.reducing(x)
    terms = model.residuals(np.array([_RHOMOLAR * v_reducing]), np.array([T_reducing / _T]))["a"][0]
    return float(terms @ model.weights(x))


@cache
def _unchanged_energy(pair: tuple[str, ...]) -> float:
    """What CoolProp gave at first. Where it comes with hfctab's parameters, a change before `install` shows too."""
    found = _coolprops_energy(pair)
    if coolprop.get_global_param_string("version") != VERSION or set(pair) in _OTHER_IN_COOLPROP or math.isinf(found):
        return found
    own = _own_energy(pair)
    return found if abs(found - own) < _SAME_AS_PRINTED else own


@cache
def _is_changed(pair: tuple[str, ...]) -> bool:
    return not math.isclose(_unchanged_energy(pair), _coolprops_energy(pair), rel_tol=0, abs_tol=_SAME)


@contextmanager
def watching_pairs() -> Iterator[None]:
    """Surrounds a call that may change any pair."""
    for pair, record in catalog.mixing_record().pairs.items():
        if not record.refusal:
            _unchanged_energy(tuple(sorted(pair)))
    try:
        yield
    finally:
        _is_changed.cache_clear()


def _definitions() -> dict[str, str]:
    definitions = {}
    for name in catalog.fluid_names():
        with suppress(ValueError):
            definitions[name] = coolprop.get_fluid_param_string(name, "JSON")
    return definitions


@contextmanager
def watching_fluids() -> Iterator[None]:
    """Surrounds a call that may define any fluid anew."""
    before = _definitions()
    try:
        yield
    finally:
        _changed_fluids.update(name for name, definition in _definitions().items() if definition != before.get(name))


def warn_of_changes(changed: Sequence[tuple[str, ...]]) -> None:
    """Each of the `changed` is the names of a pair, or the name of one fluid."""
    subjects = ["/".join(sorted(names)) for names in changed]
    warn_once(
        subjects,
        f"the program has changed CoolProp's data of {' and '.join(subjects)}, so CoolProp answers in place of hfctab "
        "wherever those data are used",
    )


def has_changed(names: Sequence[str]) -> bool:
    """Whether CoolProp has other data than it came with, for any of these fluids or their pairs. If so, it warns."""
    changed: list[tuple[str, ...]] = [(name,) for name in names if name in _changed_fluids]
    changed = changed or [pair for pair in combinations(sorted(names), 2) if _is_changed(pair)]
    warn_of_changes(changed)
    return bool(changed)


def forget_pairs() -> None:
    _unchanged_energy.cache_clear()
    _is_changed.cache_clear()
