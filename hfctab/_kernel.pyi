from typing import Any

from hfctab._arrays import Floats
from hfctab._function import Native
from hfctab._state import State

class Engine:
    @property
    def _bound(self) -> tuple[Any, ...]: ...
    def _bind(
        self,
        model: Floats,
        guide: Floats,
        degree: int,
        z: Floats | None,
        mass_basis: bool,
        h_shift: float,
        s_shift: float,
        table: tuple[Any, ...],
        surfaces: tuple[Any, ...],
        /,
    ) -> None: ...
    def state(self, *, errors: str = "raise", **inputs: Any) -> State: ...

class Point:
    @property
    def _origin(self) -> tuple[Any, int, tuple[float, float], tuple[float, ...]]: ...

class Function:
    def __new__(
        cls,
        engine: Engine,
        pair: int,
        swapped: bool,
        outputs: tuple[int, ...],
        raises: bool,
        bare: bool,
        scalars: bool,
        general: object,
        /,
    ) -> Function: ...
    def __call__(self, *inputs: Any, out: Any = None, threads: int = 1) -> Any: ...
    def _run(self, count: int, inputs: tuple[Floats, ...], outputs: tuple[Floats, ...], /) -> tuple[int, int, int]: ...
    @property
    def inputs(self) -> tuple[str, str]: ...
    @property
    def outputs(self) -> tuple[str, ...]: ...
    @property
    def native(self) -> Native: ...
    @property
    def _addresses(self) -> tuple[int, int]: ...

def paths() -> tuple[str, ...]: ...
def use_path(name: str, /) -> str: ...
def set_names(
    outputs: dict[str, int], pairs: dict[int, int], phases: tuple[Any, ...], sources: tuple[Any, ...], point: type, /
) -> None: ...
def envelope_points(model: Floats, z: Floats, density_ratio: float, unknowns: Floats, rows: Floats, /) -> bool: ...
def helmholtz(model: Floats, delta: Floats, tau: Floats, /) -> Floats: ...
def ideal_gas(model: Floats, T: Floats, /) -> Floats: ...
