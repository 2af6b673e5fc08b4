"""Reading a recipe's TOML file, as people write it by hand."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from hfctab._base.errors import PropertyError
from hfctab._base.spelling import suggestion_or_list
from hfctab._base.text import decode, unicode_encoding
from hfctab._base.typed_values import parse_value

_MAX_BYTES = 1 << 16
_SUBJECTS = ("fluid", "composition", "components")
_SETTINGS = ("basis", "name", "T_min", "T_max", "p_min", "p_max", "tolerance")

# Each of these slips is a pattern for the line that TOML has refused, and the advice for it.
_SLIPS = (
    (r".*=\s*[-+]?\d+,\d+(e[-+]?\d+)?\s*(#.*)?", "write the number with a decimal point, not a comma"),
    (r".*=\s*[-+]?(\.\d+|\d+\.)\s*(#.*)?", "a decimal point needs a digit on each side, as in 0.6"),
    (r".*[\u201c\u201d\u201e\u2018\u2019].*", 'text needs straight quotes, as in "R410A"'),
    (r"""[^="']*\([^=]*=.*""", 'a key with brackets needs quotes, as in "R1234ze(E)" = 0.4'),
    (r"""[^=]*=[^"'=]*[A-Za-z%°][^"'=]*""", 'text and values with units need quotes, as in "R410A" or "40bar"'),
    (r"[^=\[]*", "a line has the form key = value, and a comment starts with #"),
)


@contextmanager
def reading_recipe(path: str | PathLike[str]) -> Iterator[dict[str, Any]]:
    """Gives the arguments of a file's Recipe. An error in them, or in their use, names the file."""
    with Path(path).open("rb") as file:
        data = file.read(_MAX_BYTES + 1)
    try:
        if len(data) > _MAX_BYTES:
            raise PropertyError(f"it is longer than any recipe ({_MAX_BYTES >> 10} kB)")
        # No-break spaces and full-width letters become plain, and the mark that ends a DOS file is dropped.
        text = unicodedata.normalize("NFKC", decode(data)).rstrip("\x1a")
        arguments = _arguments(_parsed(text))
        if not unicode_encoding(data) and not str(arguments.get("name")).isascii():
            raise PropertyError("the letters of its name depend on a code page; save the file as UTF-8")
        yield arguments
    except (ValueError, TypeError, OverflowError, RecursionError) as error:
        raise PropertyError(f"cannot use the recipe {path}: {error}") from None


def _parsed(text: str) -> dict[str, Any]:
    """The TOML document. An error of syntax shows its line, and names the slip if it is a common one."""
    try:
        return tomllib.loads(text + "\n")
    except tomllib.TOMLDecodeError as error:
        place = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
        if not place:
            raise
        line = (text + "\n").split("\n")[int(place[2]) - 1].strip()[:200]
        is_repeated = "overwrite" in place[1] or "twice" in place[1]
        slips = (advice for pattern, advice in _SLIPS if re.fullmatch(pattern, line))
        cause = "it is given twice" if is_repeated else next(slips, place[1].lower())
        raise PropertyError(f"line {place[2]}, {line!r}: {cause}") from None


def _arguments(document: dict[str, Any]) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for key, value in _entries(document):
        if key in arguments:
            raise PropertyError(f"the key {key} is given twice")
        arguments[key] = value.strip() if isinstance(value, str) else value
    subjects = arguments.keys() & _SUBJECTS
    if len(subjects) != 1:
        raise PropertyError('give either fluid = "R410A", a basis and a [composition] section, or components = [...]')
    if isinstance(arguments.get("basis"), str):
        arguments["basis"] = arguments["basis"].lower()
    arguments["fluid"] = arguments.pop(subjects.pop())
    return arguments


def _entries(section: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each key in its own spelling, with its value.

    In TOML, a line belongs to whichever section stands above it. So a setting counts in every section.
    """
    known = (*_SUBJECTS, *_SETTINGS, "domain")
    for typed, value in section.items():
        key = _spelled(typed, known)
        if key is None:
            raise PropertyError(f"unknown key {typed!r}{suggestion_or_list(typed, known)}")
        if key == "domain":
            if not isinstance(value, dict):
                raise PropertyError("domain must be a section, [domain], with the keys T_min, T_max, p_min and p_max")
            yield from _entries(value)
        elif key in _SUBJECTS and isinstance(value, dict):
            settings = {name: entry for name, entry in value.items() if _spelled(name, _SETTINGS)}
            yield from _entries(settings)
            yield key, {name: _fraction(name, entry) for name, entry in value.items() if name not in settings}
        else:
            yield key, value


def _spelled(typed: str, known: tuple[str, ...]) -> str | None:
    return next((key for key in known if key.lower() == typed.strip().lower().replace("-", "_")), None)


def _fraction(component: str, value: Any) -> float:
    try:
        return float(value) if type(value) in (int, float) else parse_value("fraction", str(value))
    except (ValueError, OverflowError):
        raise PropertyError(f'{component} = {value!r:.40}: expected a fraction, such as 0.6 or "60%"') from None
