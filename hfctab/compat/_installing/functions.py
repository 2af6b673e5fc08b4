"""The replacements for CoolProp's functions that give properties. What hfctab cannot answer goes on to CoolProp."""

import inspect
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import wraps
from typing import Any

import numpy as np

from hfctab._base.arrays import Floats, real_array
from hfctab._base.errors import PropertyError
from hfctab.compat import _information, _props
from hfctab.compat._installing.choice import Choice, choice_for
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.seam import both_refuse, seam_of
from hfctab.compat._substance import substance_of

Arguments = tuple[Any, ...]


def in_order(own: Callable[..., Any], arguments: Arguments, keywords: dict[str, Any]) -> Arguments:
    """A call's arguments by position. CoolProp takes no keywords, so their names are those of hfctab's function.

    Keywords that do not fit give no arguments, and so leave it to CoolProp to refuse the call.
    """
    try:
        bound = inspect.signature(own).bind(*arguments, **keywords)
    except TypeError:
        return ()
    return () if bound.kwargs else bound.args


def _replacement(
    own: Callable[..., Any], choice_of: Callable[[Arguments], Choice | None], answer: Callable[..., Any]
) -> Callable[..., Any]:
    """`choice_of` finds the fluid among a call's arguments. `answer` takes that choice, and then the arguments."""
    original = getattr(coolprop, own.__name__)

    @wraps(original)
    def replacement(*arguments: Any, **keywords: Any) -> Any:
        given = in_order(own, arguments, keywords) if keywords else arguments
        choice = choice_of(given)
        return answer(choice, *given) if choice else original(*arguments, **keywords)

    return replacement


# Finding the fluid of a call


def _of_props(arguments: Arguments) -> Choice | None:
    return choice_for(arguments[5]) if len(arguments) == 6 else _of_constant(arguments)


def _of_constant(arguments: Arguments) -> Choice | None:
    """A constant and its fluid may come in either order."""
    return choice_for(arguments[1]) or choice_for(arguments[0]) if len(arguments) == 2 else None


def _of_phase(arguments: Arguments) -> Choice | None:
    return choice_for(arguments[4]) if len(arguments) == 5 else None


def _of_lists(arguments: Arguments) -> Choice | None:
    try:
        return choice_for(_props.fluid_string(*arguments[5:]))
    except (PropertyError, TypeError):
        return None


def _of_description(arguments: Arguments) -> Choice | None:
    return choice_for(arguments[0]) if len(arguments) == 2 else None


# Answering it


def _own_values(choice: Choice, keys: list[str], *inputs: Any) -> tuple[Floats, str]:
    """hfctab's values as [point, output], with inf for what it lacks, and its reason if it lacks a whole output."""
    shape = len(inputs[1]), len(keys)
    if not choice.is_answered:
        return np.full(shape, math.inf), f"CoolProp's data of {choice.text} have been changed"
    try:
        return np.reshape(_props.PropsSI(keys, *inputs, choice.text), shape), ""  # type: ignore[call-arg]
    except PropertyError as refusal:
        if len(keys) <= 1:
            return np.full(shape, math.inf), str(refusal)
    columns, reasons = zip(*(_own_values(choice, [key], *inputs) for key in keys), strict=True)
    return np.hstack(columns), max(reasons, key=bool)


def _values(
    choice: Choice, keys: list[str], name1: str, first: Floats, name2: str, second: Floats, reason: str = ""
) -> Floats:
    """The values as [point, output], from hfctab and then from CoolProp. It raises if there are none at all.

    A `reason` says that hfctab has refused them all already.
    """
    if reason:
        values = np.full((len(first), len(keys)), math.inf)
    else:
        values, reason = _own_values(choice, keys, name1, first, name2, second)
    is_missing = ~np.isfinite(values)
    if not is_missing.any():
        return values
    points, outputs = is_missing.any(axis=1), is_missing.any(axis=0)
    missing_keys = [keys[index] for index in np.flatnonzero(outputs)]
    try:
        theirs = seam_of(substance_of(choice.text)).outputs(missing_keys, name1, first[points], name2, second[points])
    except PropertyError:
        raise
    except ValueError as error:
        # As in CoolProp, a key that cannot be read fails the whole call, and a state fails only its own point.
        if is_missing.all() or "parsing failed" in str(error):
            raise both_refuse(reason, error) from None
        return values
    block = np.ix_(points, outputs)
    values[block] = np.where(is_missing[block], theirs, values[block])
    if not np.isfinite(values).any():
        raise both_refuse(reason, f"it has no {' or '.join(keys)} there")
    return values


