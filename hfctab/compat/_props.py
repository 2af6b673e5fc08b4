"""CoolProp's high-level functions."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hfctab._base.arrays import Floats, real_array
from hfctab._base.errors import PropertyError
from hfctab.compat._inputs import Inputs, inputs_of
from hfctab.compat._keys import is_key, parameter_of_text, phase_of_key
from hfctab.compat._outputs import KERNEL_OUTPUTS, reader_of_text, undefined
from hfctab.compat._substance import Substance, mixture_of, set_reference, substance_of

_NUMBER = (float, int)
_MOST_BOUND = 4096

# By (output, first input, second input, fluid): a function of two numbers. After a result that is not finite, the
# general route finds the reason.
_bound: dict[tuple[Any, ...], Callable[[float, float], float]] = {}


def PropsSI(
    output: str | Sequence[str],
    name1: str,
    value1: Any = None,
    name2: str | None = None,
    value2: Any = None,
    fluid: str | None = None,
) -> Any:
    """A property at two inputs, as in `PropsSI("T", "P", 1.2e6, "H", 4.3e5, "R410A")`.

    With two arguments, as in `PropsSI("Tcrit", "R410A")`, it gives a constant of the fluid.

    Args:
        output: CoolProp's key of the output, or a list of keys.
        name1: The key of the first input, such as "P". It may impose a phase, as in "P|liquid".
        value1: Its value in SI units, as a number or an array.
        name2: The key of the second input.
        value2: Its value.
        fluid: A fluid string, such as "R410A", "R410A.mix" or "R32[0.7]&R125[0.3]".

    Returns:
        The output in SI units. Among arrays a point that fails is inf, and a list of outputs is the last axis.

    Raises:
        PropertyError: A key or the fluid is not supported, or no point has the output. It is a ValueError, as
            CoolProp's errors are.
    """
    try:
        function = _bound[output, name1, name2, fluid]
    except (KeyError, TypeError):
        pass
    else:
        if isinstance(value1, _NUMBER) and isinstance(value2, _NUMBER):
            result = function(value1, value2)
            if result - result == 0:
                return result
    if fluid is not None and name2 is not None:
        return _general(output, name1, value1, name2, value2, fluid)
    if isinstance(output, str) and all(argument is None for argument in (value1, name2, value2, fluid)):
        return Props1SI(output, name1)
    raise TypeError("PropsSI takes (output, name1, value1, name2, value2, fluid), or (constant, fluid)")


def Props1SI(fluid: str, output: str) -> float:
    """A constant of a fluid. The two arguments may come in either order.

    Args:
        fluid: A fluid string, such as "R410A".
        output: CoolProp's key of the constant, such as "Tcrit".

    Returns:
        The constant in SI units.

    Raises:
        PropertyError: The key or the fluid is not supported.
    """
    if is_key(fluid):
        fluid, output = output, fluid
    constants, parameter = substance_of(fluid).constants, parameter_of_text(output)
    if parameter not in constants:
        raise PropertyError(f"{output} is not supported as a constant of {fluid}; those are {', '.join(constants)}")
    return constants[parameter]


def PhaseSI(name1: str, value1: float, name2: str, value2: float, fluid: str) -> str:
    """The phase at two inputs.

    Args:
        name1: The key of the first input, such as "P". It may impose a phase, as in "P|liquid".
        value1: Its value in SI units.
        name2: The key of the second input.
        value2: Its value.
        fluid: A fluid string, such as "R410A", "R410A.mix" or "R32[0.7]&R125[0.3]".

    Returns:
        A name such as "liquid" or "twophase". For an impossible state, it is "unknown: " and the reason.

    Raises:
        PropertyError: A key or the fluid is not supported.
    """
    substance = substance_of(fluid)
    inputs = _inputs(substance, name1, name2)
    try:
        state = inputs.state(value1, value2)
    except PropertyError as error:
        return f"unknown: {error}"
    return phase_of_key(int(reader_of_text(substance, "Phase")(state)))


def PropsSImulti(
    outputs: Sequence[str],
    name1: str,
    values1: Sequence[float],
    name2: str,
    values2: Sequence[float],
    backend: str,
    fluids: Sequence[str],
    fractions: Sequence[float],
) -> list[list[float]]:
    """Several properties at several states.

    Args:
        outputs: CoolProp's keys of the outputs.
        name1: The key of the first input.
        values1: Its values in SI units.
        name2: The key of the second input.
        values2: Its values.
        backend: "HEOS" or one of CoolProp's tabular backends.
        fluids: The name of a fluid, or those of a mixture's components.
        fractions: A mixture's mole fractions.

    Returns:
        A list of outputs for each state. A state that fails has inf.

    Raises:
        PropertyError: A key or the fluid is not supported, or no state has the outputs.
    """
    values = _general(
        list(outputs), name1, list(values1), name2, list(values2), fluid_string(backend, fluids, fractions)
    )
    return np.reshape(values, (-1, len(outputs))).tolist()


def fluid_string(backend: str, fluids: Sequence[str], fractions: Sequence[float]) -> str:
    """The string for PropsSI that stands for the last three arguments of PropsSImulti."""
    if len(fluids) > 1 and len(fractions) != len(fluids):
        raise PropertyError(f"{'&'.join(fluids)} needs {len(fluids)} fractions, not {len(fractions)}")
    parts = [f"{name}[{float(x)!r}]" for name, x in zip(fluids, fractions, strict=True)] if len(fluids) > 1 else fluids
    return f"{backend or 'HEOS'}::{'&'.join(parts)}"


def set_reference_state(fluid: str, reference: str | float, *values: float) -> None:
    """Moves the zero of a named fluid's h and s, for later calls and new states in the whole process.

    Args:
        fluid: The fluid's name.
        reference: "IIR", "ASHRAE", "NBP", or "DEF" for the default. Or a temperature in K, which `values` follow.
        *values: A density in mol/m3, and the h in J/mol and s in J/(mol K) that the fluid is to have there.

    Raises:
        PropertyError: The reference state is not supported, or the fluid is given as a mixture.
    """
    if len(values) != (0 if isinstance(reference, str) else 3):
        raise PropertyError("set_reference_state takes (fluid, name), or (fluid, T, rhomolar, hmolar0, smolar0)")
    set_reference(fluid, reference if isinstance(reference, str) else (reference, *values))
    forget_fluids()


def forget_fluids() -> None:
    """Makes later calls find out afresh what their fluid strings stand for."""
    substance_of.cache_clear()
    mixture_of.cache_clear()
    _bound.clear()


def _remember(keys: tuple[str, ...], function: Callable[[float, float], float]) -> None:
    if len(_bound) >= _MOST_BOUND:
        _bound.clear()
    _bound[keys] = function


def _inputs(substance: Substance, *names: str) -> Inputs:
    """One of the names may impose a phase, as in "P|liquid"."""
    parts = [name.split("|", 1) if isinstance(name, str) else [name] for name in names]
    phases = [part[1].removeprefix("phase_") for part in parts if len(part) > 1]
    if len(phases) > 1:
        raise PropertyError(f"only one of {' and '.join(names)} may impose a phase")
    first, second = (parameter_of_text(part[0]) for part in parts)
    return inputs_of(substance, first, second, phases[0] if phases else "not_imposed")


def _kernel_output(text: str) -> str | None:
    """The kernel's output, for a key that is one without any conversion."""
    parameter = parameter_of_text(text) if is_key(text) else ""
    return None if parameter.endswith("molar") else KERNEL_OUTPUTS.get(parameter)


