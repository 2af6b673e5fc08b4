"""Calling the C body of Modelica media, as a tool does: included into the tool's own code."""

import ctypes
from pathlib import Path

import numpy as np
from export_c_programs import compile_c

from hfctab._base.names import CODES, PAIRS
from hfctab.export._medium.constants import BY_FIRST, BY_SECOND

_HOST = """
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A tool has names of its own, which a medium must leave alone. */
#define INLINE tool_inline
#define UNDEFINED tool_undefined
typedef int block, solution, composition;
int model, table, flash, clamp, guide;
{includes}
char warnings[4096], errors[4096];
#define KEEP(messages, kind) \\
    va_list arguments; \\
    if (strlen(messages) > 3000) return; \\
    strcat(messages, kind); \\
    va_start(arguments, format); \\
    vsprintf(messages + strlen(messages), format, arguments); \\
    va_end(arguments)
void ModelicaFormatWarning(const char *format, ...) {{ KEEP(warnings, "warning: "); }}
void ModelicaFormatError(const char *format, ...) {{ KEEP(errors, "error: "); }}
"""
_LOOP = """
void loop_{prefix}(int pair, int n, const double *a, const double *b, int quantity, int phase, double *out) {{
    for (int i = 0; i < n; i++) out[i] = {prefix}_look_up(pair, a[i], b[i], quantity, phase);
}}
"""


class Bodies:
    """The media of some exported folders, each included twice into one file."""

    def __init__(self, folders, build_folder, *flags):
        files = [next(folder.glob("Resources/Include/*.c")) for folder in folders]
        includes = "".join(f'#include "{file}"\n' for file in 2 * files)
        loops = "".join(_LOOP.format(prefix=file.stem.removesuffix("_medium")) for file in files)
        (build_folder / "host.c").write_text(_HOST.format(includes=includes) + loops)
        utilities = Path(__file__).parents[1] / "data/modelica"
        compile_c(*flags, "-shared", "-fPIC", f"-I{utilities}", "host.c", "-lm", "-o", "host.so", cwd=build_folder)
        self._library = ctypes.CDLL(str(build_folder / "host.so"))

    def _text(self, name):
        return ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(self._library, name))).decode()

    @property
    def warnings(self):
        return self._text("warnings")

    def take_errors(self):
        """The errors since the last call."""
        errors = self._text("errors")
        ctypes.c_char.in_dll(self._library, "errors").value = b"\0"
        return errors

    def look_up(self, medium, quantity, phase=0, order=(0, 0), **inputs):
        """`order` says how often the quantity is differentiated by the first and by the second input."""
        a, b = (np.array(values, float, order="C") for values in np.broadcast_arrays(*inputs.values()))
        out, pair = np.zeros(a.shape), PAIRS.index(tuple(inputs))
        code = CODES[quantity] + order[0] * BY_FIRST + order[1] * BY_SECOND
        self._library[f"loop_{medium.lower()}"](pair, a.size, a.ctypes, b.ctypes, code, phase, out.ctypes)
        return out
