"""The Python half of a bound function: broadcasting, `out=`, threads and errors (see kernel/python/function.c)."""

import math
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from hfctab import _kernel, _labelled
from hfctab._arrays import output_dtype, real_array, run_broadcast
from hfctab._errors import PropertyError
from hfctab._failures import explain
from hfctab._names import INTEGER_OUTPUTS, PER_COMPONENT, Phase, Source, output_codes, pair_code

if TYPE_CHECKING:
    from hfctab._engine import Engine


class Native(NamedTuple):
    """`int call(size_t context, const double *inputs, double *outputs)`, which returns the Source."""

    call: Any
    context: int


class GeneralCall:
    def __init__(self, engine: "Engine", inputs: Sequence[str], outputs: str | Sequence[str], errors: str) -> None:
        if errors not in ("raise", "nan"):
            raise ValueError(f"errors must be 'raise' or 'nan', not {errors!r}")
        self.engine, self.errors, self.bare = engine, errors, isinstance(outputs, str)
        self.inputs = (inputs,) if isinstance(inputs, str) else tuple(inputs)
        if engine._takes_fractions and self.inputs[2:] == ("x",):
            self.inputs = self.inputs[:2]
        self.outputs = (outputs,) if isinstance(outputs, str) else tuple(outputs)
        if not self.outputs:
            raise PropertyError("a function needs at least one output")
        self.arguments = (*self.inputs, "x") if engine._takes_fractions else self.inputs
        codes = tuple(code for name in self.outputs for code in output_codes(name, len(engine.components)))
        scalars = not any(name in PER_COMPONENT for name in self.outputs)
        pair, swapped = pair_code(self.inputs)
        self.function = _kernel.Function(engine, pair, swapped, codes, errors == "raise", self.bare, scalars, self)

    def __repr__(self) -> str:
        return f"{self.engine!r}.function({self.inputs}, {self.outputs[0] if self.bare else self.outputs!r})"

    def reduce(self) -> tuple[Any, ...]:
        return bind, (self.engine, self.inputs, self.outputs[0] if self.bare else self.outputs, self.errors)

    @property
    def native(self) -> Native:
        import ctypes

        address, context = self.function._addresses
        call: Any = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_size_t, ctypes.c_void_p, ctypes.c_void_p)(address)
        call.owner = self.function  # the context lives as long as the pointer
        return Native(call, context)

    def __call__(self, *values: Any, out: Any = None, threads: int = 1) -> Any:
        if len(values) != len(self.arguments):
            raise TypeError(f"this function takes the {len(self.arguments)} inputs {self.arguments}, not {len(values)}")
        if operator.index(threads) < 1:
            raise ValueError(f"threads must be at least 1, not {threads}")
        if not any(map(_labelled.is_labelled, values)):
            results = self.on_arrays(values, out, threads)
        elif out is None:
            results = _labelled.apply(self, values, threads)
        else:
            raise TypeError("out= works with NumPy inputs only")
        return results[0] if self.bare else tuple(results)

    def check_fraction_shape(self, shape: tuple[int, ...]) -> None:
        components = self.engine.components
        if shape[-1:] != (len(components),):
            raise PropertyError(
                f"x has shape {shape}, but its last axis must have length {len(components)}: {', '.join(components)}"
            )

    def _columns(self, values: Sequence[Any]) -> tuple[list[NDArray[Any]], tuple[int, ...]]:
        """One array for each number that the kernel takes, and the shape that they broadcast to."""
        columns = [real_array(name, value) for name, value in zip(self.arguments, values, strict=True)]
        if self.engine._takes_fractions:
            self.check_fraction_shape(columns[2].shape)
            columns[2:] = [columns[2][..., k] for k in range(columns[2].shape[-1])]
        try:
            return columns, np.broadcast(*columns).shape
        except ValueError:
            shapes = ", ".join(f"{name} {column.shape}" for name, column in zip(self.arguments, columns, strict=False))
            raise PropertyError(f"the inputs' shapes do not broadcast: {shapes}") from None

    def _checked_out(self, out: Any, shapes: list[tuple[int, ...]]) -> list[NDArray[Any]]:
        arrays = [out] if isinstance(out, np.ndarray) and len(shapes) == 1 else out
        if not isinstance(arrays, tuple | list) or len(arrays) != len(shapes):
            raise TypeError(f"out must be a tuple of {len(shapes)} arrays, for {', '.join(self.outputs)}")
        for k, (name, array, shape) in enumerate(zip(self.outputs, arrays, shapes, strict=True)):
            kind = "signed integer" if name in INTEGER_OUTPUTS else "float64"
            if not isinstance(array, np.ndarray) or not np.issubdtype(
                array.dtype, np.signedinteger if name in INTEGER_OUTPUTS else np.float64
            ):
                raise TypeError(
                    f"out for {name} must be a {kind} array, not {getattr(array, 'dtype', type(array).__name__)}"
                )
            if array.shape != shape:
                raise ValueError(f"out for {name} has shape {array.shape}, not {shape}")
            if not array.flags.writeable:
                raise ValueError(f"out for {name} is read-only")
            if any(np.shares_memory(array, other) for other in arrays[:k]):
                raise ValueError(f"out for {name} overlaps that of another output")
        return list(arrays)

    def on_arrays(self, values: Sequence[Any], out: Any = None, threads: int = 1) -> list[Any]:
        columns, shape = self._columns(values)
        count = len(self.engine.components)
        shapes = [(*shape, count) if name in PER_COMPONENT else shape for name in self.outputs]
        results: list[NDArray[Any]]
        if out is None:
            results = [np.empty(s, output_dtype(name)) for name, s in zip(self.outputs, shapes, strict=True)]
        else:
            results = self._checked_out(out, shapes)
            columns = [c.copy() if any(np.may_share_memory(c, r) for r in results) else c for c in columns]
        targets = [
            target
            for name, result in zip(self.outputs, results, strict=True)
            for target in ([result[..., k] for k in range(count)] if name in PER_COMPONENT else [result])
        ]
        failures = run_broadcast(self.function._run, columns, targets, threads)
        if failures[0] and self.errors == "raise":
            self.fail(columns, *failures)
        if shape or out is not None:
            return results
        return [_plain(name, result) for name, result in zip(self.outputs, results, strict=True)]

    def fail(self, columns: Sequence[NDArray[Any]], count: int, first: int, status: int) -> NoReturn:
        shape = np.broadcast(*columns).shape
        index = tuple(int(i) for i in np.unravel_index(first, shape))
        point = [float(np.broadcast_to(column, shape)[index]) for column in columns]
        where = index[0] if len(index) == 1 else index
        among = f": {count} of {math.prod(shape)} points failed; the first, index {where}, is" if shape else ""
        raise explain(self.engine, dict(zip(self.inputs, point, strict=False)), point[2:], status, among)


def _plain(name: str, result: NDArray[Any]) -> Any:
    if name in INTEGER_OUTPUTS:
        return (Phase if name == "phase" else Source)(int(result))
    return result if name in PER_COMPONENT else float(result)


def bind(engine: "Engine", inputs: Sequence[str], outputs: str | Sequence[str], errors: str) -> _kernel.Function:
    return GeneralCall(engine, inputs, outputs, errors).function
