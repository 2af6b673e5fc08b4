"""Fast, certified properties of HFC refrigerants and their blends."""

from hfctab._errors import PropertyError, TableError

__all__ = ["PropertyError", "TableError"]
