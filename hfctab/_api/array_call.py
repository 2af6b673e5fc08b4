"""A query on NumPy arrays of any kind: broadcasting, `out=`, threads and the errors of points that fail."""

import math
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from hfctab._api.core import Core, takes_fractions
from hfctab._base.arrays import Run, output_dtype, real_array, run_broadcast
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import kernel
from hfctab._base.names import (
    IMPOSED_CODES,
    INTEGER_OUTPUTS,
    PER_COMPONENT,
    Phase,
    Source,
    imposed_phase,
    output_codes,
    pair_code,
)


class ArrayCall:
    """A bound query, with the kernel's function for it. That function hands every call that is not plain to `self`."""

    def __init__(
        self, source: Core, inputs: Sequence[str], outputs: str | Sequence[str], errors: str, phase: str | None = None
    ) -> None:
        if errors not in ("raise", "nan"):
            raise ValueError(f"errors must be 'raise' or 'nan', not {errors!r}")
        self.source = source
        self.errors = errors
        self.takes_fractions = takes_fractions(source)

        self.inputs = (inputs,) if isinstance(inputs, str) else tuple(inputs)
        if self.takes_fractions and self.inputs[2:] == ("x",):
            self.inputs = self.inputs[:2]
        self.arguments = (*self.inputs, "x") if self.takes_fractions else self.inputs

        self.is_bare = isinstance(outputs, str)
        self.outputs = (outputs,) if isinstance(outputs, str) else tuple(outputs)
        if not self.outputs:
            raise PropertyError("a function needs at least one output")

        codes = tuple(code for name in self.outputs for code in output_codes(name, len(source.components)))
        pair, is_swapped = pair_code(self.inputs)
        self.phase = imposed_phase(phase, self.inputs)
        self.function = kernel.Function(
            engine=source,
            pair=pair,
            is_swapped=is_swapped,
            outputs=codes,
            raises=errors == "raise",
            is_bare=self.is_bare,
            is_flat=not any(name in PER_COMPONENT for name in self.outputs),
            general=self,
            imposed=IMPOSED_CODES[self.phase],
        )

    @property
    def on_plain_arrays(self) -> Any:
        """What xarray and dask call on their own arrays. Like a Function, it has `outputs` and takes `threads`."""
        return self.function

    def run_of(self, points: int) -> Run:
        """What answers contiguous arrays, for one pass over so many points."""
        return self.function._run

    def check_fraction_shape(self, shape: tuple[int, ...]) -> None:
        components = self.source.components
        if shape[-1:] != (len(components),):
            raise PropertyError(
                f"x has shape {shape}, but its last axis must have length {len(components)}: {', '.join(components)}"
            )

    def on_arrays(self, values: Sequence[Any], out: Any = None, threads: int = 1) -> list[Any]:
        """Each output, from one value for each of `arguments`. Without `out`, numbers give numbers."""
        columns, shape = self._columns(values)
        count = len(self.source.components)
        shapes = [(*shape, count) if name in PER_COMPONENT else shape for name in self.outputs]
        results: list[NDArray[Any]]
        if out is None:
            results = [np.empty(own, output_dtype(name)) for name, own in zip(self.outputs, shapes, strict=True)]
        else:
            results = self._checked_out(out, shapes)
            columns = [_apart_from(column, results) for column in columns]

        # The kernel has one output for each component, where the caller sees one array with a last axis.
        targets: list[NDArray[Any]] = []
        for name, result in zip(self.outputs, results, strict=True):
            targets += [result[..., k] for k in range(count)] if name in PER_COMPONENT else [result]
        failures = run_broadcast(self.run_of(math.prod(shape)), columns, targets, threads)
        if failures.points and self.errors == "raise":
            self.fail(columns, *failures)
        if shape or out is not None:
            return results
        return [_plain_value(name, result) for name, result in zip(self.outputs, results, strict=True)]

    def fail(self, columns: Sequence[NDArray[Any]], count: int, first: int, status: int) -> NoReturn:
        """Raises the error for `count` failed points, of which the first has a flat index and a status."""
        shape = np.broadcast(*columns).shape
        index = tuple(int(i) for i in np.unravel_index(first, shape))
        inputs = tuple(float(np.broadcast_to(column, shape)[index]) for column in columns)
        where = index[0] if len(index) == 1 else index
        among = f": {count} of {math.prod(shape)} points failed; the first, index {where}, is" if shape else ""
        raise PropertyError(f"{self.source.name}{among} {self.function._explain(inputs, status)}")

    def _columns(self, values: Sequence[Any]) -> tuple[list[NDArray[Any]], tuple[int, ...]]:
        """One array for each number that the kernel takes, and the shape that they broadcast to."""
        columns = [real_array(name, value) for name, value in zip(self.arguments, values, strict=True)]
        if self.takes_fractions:
            x = columns.pop()
            self.check_fraction_shape(x.shape)
            columns += [x[..., k] for k in range(x.shape[-1])]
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
            _check_target(name, array, shape)
            if any(np.shares_memory(array, other) for other in arrays[:k]):
                raise ValueError(f"out for {name} overlaps that of another output")
        return list(arrays)


def _check_target(name: str, array: Any, shape: tuple[int, ...]) -> None:
    kind, dtype = ("signed integer", np.signedinteger) if name in INTEGER_OUTPUTS else ("float64", np.float64)
    if not isinstance(array, np.ndarray) or not np.issubdtype(array.dtype, dtype):
        raise TypeError(f"out for {name} must be a {kind} array, not {getattr(array, 'dtype', type(array).__name__)}")
    if array.shape != shape:
        raise ValueError(f"out for {name} has shape {array.shape}, not {shape}")
    if not array.flags.writeable:
        raise ValueError(f"out for {name} is read-only")


def _apart_from(column: NDArray[Any], results: list[NDArray[Any]]) -> NDArray[Any]:
    """An input that no result can overwrite before it has been read."""
    return column.copy() if any(np.may_share_memory(column, result) for result in results) else column


def _plain_value(name: str, result: NDArray[Any]) -> Any:
    """An output at a single point, as Python's own number or as a member of its enum."""
    if name in INTEGER_OUTPUTS:
        return (Phase if name == "phase" else Source)(int(result))
    return result if name in PER_COMPONENT else float(result)
