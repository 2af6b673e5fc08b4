"""Turning what callers pass into arrays, and running the kernel over arrays of any shape, stride and dtype."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab._names import INTEGER_OUTPUTS

Floats = NDArray[np.float64]
Failures = tuple[int, int, int]  # the count, then the first one's flat index and status
Run = Callable[[int, tuple[Floats, ...], tuple[Floats, ...]], Failures]

_BUFFER = 4096  # points converted at a time, where an array is not contiguous float64
_LEAST_PER_THREAD = 512


def output_dtype(name: str) -> type:
    return np.int8 if name in INTEGER_OUTPUTS else np.float64


def real_array(name: str, value: Any) -> NDArray[Any]:
    """The value as an array of real numbers, without a copy where it is one."""
    if hasattr(value, "magnitude") or hasattr(value, "unit"):
        raise TypeError(f"{name} carries a unit; pass its plain value in SI units")
    array = np.asarray(value)
    if array.dtype.kind == "O" and all(hasattr(item, "__float__") for item in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {type(value).__name__} of dtype {array.dtype}")
    return np.where(value.mask, np.nan, array) if hasattr(value, "recordmask") else array


def run_broadcast(run: Run, inputs: Sequence[NDArray[Any]], outputs: Sequence[NDArray[Any]], threads: int) -> Failures:
    """Fills the outputs, all of one shape, from inputs that broadcast to it. Takes no memory that grows with it."""
    size = outputs[0].size
    if size == 0:
        return 0, 0, 0
    flags: Any = [["readonly", "contig", "aligned", "nbo"]] * len(inputs)
    flags += [["writeonly", "contig", "aligned", "nbo"]] * len(outputs)

    def run_range(start: int, stop: int) -> list[Failures]:
        walk = np.nditer(
            [*inputs, *outputs],
            ["external_loop", "buffered", "grow_inner", "ranged", "delay_bufalloc"],
            flags,
            [np.float64] * len(flags),
            order="C",
            casting="unsafe",
            buffersize=_BUFFER,
        )
        found = []
        with walk:
            walk.iterrange = (start, stop)  # type: ignore[misc]
            for chunk in walk:
                count, first, status = run(len(chunk[0]), chunk[: len(inputs)], chunk[len(inputs) :])
                if count:
                    found.append((count, start + first, status))
                start += len(chunk[0])
        return found

    threads = min(threads, size // _LEAST_PER_THREAD)
    if threads <= 1:
        failures = run_range(0, size)
    else:
        from concurrent.futures import ThreadPoolExecutor

        cuts = [size * part // threads for part in range(threads + 1)]
        with ThreadPoolExecutor(threads) as pool:
            failures = [failure for found in pool.map(run_range, cuts[:-1], cuts[1:]) for failure in found]
    return (sum(count for count, _, _ in failures), *failures[0][1:]) if failures else (0, 0, 0)
