"""Recognising the objects of pandas and xarray, and matching their values by label.

Neither library is imported unless the caller has passed one of its objects.
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab._base.arrays import real_array
from hfctab._base.errors import PropertyError


def is_a(value: Any, module: str, *classes: str) -> bool:
    """Whether a value is of one of a module's classes. It cannot be, if that module has never been imported."""
    if module not in sys.modules:
        return False
    return isinstance(value, tuple(getattr(sys.modules[module], name, ()) for name in classes))


def is_xarray(value: Any) -> bool:
    return is_a(value, "xarray", "DataArray")


def is_pandas(value: Any) -> bool:
    return is_a(value, "pandas", "Series", "DataFrame")


def pandas_numbers(name: str, value: Any) -> NDArray[Any]:
    """The numbers of a Series or DataFrame, with NaN for what is missing."""
    dtypes = [value.dtype] if value.ndim == 1 else value.dtypes
    if all(dtype.kind in "fiu" for dtype in dtypes):
        return value.to_numpy(float, na_value=np.nan)
    return real_array(name, value.to_numpy())


def without_pandas(values: Mapping[str, Any]) -> tuple[dict[str, Any], Any]:
    """Turns each pandas object into an array whose rows are in the order of the first one's index.

    That index is the second result. It is None if there is no pandas object.
    """
    tables = {name: value for name, value in values.items() if is_pandas(value)}
    if not tables:
        return dict(values), None
    if any(map(is_xarray, values.values())):
        raise TypeError("pandas rows cannot be matched to a DataArray's dimensions; convert them with to_xarray()")
    index = next(iter(tables.values())).index
    return {
        **values,
        **{name: pandas_numbers(name, _in_order_of(index, table)) for name, table in tables.items()},
    }, index


def _in_order_of(index: Any, table: Any) -> Any:
    if table.index.equals(index):
        return table
    if not (index.is_unique and len(table) == len(index) and index.isin(table.index).all()):
        raise PropertyError("the inputs' indexes hold different labels; align them first")
    return table.reindex(index)


def matched_by_label(**values: Any) -> dict[str, Any]:
    """Replaces the labelled values with plain arrays, in which the same label has the same position.

    Rows come in the order of the first pandas object, and dimensions in the order in which the DataArrays name them.
    """
    plain, _ = without_pandas(values)
    labelled = {name: value for name, value in plain.items() if is_xarray(value)}
    if not labelled:
        return plain
    import xarray as xr

    broadcast = xr.broadcast(*xr.align(*labelled.values(), join="exact"))
    return plain | {name: array.to_numpy() for name, array in zip(labelled, broadcast, strict=True)}
