"""Python's values as C source."""

from collections.abc import Mapping
from typing import Any

_NOT_FINITE = {"nan": "NAN", "inf": "INFINITY", "-inf": "-INFINITY"}

# A list is broken into lines of so many entries.
PER_LINE = 5


def string_literal(text: str) -> str:
    """Of the text's UTF-8 bytes. It can also stand in a comment: it holds no `*`, line end or trigraph."""
    plain = set(range(32, 127)) - set(b'"\\*?')
    return '"' + "".join(chr(b) if b in plain else f"\\{b:03o}" for b in text.encode(errors="replace")) + '"'


def number_literal(value: Any) -> str:
    """The shortest text that reads back as the same number."""
    return _NOT_FINITE.get(str(value), str(value))


def braced(value: Any, indent: str = "") -> str:
    """An initialiser, in which a mapping is a struct with its members named, and a list or a tuple is an array.

    C has no empty braces, so a member that is an empty list is left out, which makes it zero.
    """
    if isinstance(value, Mapping):
        inner = indent + "    "
        lines = [
            f"{inner}.{name} = {braced(member, inner)},\n" for name, member in value.items() if member not in ([], ())
        ]
        return "{\n" + "".join(lines) + indent + "}"
    if isinstance(value, list | tuple):
        entries = [braced(entry, indent) for entry in value]
        rows = [", ".join(entries[first : first + PER_LINE]) for first in range(0, len(entries), PER_LINE)]
        return "{" + f",\n{indent}    ".join(rows) + "}"
    return string_literal(value) if isinstance(value, str) else number_literal(value)
