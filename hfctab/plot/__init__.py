"""Charts on a matplotlib axis."""

from hfctab.plot._daniel import daniel_chart

__all__ = ["daniel_chart"]
