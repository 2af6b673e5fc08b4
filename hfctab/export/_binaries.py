"""Compiling the sources of an FMU or a Modelica medium into a shared library for each platform.

The package ziglang holds a C compiler for every platform. Without it, the machine's own compiler builds for itself.
"""

import importlib.util
import platform
import shutil
import struct
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from hfctab._base.spelling import suggestion
from hfctab.export._bounds import listed

_SUFFIXES = {"win64": ".dll", "linux64": ".so", "darwin64": ".dylib"}

# The old glibc and macOS let a library load on any system that is still in use. FMI 2.0 has one folder for both of
# Apple's processors, so that library holds both.
_ZIG_TARGETS = {
    "win64": ["x86_64-windows-gnu"],
    "linux64": ["x86_64-linux-gnu.2.17"],
    "darwin64": ["x86_64-macos.11.0", "aarch64-macos.11.0"],
}
_FLAGS = ["-std=c99", "-O2", "-shared", "-fPIC", "-fvisibility=hidden"]

# These describe a universal Mach-O file, each of whose libraries starts on a page of 2^14 bytes.
_UNIVERSAL_MAGIC = 0xCAFEBABE
_PAGE_BITS = 14


def _own_platform() -> str:
    return {"win32": "win64", "darwin": "darwin64"}.get(sys.platform, "linux64")


def _has_zig() -> bool:
    return importlib.util.find_spec("ziglang") is not None


def checked_platforms(added: Sequence[str], product: str) -> list[str]:
    """This machine's platform and the added ones. It raises ValueError if there is no compiler for one of them.

    `product` says in that message what was to be built, such as "an FMU".
    """
    platforms = list(dict.fromkeys([_own_platform(), *(str(name).lower() for name in listed(added))]))
    for name in platforms:
        if name not in _SUFFIXES:
            advice = suggestion(name, _SUFFIXES) or f"; choose from {', '.join(_SUFFIXES)}"
            raise ValueError(f"unknown platform {name!r}{advice}")
        if not (_has_zig() or (name == _own_platform() and shutil.which("cc"))):
            raise ValueError(
                f"{product} for {name} needs a C compiler, which hfctab's extra `fmu` brings: pip install ziglang"
            )
    return platforms


def build_library(
    target: str, stem: str, sources: list[Path], flags: Sequence[str] = (), *, stays_here: bool = False
) -> Path:
    """Builds the library of one platform beside the sources, and returns its path.

    One that `stays_here` on Linux is built by the machine's own compiler, whose code is a sixth faster than zig's.
    """
    library = sources[0].with_name(stem + _SUFFIXES[target])
    if not _has_zig() or (stays_here and target == "linux64" and shutil.which("cc")):
        _compile(["cc", *flags], sources, library)
        return library

    zig_targets = _ZIG_TARGETS[target]
    if target == _own_platform() == "linux64" and platform.machine() == "aarch64":
        zig_targets = ["aarch64-linux-gnu.2.17"]
    images = []
    for zig_target in zig_targets:
        _compile([sys.executable, "-m", "ziglang", "cc", "-target", zig_target, "-s", *flags], sources, library)
        images.append(library.read_bytes())
    if len(images) > 1:
        library.write_bytes(_universal(images))
    return library


def _compile(compiler: list[str], sources: list[Path], library: Path) -> None:
    command = [*compiler, *_FLAGS, *(source.name for source in sources), "-lm", "-o", library.name]
    done = subprocess.run(command, cwd=library.parent, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise OSError(f"the C compiler could not build {library.name}:\n{done.stderr.strip()}")


def _universal(images: list[bytes]) -> bytes:
    """Mach-O libraries as one file. Its big-endian header gives each one's processor, place, size and alignment."""
    page = 1 << _PAGE_BITS
    header, body = struct.pack(">II", _UNIVERSAL_MAGIC, len(images)), b""
    for image in images:
        body += bytes(-len(body) % page)
        _, processor, subtype = struct.unpack_from("<III", image)
        header += struct.pack(">IIIII", processor, subtype, page + len(body), len(image), _PAGE_BITS)
        body += image
    return header.ljust(page, b"\0") + body
