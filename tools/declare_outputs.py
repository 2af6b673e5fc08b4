"""Writes hfctab/_api/declared_outputs.py from the kernel's lists: `make generated`.

Editors and type checkers read only source, so the outputs must be spelt out for them.
"""

from pathlib import Path

from hfctab._base.names import DERIVATIVES, INTEGER_OUTPUTS, NAMED_OUTPUTS, PER_COMPONENT
from hfctab._base.si_units import output_sentence

TARGET = Path(__file__).parents[1] / "hfctab/_api/declared_outputs.py"

_HEAD = '''"""The outputs as attributes. tools/declare_outputs.py writes this file from kernel/codes.h."""

from typing import TYPE_CHECKING, Any

from hfctab._api.outputs import HoldsValues, Value
from hfctab._base.names import Phase, Source

if TYPE_CHECKING:
    from hfctab._api.outputs import Member


class Outputs(HoldsValues[Value]):
    """The base of State that declares its attributes."""

    __slots__ = ()

'''


def _type_of(name: str) -> str:
    if name in INTEGER_OUTPUTS:
        return f'"Member[{INTEGER_OUTPUTS[name].__name__}]"'
    return "Any" if name in PER_COMPONENT else "Value"


def declarations() -> str:
    named = [f'    {name}: {_type_of(name)}\n    """{output_sentence(name)}"""\n' for name in NAMED_OUTPUTS]
    derivatives = [f"    {name}: Value\n" for name in DERIVATIVES]
    return "".join([_HEAD, *named, "\n    # The derivative of a by b at constant c is named da_db_c.\n", *derivatives])


if __name__ == "__main__":
    TARGET.write_text(declarations(), encoding="utf-8", newline="\n")
