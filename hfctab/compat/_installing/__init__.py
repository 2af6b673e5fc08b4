"""Putting hfctab under programs that import CoolProp, by replacing members of CoolProp's own modules.

Each replacement answers hfctab's fluids itself, and hands all else to the original. A library keeps what it has
imported, so after `uninstall` a replacement hands on everything.

The other modules here import CoolProp, so this one imports them only when they are needed.
"""

from collections.abc import Iterable
from typing import Any

# This has each replaced member's module or class, its name and its original.
_replaced: list[tuple[Any, str, Any]] = []


def install(fluids: Iterable[str] | str | None = None) -> None:
    """Makes CoolProp answer hfctab's fluids from hfctab. Call it before importing any library that uses CoolProp.

    Water, air and every other fluid stay with CoolProp, and so does whatever hfctab lacks for its own fluids. TESPy
    gets hfctab's engine as its default for hfctab's fluids. A second call does nothing, until `uninstall` has been
    called.

    Args:
        fluids: The names of the only fluids that hfctab is to answer. A mixture counts if all its components do.

    Raises:
        PropertyError: One of the fluids is not hfctab's.
        ImportError: CoolProp is not installed.
    """
    if _replaced:
        return
    try:
        import CoolProp
    except ImportError as error:
        raise ImportError("install() needs CoolProp; without it, use `import hfctab.compat as CP`") from error
    from hfctab.compat._installing import adopting, choice, functions, setters, state, tespy_default

    setters.forget_findings()
    choice.choose([fluids] if isinstance(fluids, str) else fluids)
    adopting.adopt_all()
    replacements = {"AbstractState": state.AbstractState, **functions.REPLACEMENTS, **setters.REPLACEMENTS}
    for name, replacement in replacements.items():
        for module in (CoolProp, CoolProp.CoolProp):
            if hasattr(module, name):
                _replace(module, name, replacement)
    if expression := getattr(CoolProp.CoolProp, "Expression", None):
        _replace(expression, "evaluate", state.taking_a_state(expression.evaluate))
    tespy_default.switch_on()


def _replace(owner: Any, name: str, replacement: Any) -> None:
    _replaced.append((owner, name, getattr(owner, name)))
    setattr(owner, name, replacement)


def uninstall() -> None:
    """Undoes `install`. A state or a TESPy network that already exists keeps its source of properties."""
    if not _replaced:
        return
    from hfctab.compat._installing import adopting, choice, setters, tespy_default

    with setters.changing_coolprop():
        choice.choose([])
        adopting.forget_adopted()
    tespy_default.switch_off()
    while _replaced:
        setattr(*_replaced.pop())
