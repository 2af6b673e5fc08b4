"""Warnings that a program's numbers now come from the other library."""

import inspect
import warnings
from collections.abc import Hashable, Iterable

_warned: set[Hashable] = set()


def warn_once(subjects: Iterable[Hashable], message: str) -> None:
    """Warns unless each of the subjects has had its warning. It points at the line that has called into hfctab."""
    new = set(subjects) - _warned
    if not new:
        return
    _warned.update(new)
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("hfctab."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def forget_warnings() -> None:
    _warned.clear()
