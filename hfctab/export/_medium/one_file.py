"""Joining C sources into one file that can be included anywhere.

A Modelica tool pastes a function's C into the code that it generates, beside that of every other medium. So each name
that the sources define gets a prefix of its own, and nothing has external linkage.
"""

import re

from hfctab.export._c_sources import joined

_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)

# The first group is a name. The other branches step over what only looks like one, and over lines of numbers.
_TOKEN = re.compile(
    r'/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|#\s*include <.+?>|^-?\d[^\n]*|\.?\d[\w.]*|([A-Za-z_]\w*)', re.DOTALL | re.MULTILINE
)

# Each pattern finds one kind of name at file scope. They rely on the kernel's format, in which a definition starts in
# the first column. A name that they miss makes two media collide, which the tests would see.
_DEFINITIONS = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"^\s*#\s*define (\w+)",
        r"^(?:static|INLINE|NOINLINE|OFFERED\w*) [\w *]*?(\w+) *[(\[=;]",
        r"^typedef [\w *]*?(\w+)(?:\[.*\])?;",
        r"^typedef [\w *]*\(\*(\w+)\)",
        r"^(?:typedef .*)?\} (\w+);",
        r"^(?:typedef )?(?:struct|union) (\w+)",
    )
]
_ENUM = re.compile(r"^(?:typedef )?enum \{(.*?)\}", re.DOTALL | re.MULTILINE)

# Many of the names that begin so are pasted together by macros, so it is their beginning that is replaced.
_KERNEL_PREFIXES = ("hfc_", "HFC_")


def as_one_file(sources: dict[str, str], roots: list[str], prefix: str) -> str:
    """The files `roots` with all that they include. Names that already begin with the prefix stay as they are."""
    code = "#define HFC_INTERNAL_LINKAGE\n" + joined(sources, roots)
    defined = _defined_names(_COMMENT.sub("", code))

    def renamed(token: re.Match[str]) -> str:
        name = token[1]
        if name and not name.startswith(f"{prefix}_") and (name in defined or name.startswith(_KERNEL_PREFIXES)):
            return f"{prefix}__{name}"
        return token[0]

    # The data name the kernel's fluid after the prefix, and the body names the kernel so.
    return f"#define {prefix}__HFC_KERNEL {prefix}_kernel\n" + _TOKEN.sub(renamed, code)


def _defined_names(code: str) -> set[str]:
    names = {name for pattern in _DEFINITIONS for name in pattern.findall(code)}
    for members in _ENUM.findall(code):
        names.update(re.findall(r"(?:^|,)\s*(\w+)", members))
    return names
