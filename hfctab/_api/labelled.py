"""xarray, dask and pandas inputs: their labels, and dask's laziness, carry over to the outputs.

None of the three is imported unless the caller has passed one of its objects.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from hfctab._api.array_call import ArrayCall
from hfctab._base.arrays import output_dtype
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import Function
from hfctab._base.labels import is_a, is_pandas, is_xarray, pandas_numbers, without_pandas
from hfctab._base.names import PER_COMPONENT
from hfctab._base.si_units import cf_unit

COMPONENT = "component"


def is_lazy(value: Any) -> bool:
    return is_a(value.data if is_xarray(value) else value, "dask.array", "Array")


def is_labelled(value: Any) -> bool:
    return not isinstance(value, float | np.ndarray) and (is_xarray(value) or is_pandas(value) or is_lazy(value))


def picked(values: Any, key: Any, per_component: bool = False) -> Any:
    """Some points of an array of any kind, chosen by position. A last axis of components stays whole."""
    if is_pandas(values):
        return values.iloc[key.to_numpy() if is_pandas(key) else key]
    if per_component and not isinstance(key, dict):
        return values[(*key, slice(None)) if isinstance(key, tuple) else (key, slice(None))]
    return values[key]


def of_component(values: Any, component: int) -> Any:
    """One component's part of an output per component, of any kind of array."""
    if is_pandas(values):
        return values.iloc[:, component]
    return values.isel({COMPONENT: component}, drop=True) if is_xarray(values) else values[..., component]


def _on_chunks(function: Function, threads: int, *chunks: Any) -> Any:
    """Answers plain arrays in the form that xarray and dask expect of a generalised ufunc."""
    results = _listed(function(*chunks, threads=threads))
    arrays: list[Any] = [
        np.asarray(result, output_dtype(name)) for name, result in zip(function.outputs, results, strict=True)
    ]
    return tuple(arrays) if len(arrays) > 1 else arrays[0]


def _listed(results: Any) -> list[Any]:
    return list(results) if isinstance(results, tuple) else [results]


def _in_order(call: ArrayCall, labels: Any) -> list[str] | None:
    """The order in which to select from x if its labels are names, or None if it goes by position."""
    components = call.source.components
    if not any(isinstance(label, str) for label in labels):
        return None
    if sorted(map(str, labels)) != sorted(components):
        raise PropertyError(
            f"x is labelled {', '.join(map(str, labels))}, but the components are {', '.join(components)}"
        )
    return list(components)


def _component_axis(x: Any, components: list[str]) -> Any:
    """The dimension called "component", or else the one labelled with their names, or else the last."""
    if COMPONENT in x.dims or not x.dims:
        return COMPONENT
    named = [dim for dim in x.dims if dim in x.indexes and x.indexes[dim].isin(components).any()]
    return (named or x.dims)[-1]


def _fractions_as_xarray(call: ArrayCall, x: Any) -> Any:
    """x with the dimension "component", in the order of the components and without labels."""
    import xarray as xr

    if not is_xarray(x):
        if np.ndim(x) != 1:
            raise PropertyError("beside DataArray inputs, x must be one composition or a DataArray")
        x = xr.DataArray(x, dims=COMPONENT)
    axis = _component_axis(x, list(call.source.components))
    call.check_fraction_shape(x.transpose(..., axis, missing_dims="ignore").shape)
    order = _in_order(call, x[axis].values.tolist())
    x = (x.sel({axis: order}) if order else x).drop_vars(axis, errors="ignore")
    return x if axis == COMPONENT else x.rename({axis: COMPONENT})


def _apply_xarray(call: ArrayCall, values: list[Any], threads: int) -> list[Any]:
    import xarray as xr

    components = list(call.source.components)
    if call.takes_fractions:
        values[-1] = _fractions_as_xarray(call, values[-1])
    sizes = {COMPONENT: len(components)} if any(name in PER_COMPONENT for name in call.outputs) else {}
    results = xr.apply_ufunc(
        partial(_on_chunks, call.on_plain_arrays, threads),
        *values,
        input_core_dims=[[COMPONENT] if name == "x" else [] for name in call.arguments],
        output_core_dims=[[COMPONENT] if name in PER_COMPONENT else [] for name in call.outputs],
        keep_attrs="drop_conflicts",  # The coordinates keep their attributes. Each output's own are replaced below.
        dask="parallelized",
        output_dtypes=[output_dtype(name) for name in call.outputs],
        dask_gufunc_kwargs={"output_sizes": sizes, "allow_rechunk": True},
    )
    named = []
    for name, result in zip(call.outputs, _listed(results), strict=True):
        result = result.rename(name)
        result.attrs = {"units": cf_unit(name)}
        named.append(result.assign_coords({COMPONENT: components}) if name in PER_COMPONENT else result)
    return named


def _apply_dask(call: ArrayCall, values: list[Any], threads: int) -> list[Any]:
    import dask.array as da

    if call.takes_fractions:
        call.check_fraction_shape(np.shape(values[-1]))
    taken = ",".join("(n)" if name == "x" else "()" for name in call.arguments)
    given = ",".join("(n)" if name in PER_COMPONENT else "()" for name in call.outputs)
    dtypes = [output_dtype(name) for name in call.outputs]
    results = da.apply_gufunc(
        partial(_on_chunks, call.on_plain_arrays, threads),
        f"{taken}->{given}",
        *values,
        output_dtypes=dtypes if len(dtypes) > 1 else dtypes[0],
        output_sizes={"n": len(call.source.components)},
        allow_rechunk=True,
    )
    return _listed(results)


def _without_pandas(call: ArrayCall, values: list[Any]) -> tuple[list[Any], Any]:
    """The values as arrays, with rows and components matched by label, and the rows' index if there is one."""
    if call.takes_fractions and is_pandas(x := values[-1]):
        order = _in_order(call, x.keys())
        x = x[order] if order else x
        values[-1] = x if x.ndim == 2 else pandas_numbers("x", x)
    if any(is_pandas(value) and value.ndim != 1 for value in values[:2]):
        raise TypeError("pass one column of a DataFrame as each input")
    plain, index = without_pandas(dict(zip(call.arguments, values, strict=True)))
    return list(plain.values()), index


def _apply_pandas(call: ArrayCall, values: list[Any], index: Any, threads: int) -> list[Any]:
    import pandas as pd

    for name, value in zip(call.arguments, values, strict=True):
        shape = np.shape(value)[:-1] if name == "x" else np.shape(value)
        if shape not in ((), (1,), (len(index),)):
            raise PropertyError(f"{name} has shape {np.shape(value)}, but the pandas inputs have {len(index)} rows")
    return [
        pd.DataFrame(result, index, call.source.components)
        if name in PER_COMPONENT
        else pd.Series(result, index, name=name)
        for name, result in zip(call.outputs, call.on_arrays(values, threads=threads), strict=True)
    ]


def apply(call: ArrayCall, given: Sequence[Any], threads: int) -> list[Any]:
    """Each output of a call, as the same kind of object as its labelled or lazy inputs."""
    values, index = _without_pandas(call, list(given))
    if any(map(is_xarray, values)):
        return _apply_xarray(call, values, threads)
    if any(map(is_lazy, values)):
        return _apply_dask(call, values, threads)
    return call.on_arrays(values, threads=threads) if index is None else _apply_pandas(call, values, index, threads)
