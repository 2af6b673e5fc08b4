"""Writing C: names, strings and numbers, and the templates that they go into."""

import re
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab import __version__
from hfctab._api.fluid import Fluid
from hfctab._base.c_literals import PER_LINE, braced, number_literal, string_literal
from hfctab._base.kernel import HFC
from hfctab._base.names import STATUSES, Status
from hfctab._base.si_units import si_unit
from hfctab._base.structs import unpack
from hfctab.export._c_sources import KERNEL_FOLDER

_TEMPLATES = Path(__file__).parent / "_c_templates"
_LONGEST_NAME, _LONGEST_PREFIX = 200, 32
# A header with one of these names would hide the C library's; the others are the export's own files and symbols.
_TAKEN = re.compile(
    r"assert|complex|ctype|errno|fenv|float|inttypes|iso646|limits|locale|math|setjmp|signal|std\w+|strings?|tgmath"
    r"|threads|time|[uw]char|wctype|features|endian|alloca|unistd|example|hfc(_\w*)?|m|fp|\d\w*|"
)

# The export adds two statuses of its own, clear of the kernel's. It has a fixed fluid, and imposes no phase.
EXPORTED_STATUSES = {
    name: status for name, status in STATUSES.items() if name not in ("BAD_COMPOSITION", "NO_SUCH_PHASE")
}
EXPORTED_STATUSES["BAD_REQUEST"] = Status(64, "no such input pair or output")
EXPORTED_STATUSES["NOT_IN_TABLE"] = Status(65, "the table is not certified here, and the exact solver is switched off")
PHASES = ("NO_PHASE", "LIQUID", "VAPOR", "TWO_PHASE", "SUPERCRITICAL")


def identifier_of(name: str) -> str:
    """A name as part of a C constant's name."""
    return "_".join(re.findall("[A-Z0-9]+", name.upper()))


def prefix_of(name: str) -> str:
    """A lower-case identifier. Where it cannot hold all of a name's letters, a checksum keeps two names apart."""
    prefix = "_".join(re.findall("[a-z0-9]+", name.lower()))
    if len(prefix) > _LONGEST_PREFIX or not name.isascii():
        checksum = zlib.crc32(name.encode(errors="replace"))
        prefix = f"{prefix[: _LONGEST_PREFIX - 9].rstrip('_')}_{checksum:08x}".lstrip("_")
    return f"fluid_{prefix}".rstrip("_") if _TAKEN.fullmatch(prefix) else prefix


def literal(value: Any) -> str:
    """The shortest text that reads back as the same double or, for a numpy.float32, the same float."""
    is_float = isinstance(value, np.float32) and np.isfinite(value)
    return number_literal(value) + "f" * bool(is_float)


def initialiser(array: NDArray[Any]) -> str:
    """All of an array's numbers, flat, in braces. Doubles are hexadecimal: exact, and far quicker to compile."""
    if array.dtype == np.float64 and np.isfinite(array).all():
        texts = re.sub("0+p", "p", " ".join(map(float.hex, array.ravel().tolist()))).split()
    else:
        texts = list(map(literal, array.ravel()))
    width = PER_LINE if array.dtype.kind == "f" else 8 * PER_LINE
    return "{\n" + "".join(",".join(texts[k : k + width]) + ",\n" for k in range(0, len(texts), width)) + "}"


def struct_initialiser(value: NDArray[Any], indent: str = "") -> str:
    """One of the kernel's structs, or a member of one, in braces and with every member named."""
    return braced(unpack(value), indent)


def constant_array(name: str, array: NDArray[Any]) -> str:
    kind = {"float64": "double", "float32": "float"}.get(array.dtype.name, f"{array.dtype.name}_t")
    return f"static const {kind} {name}[{array.size}] = {initialiser(array)};\n"


def unit_of(output: str) -> str:
    return si_unit(output).replace("**", "").replace("*", " ") or "1"


def commented(lines: Mapping[str, str]) -> str:
    """Indented lines of code, each with its comment in one column."""
    width = max(map(len, lines))
    return "\n".join(f"    {code:{width}} /* {comment} */" for code, comment in lines.items())


def write_files(folder: Path, files: Mapping[str, str]) -> None:
    """Writes each text under its name, which may lead into folders."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


class Templates:
    """The templates of one export, and the fluid and the names that fill them in."""

    def __init__(self, fluid: Fluid, name: str) -> None:
        if len(name) > _LONGEST_NAME:
            raise ValueError(f"the name has {len(name)} characters; the C export takes at most {_LONGEST_NAME}")
        self.fluid, self.name, self.prefix = fluid, name, prefix_of(name)

    @property
    def fluid_in_words(self) -> str:
        fluid = self.fluid
        parts = ", ".join(f"{c} {x:.9g}" for c, x in zip(fluid.components, fluid.fractions, strict=True))
        return f"{parts} by {fluid.basis}. Units are mass-based SI; the reference state is {fluid.reference}"

    def fill(self, template: str, **values: object) -> str:
        """In a template, `${p}` is the prefix and `${P}` the prefix in capitals."""
        name = string_literal(self.name)
        common = {"p": self.prefix, "P": self.prefix.upper(), "name": name}
        common["strict_math"] = (KERNEL_FOLDER / "math" / "strict_math.h").read_text(encoding="utf-8").rstrip()
        common["banner"] = f"{name}, exported by hfctab {__version__}. Do not edit: export it again."
        return Template((_TEMPLATES / f"{template}.in").read_text(encoding="utf-8")).substitute(common, **values)

    def shared_parts(self, real: type[np.floating[Any]], statuses: Iterable[str]) -> dict[str, str]:
        """What both profiles say alike: the fluid, its constants, the phases and the statuses."""
        fluid, capitals = self.fluid, self.prefix.upper()
        meanings = {f"{capitals}_{status}": EXPORTED_STATUSES[status] for status in statuses}
        declarations = self.fill(
            "shared.h",
            molar_mass=literal(real(fluid.molar_mass)),
            **{f"critical_{key}": literal(real(value)) for key, value in fluid.critical._asdict().items()},
            phases=", ".join(f"{capitals}_{phase} = {getattr(HFC, phase)}" for phase in PHASES),
            failed=HFC.FAILED,
            statuses=commented({f"{status} = {code},": text for status, (code, text) in meanings.items()}),
        )
        cases = "\n".join(f'    case {status}: return "{text}";' for status, (_, text) in meanings.items())
        return {
            "fluid": self.fluid_in_words,
            "declarations": declarations.rstrip(),
            "message": self.fill("message.c", cases=cases).rstrip(),
        }
