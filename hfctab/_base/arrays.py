"""Turning what callers pass into arrays, and running the kernel over arrays of any shape, stride and dtype."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfctab._base.names import INTEGER_OUTPUTS

Floats = NDArray[np.float64]
Arrays = dict[str, NDArray[Any]]

# The kernel's own call takes a count, the inputs and the outputs, and returns the members of Failures.
Run = Callable[[int, tuple[Floats, ...], tuple[Floats, ...]], tuple[int, int, int]]

_BUFFER_POINTS = 4096  # This many are converted at a time, where an array is not contiguous float64.
_LEAST_POINTS_PER_THREAD = 512

# Threads take their points in parts of at most this many. After Ctrl-C, only the parts that have begun are finished.
_MOST_POINTS_PER_PART = 1 << 16


class Failures(NamedTuple):
    """How many points of an array have failed, and the flat index and the status of the first."""

    points: int = 0
    first: int = 0
    status: int = 0


def output_dtype(name: str) -> type:
    return np.int8 if name in INTEGER_OUTPUTS else np.float64


def real_array(name: str, value: Any) -> NDArray[Any]:
    """The value as an array of real numbers, without a copy where it is one. Masked entries become NaN."""
    if hasattr(value, "magnitude") or hasattr(value, "unit"):
        raise TypeError(f"{name} carries a unit; pass its plain value in SI units")
    array = np.asarray(value)
    if array.dtype.kind == "O" and all(hasattr(item, "__float__") for item in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {type(value).__name__} of dtype {array.dtype}")
    # This attribute tells a masked array without importing numpy.ma.
    is_masked = hasattr(value, "recordmask")
    return np.where(value.mask, np.nan, array) if is_masked else array


def _run_range(
    run: Run, inputs: Sequence[NDArray[Any]], outputs: Sequence[NDArray[Any]], start: int, stop: int
) -> list[Failures]:
    """Answers the points from one flat index to another. NumPy's iterator hands them over as contiguous doubles."""
    flags: Any = [["readonly", "contig", "aligned", "nbo"]] * len(inputs)
    flags += [["writeonly", "contig", "aligned", "nbo"]] * len(outputs)
    walk = np.nditer(
        [*inputs, *outputs],
        ["external_loop", "buffered", "grow_inner", "ranged", "delay_bufalloc"],
        flags,
        [np.float64] * len(flags),
        order="C",
        casting="unsafe",
        buffersize=_BUFFER_POINTS,
    )
    found = []
    with walk:
        walk.iterrange = (start, stop)  # type: ignore[misc]
        for chunk in walk:
            points, first, status = run(len(chunk[0]), chunk[: len(inputs)], chunk[len(inputs) :])
            if points:
                found.append(Failures(points, start + first, status))
            start += len(chunk[0])
    return found


def run_broadcast(run: Run, inputs: Sequence[NDArray[Any]], outputs: Sequence[NDArray[Any]], threads: int) -> Failures:
    """Fills the outputs, all of one shape, from inputs that broadcast to it. Its own memory has a fixed size."""
    size = outputs[0].size
    if size == 0:
        return Failures()
    threads = min(threads, size // _LEAST_POINTS_PER_THREAD)
    if threads <= 1:
        failures = _run_range(run, inputs, outputs, 0, size)
    else:
        from concurrent.futures import ThreadPoolExecutor

        count = threads * math.ceil(size / (threads * _MOST_POINTS_PER_PART))
        cuts = [size * part // count for part in range(count + 1)]
        with ThreadPoolExecutor(threads) as pool:
            parts = pool.map(lambda start, stop: _run_range(run, inputs, outputs, start, stop), cuts[:-1], cuts[1:])
            failures = [failure for part in parts for failure in part]
    if not failures:
        return Failures()
    return failures[0]._replace(points=sum(failure.points for failure in failures))
