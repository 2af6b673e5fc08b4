"""The exceptions that users catch."""


class PropertyError(ValueError):
    """A state, fluid or composition that the model cannot answer for."""

    __module__ = "hfctab"


class TableError(PropertyError):
    """A table file that is cut short, altered, foreign or of a newer format."""

    __module__ = "hfctab"