def _numbers(name: str, value: Any) -> Floats:
    """CoolProp takes whatever `float` takes."""
    return np.asarray(real_array(name, float(value) if isinstance(value, str | bool) else value), float)


def _properties(choice: Choice, output: Any, name1: str, *others: Any) -> Any:
    """PropsSI."""
    if not others:
        return _constant(choice, output, name1)
    value1, name2, value2, _ = others
    reason = ""
    if choice.is_answered and isinstance(output, str):
        try:
            result = _props.PropsSI(output, name1, value1, name2, value2, choice.text)
        except PropertyError as refusal:
            reason = str(refusal)
        except TypeError:
            pass  # CoolProp takes more kinds of number.
        else:
            if isinstance(result, float) or np.isfinite(result).all():
                return result

    first, second = np.broadcast_arrays(_numbers(name1, value1), _numbers(name2, value2))
    keys = [output] if isinstance(output, str) else list(output)
    values = _values(choice, keys, name1, first.ravel(), name2, second.ravel(), reason)
    if isinstance(output, str):
        return values.reshape(first.shape) if first.ndim else values.item()
    if first.ndim > 1:
        return values.reshape(*first.shape, -1) if len(keys) > 1 else values.reshape(first.shape)
    # CoolProp drops an axis of length 1, and both axes of an empty result.
    return values if min(values.shape) > 1 else values.ravel()


def _constant(choice: Choice, first: str, second: str) -> float:
    """Props1SI."""
    key = first if choice_for(second) else second
    reason = ""
    if choice.is_answered:
        try:
            return _props.Props1SI(choice.text, key)
        except PropertyError as refusal:
            reason = str(refusal)
    return _values(choice, [key], "", np.zeros(1), "", np.zeros(1), reason).item()


def _phase(choice: Choice, name1: str, value1: float, name2: str, value2: float, fluid: str) -> str:
    """PhaseSI, which never raises for a state or a key."""
    try:
        code = _properties(choice, "Phase", name1, float(value1), name2, float(value2), fluid)
    except ValueError as error:
        return f"unknown: {error}"
    return coolprop.phases(int(code)).name.removeprefix("iphase_")


def _several(
    choice: Choice, outputs: Sequence[str], name1: str, values1: Any, name2: str, values2: Any, *fluid: Any
) -> list[list[float]]:
    """PropsSImulti, which gives an empty list where PropsSI raises."""
    with suppress(ValueError):
        first, second = np.broadcast_arrays(_numbers(name1, list(values1)), _numbers(name2, list(values2)))
        return _values(choice, list(outputs), name1, first, name2, second).tolist()
    return []


def _description(choice: Choice, fluid: str, parameter: str) -> str:
    """get_fluid_param_string. CoolProp knows more of a fluid, but it knows neither all our blends nor our spellings."""
    for spelling in (fluid, choice.text):
        with suppress(ValueError):
            return coolprop.get_fluid_param_string(spelling, parameter)
    return _information.get_fluid_param_string(choice.text, parameter)


REPLACEMENTS = {
    "PropsSI": _replacement(_props.PropsSI, _of_props, _properties),
    "Props1SI": _replacement(_props.Props1SI, _of_constant, _constant),
    "PhaseSI": _replacement(_props.PhaseSI, _of_phase, _phase),
    "PropsSImulti": _replacement(_props.PropsSImulti, _of_lists, _several),
    "get_fluid_param_string": _replacement(_information.get_fluid_param_string, _of_description, _description),
}
