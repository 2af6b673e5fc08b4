"""Building tables from the full equation of state, with dask."""

from hfctab.builders._build import build
from hfctab.builders._recipe import Recipe

__all__ = ["Recipe", "build"]
