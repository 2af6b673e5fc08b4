"""CoolProp's own functions, classes and constants. Importing this module takes hold of them, before any is replaced."""

from types import SimpleNamespace

from CoolProp import CoolProp as _module

coolprop = SimpleNamespace(**vars(_module))
