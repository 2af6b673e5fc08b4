"""Solubility, density and viscosity of 35 refrigerant-oil pairs, as measured by Henderson (1994)."""

from hfctab.lubricant._catalog import Pair
from hfctab.lubricant._solution import LubricantWarning, MeasuredRange, Solution, SolutionState, pairs

__all__ = ["LubricantWarning", "MeasuredRange", "Pair", "Solution", "SolutionState", "pairs"]