def _point_function(substance: Substance, inputs: Inputs, output: str) -> Callable[[float, float], float]:
    name = _kernel_output(output)
    if name and inputs.is_plain:
        return substance.fluid.function(inputs.names, name, errors="nan")
    read, solve = reader_of_text(substance, output), inputs.state
    return lambda first, second: read(solve(first, second))


def _point(substance: Substance, inputs: Inputs, output: str, first: float, second: float) -> float:
    state = inputs.state(first, second)
    value = reader_of_text(substance, output)(state)
    if not math.isfinite(value):
        raise undefined(substance, state, output)
    return value


def _point_or_nan(function: Callable[[float, float], float], first: float, second: float) -> float:
    try:
        return function(first, second)
    except PropertyError:
        return math.nan


def _columns(substance: Substance, inputs: Inputs, outputs: list[str], first: Floats, second: Floats) -> list[Floats]:
    """Each output over two flat arrays, with NaN for a failure."""
    if inputs.is_pointwise:
        points = list(zip(first.tolist(), second.tolist(), strict=True))
        functions = [_point_function(substance, inputs, output) for output in outputs]
        return [np.array([_point_or_nan(function, *point) for point in points]) for function in functions]
    values = dict(zip(inputs.names, (first, second), strict=True)) if inputs.is_plain else inputs.arrays(first, second)
    names = [name for name in map(_kernel_output, outputs) if name]
    if len(names) == len(outputs):
        return list(substance.fluid.function(inputs.names, names, errors="nan")(*values.values()))
    readers = [reader_of_text(substance, output) for output in outputs]
    state = substance.fluid.state(errors="nan", phase=None, **values)
    return [read(state) + np.zeros(len(first)) for read in readers]


def _general(output: str | Sequence[str], name1: str, value1: Any, name2: str, value2: Any, fluid: str) -> Any:
    substance = substance_of(fluid)
    outputs = [output] if isinstance(output, str) else list(output)
    if not outputs:
        raise PropertyError("PropsSI needs at least one output")
    first, second = np.broadcast_arrays(real_array(name1, value1), real_array(name2, value2))
    if all(is_key(key) and parameter_of_text(key) in substance.constants for key in outputs):
        # CoolProp ignores the inputs here, and callers pass "" and 0.
        if isinstance(output, str):
            constant = Props1SI(fluid, output)
            _remember((output, name1, name2, fluid), lambda first, second: constant)
        columns = [np.full(first.size, Props1SI(fluid, key)) for key in outputs]
    else:
        inputs = _inputs(substance, name1, name2)
        if isinstance(output, str) and not first.ndim:
            if (output, name1, name2, fluid) not in _bound:
                _remember((output, name1, name2, fluid), _point_function(substance, inputs, output))
            return _point(substance, inputs, output, float(first), float(second))
        columns = _columns(substance, inputs, outputs, *(np.asarray(a, float).ravel() for a in (first, second)))
        finite = [np.isfinite(column) for column in columns]
        if first.size and not any(mask.any() for mask in finite):
            try:
                _point(substance, inputs, outputs[0], float(first.flat[0]), float(second.flat[0]))
            except PropertyError as error:
                raise PropertyError(f"no output could be calculated; the first point is {error}") from None
        for column, mask in zip(columns, finite, strict=True):
            column[~mask] = math.inf
    if len(columns) > 1:
        return np.stack(columns, axis=-1).reshape(*first.shape, len(columns))
    return columns[0].reshape(first.shape) if first.ndim else float(columns[0][0])
