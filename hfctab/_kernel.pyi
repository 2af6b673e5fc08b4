"""The compiled kernel's binding, whose sources are in kernel/python. Import it through hfctab._base.kernel."""

from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Struct = NDArray[np.void]
_Notes = tuple[bool, _Struct, _Struct]  # These are whether they are recalled, the places and the solutions.

class Engine:
    def _bind(
        self,
        *,
        model: _Struct,
        transport: _Struct | None,
        guide: _Floats,
        guide_degree: int,
        zones: NDArray[np.void],
        z: _Floats | None,
        mass_basis: bool,
        h_shift: float,
        s_shift: float,
        table: dict[str, NDArray[Any]] | None,
        mixture_table: dict[str, NDArray[Any]] | None,
        is_table_only: bool,
    ) -> None: ...
    def state(self, *, errors: str = "raise", phase: str | None = None, **inputs: Any) -> Any: ...

class Point:
    @property
    def _imposed(self) -> int: ...
    @property
    def _engine(self) -> Any: ...
    @property
    def _pair(self) -> int: ...
    @property
    def _inputs(self) -> tuple[float, ...]: ...

class Function:
    def __new__(
        cls,
        *,
        engine: Engine,
        pair: int,
        is_swapped: bool,  # The caller gives the inputs in the other order than the pair's.
        outputs: tuple[int, ...],
        raises: bool,
        is_bare: bool,  # The one output is returned without a tuple.
        is_flat: bool,  # Each code is a result of its own, and is not part of an array over the components.
        general: object,  # This is the Python half, which takes every call that is not plain.
        imposed: int = 0,  # This is the code of an imposed phase.
    ) -> Function: ...
    def __call__(self, *inputs: Any, out: Any = None, threads: int = 1) -> Any: ...
    @overload
    def _run(
        self, count: int, inputs: tuple[_Floats, ...], outputs: tuple[_Floats, ...], /
    ) -> tuple[int, int, int]: ...
    @overload
    def _run(
        self, count: int, inputs: tuple[_Floats, ...], outputs: tuple[_Floats, ...], notes: _Notes, /
    ) -> tuple[int, int, int, int]: ...
    @property
    def _notes_places(self) -> bool: ...
    @property
    def inputs(self) -> tuple[str, str]: ...
    @property
    def outputs(self) -> tuple[str, ...]: ...
    @property
    def native(self) -> tuple[Any, int]: ...
    @property
    def _addresses(self) -> tuple[int, int]: ...

def paths() -> tuple[str, ...]: ...
def use_path(name: str, /) -> str: ...
def definitions() -> dict[str, list[tuple[Any, ...]]]: ...
def set_names(
    *, output_codes: dict[str, int], phases: tuple[Any, ...], sources: tuple[Any, ...], point_type: type
) -> None: ...
def envelopes(model: _Struct, z: _Floats, /) -> Any: ...
def margins(model: _Struct, rows: _Floats, zones: _Struct, misfit: _Floats, /) -> None: ...
def guide_rows(rows: _Floats, zones: _Struct, positions: _Floats, /) -> _Floats: ...
def critical_point(model: _Struct, z: _Floats, rows: _Floats, zones: _Struct, /) -> tuple[float, float, float]: ...
def residuals(model: _Struct, delta: _Floats, tau: _Floats, /) -> _Floats: ...
def ideal_gas(model: _Struct, T: _Floats, /) -> _Floats: ...
