"""The kernel's own source files, for an export that carries them."""

import posixpath
import re
from collections.abc import Mapping
from pathlib import Path

KERNEL_FOLDER = Path(__file__).parent.parent / "kernel"

_INCLUDE = re.compile(r'^[ \t]*#\s*include "(.+?)".*$', re.MULTILINE)


def _beside(name: str, included: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(name), included))


def kernel_sources(*roots: str) -> dict[str, str]:
    """Some of the kernel's files and everything that they include, by their paths in its folder."""
    sources: dict[str, str] = {}
    waiting = list(roots)
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = (KERNEL_FOLDER / name).read_text(encoding="utf-8")
            waiting += [_beside(name, included) for included in _INCLUDE.findall(sources[name])]
    return sources


def joined(sources: Mapping[str, str], roots: list[str]) -> str:
    """The files `roots` as one text, in which each file that they include stands where it is first needed."""
    seen: set[str] = set()

    def expanded(name: str) -> str:
        if name in seen:
            return ""
        seen.add(name)
        return _INCLUDE.sub(lambda line: expanded(_beside(name, line[1])), sources[name])

    return "\n".join(map(expanded, roots))
