"""Names as people type them."""

import re
from collections.abc import Iterable


def suggestion(name: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known names, or nothing if none is near."""
    from difflib import get_close_matches

    by_lower = {other.lower(): other for other in known}
    near = get_close_matches(name.lower(), by_lower, n=3)
    return f"; did you mean {' or '.join(by_lower[other] for other in near)}?" if near else ""


def suggestion_or_list(name: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known names, or all of them if none is near."""
    known = list(known)
    return suggestion(name, known) or f"; known are {', '.join(known)}"


def natural_order(name: str) -> list[str | int]:
    """A key that sorts the numbers in names by their value, so that R32 comes before R125."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", name))]
