"""The types of the outputs that declared_outputs.py declares for editors and type checkers."""

from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

# An output is a float for a single state, and an array for an array of states.
Value = TypeVar("Value")


class HoldsValues(Generic[Value]):
    """Tells a type checker whether a state holds floats or arrays."""

    __slots__ = ()


if TYPE_CHECKING:
    _Enum = TypeVar("_Enum")

    class Member(Generic[_Enum]):
        """An output that is a member of an enum for a single state, and an array of their values otherwise.

        No state holds None, so only one of unknown kind fits the first overload.
        """

        @overload
        def __get__(self, state: HoldsValues[None], owner: Any) -> Any: ...
        @overload
        def __get__(self, state: HoldsValues[float], owner: Any) -> _Enum: ...
        @overload
        def __get__(self, state: HoldsValues[NDArray[np.float64]], owner: Any) -> NDArray[np.int8]: ...
        def __get__(self, state: Any, owner: Any) -> Any: ...
