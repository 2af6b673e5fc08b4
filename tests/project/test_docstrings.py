"""Every public function and class says what it is, and names each of its parameters."""

import importlib
import inspect
import re

import pytest

PUBLIC_MODULES = (
    "",
    ".builders",
    ".compat",
    ".compat.tespy",
    ".compat.casadi",
    ".correlations",
    ".export",
    ".lubricant",
    ".plot",
)


def public_members(module):
    """Each public function and class of a module, and each method and property that hfctab gives those classes."""
    for name in module.__all__:
        member = getattr(module, name)
        if callable(member):
            yield name, member
        for owner in getattr(member, "__mro__", ()):
            for attribute in vars(owner) if owner.__module__.startswith("hfctab") else ():
                part = getattr(member, attribute, None)
                if not attribute.startswith("_") and (inspect.isroutine(part) or isinstance(part, property)):
                    yield f"{name}.{attribute}", part


def parameters_of(member):
    """A record, an enum or a result is not made by the user, so only classes with their own `Args` list parameters."""
    if isinstance(member, property) or (inspect.isclass(member) and "Args:" not in member.__doc__):
        return []
    try:
        return [name for name in inspect.signature(member).parameters if name != "self"]
    except ValueError:  # A compiled class has no signature.
        return []


@pytest.mark.parametrize("suffix", PUBLIC_MODULES)
def test_public_docstrings(suffix):
    if suffix.endswith(("tespy", "casadi")):
        pytest.importorskip(suffix.split(".")[-1])
    members = dict(public_members(importlib.import_module(f"hfctab{suffix}")))
    assert members
    for name, member in members.items():
        assert member.__doc__, name
        assert [p for p in parameters_of(member) if not re.search(rf"\b{p}\b", member.__doc__)] == [], name
