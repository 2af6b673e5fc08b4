"""What Fluid and Mixture share: the methods `state` and `function`, the exact route, equality and pickling."""

import io
from abc import abstractmethod
from collections.abc import Callable, Sequence
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, Self, overload

from numpy.typing import NDArray

from hfctab._api.array_state import ArrayState
from hfctab._api.core import Core, takes_fractions
from hfctab._api.function import bind
from hfctab._api.state import State
from hfctab._base.arrays import Floats
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import Function
from hfctab._base.names import Phase
from hfctab._tables.stored import StoredTable

_Numbers = float | Sequence[float] | NDArray[Any]

# Fractions that agree to this many decimals differ only by the rounding of their sum.
_FRACTION_DIGITS = 13


class Medium(Core):
    """A fluid or a mixture. Its method `state` is the kernel's own, in kernel/python/point.c."""

    __slots__ = ("_exact_twin", "_file", "_is_exact")
    _is_exact: bool
    _exact_twin: Self | None  # It is made on first use.
    _file: Callable[[], bytes] | None  # It gives the user's table, if the medium cannot be made without it.

    def _set_origin(self, stored: StoredTable | None, is_exact: bool) -> None:
        self._is_exact = is_exact
        self._exact_twin = None
        self._file = stored.image if stored else None

    @property
    def exact(self) -> Self:
        """The same fluid or mixture, but never answered from a table."""
        if self._is_exact:
            return self
        if self._exact_twin is None:
            twin = self._without_tables()
            # A file's own coefficients hold on the exact route too.
            twin._file = self._file if self._internals.model.own else None
            self._exact_twin = twin
        return self._exact_twin

    if TYPE_CHECKING:
        # Numbers give a state of numbers, and arrays a state of arrays. Labelled inputs keep their own kind.
        @overload
        def state(
            self,
            *,
            p: float = ...,
            T: float = ...,
            h: float = ...,
            s: float = ...,
            rho: float = ...,
            u: float = ...,
            q: float = ...,
            x: Sequence[float] = ...,
            errors: str = ...,
            phase: str | Phase | None = ...,
        ) -> State[float]: ...

        @overload
        def state(
            self,
            *,
            p: _Numbers = ...,
            T: _Numbers = ...,
            h: _Numbers = ...,
            s: _Numbers = ...,
            rho: _Numbers = ...,
            u: _Numbers = ...,
            q: _Numbers = ...,
            x: Sequence[Any] = ...,
            errors: str = ...,
            phase: str | Phase | None = ...,
        ) -> State[Floats]: ...

        @overload
        def state(self, **inputs: Any) -> State[Any]: ...

        def state(self, **inputs: Any) -> State[Any]: ...

    def function(
        self, inputs: Sequence[str], outputs: str | Sequence[str], *, errors: str = "raise", phase: str | None = None
    ) -> Function:
        """Binds an input pair and outputs once, for inner loops: `f = fluid.function(("p", "h"), ("T", "rho"))`.

        Args:
            inputs: The two names of an input pair, in the order in which the function is to take them.
            outputs: The names of the outputs, or one name for a function that returns one value and not a tuple.
            errors: What an impossible state does. With "raise" it raises, and with "nan" its outputs are NaN.
            phase: "liquid" or "vapor", with p and T alone. Each state is then of that phase, as for `state`.

        Returns:
            A Function of numbers or arrays in mass-based SI units. A Mixture's takes the fractions x last.

        Raises:
            PropertyError: The inputs are no input pair, or an output is unknown.
        """
        return bind(self, inputs, outputs, errors, phase)

    def _general_state(self, *positional: Any, errors: str = "raise", phase: str | None = None, **inputs: Any) -> State:
        """Takes every call of `state` that is not of plain numbers which give a possible state."""
        if positional:
            raise TypeError("state takes its inputs by name, as in state(p=1.2e6, h=4.3e5)")
        if takes_fractions(self):
            if "x" not in inputs:
                raise PropertyError(f"a Mixture needs x, the {self.basis} fractions of {', '.join(self.components)}")
            # A function takes the fractions last.
            inputs["x"] = inputs.pop("x")
        elif "x" in inputs:
            raise PropertyError("a Fluid has a fixed composition: the vapour fraction is q, and a Mixture takes x")
        return ArrayState.solved(self, inputs, errors, phase)

    def __eq__(self, other: object) -> bool:
        """Two are equal if they give the same answers: they are one substance, on one reference state and one table."""
        if not isinstance(other, Medium):
            return NotImplemented
        return self is other or (self._substance() == other._substance() and self._route() == other._route())

    def __hash__(self) -> int:
        return hash(self._substance())

    def _substance(self) -> tuple[Any, ...]:
        """What the inputs and the outputs mean. The order of the components counts, since outputs follow it."""
        composition = self._internals.composition
        fractions = composition and tuple(round(fraction, _FRACTION_DIGITS) for fraction in composition.fractions)
        return self.components, self.basis, fractions, getattr(self, "reference", "components")

    def _route(self) -> tuple[Any, ...]:
        """What else decides the answers, which is the recipe of the table, if there is one, and the model."""
        internals = self._internals
        stored = internals.table or internals.mixture_table
        choices = {key: value for key, value in stored.choices.items() if key != "name"} if stored else {}
        return type(stored), choices, internals.model

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds only a public constructor and plain values, so that it outlives any change inside hfctab."""
        internals = self._internals
        stored = internals.table or internals.mixture_table
        is_plain = not internals.model.own and (stored is None or stored.is_shipped)
        if internals.model.overreach or not (is_plain or self._file):
            raise TypeError(f"{self!r} holds data that no public constructor takes, so it cannot be pickled")
        make = self._public_constructor(io.BytesIO(self._file()) if self._file else None)
        return (getattr, (make(), "exact")) if self._is_exact else (make, ())

    @abstractmethod
    def _without_tables(self) -> Self:
        """A new medium like this one that has no table."""

    @abstractmethod
    def _public_constructor(self, file: io.BytesIO | None) -> Callable[[], Any]:
        """The call that makes this medium with its tables, from a table file if one is given."""


def refuse_table_file(argument: object, kind: str) -> None:
    """Points to `open` if the constructor of a Fluid or a Mixture is given the path of a table."""
    if isinstance(argument, PathLike) or (isinstance(argument, str) and argument.lower().endswith((".nc", ".h5"))):
        # The error is of the class that such an argument would otherwise raise.
        error = PropertyError if isinstance(argument, str) and kind == "Fluid" else TypeError
        path = fspath(argument)
        raise error(f"{path!r} is the name of a file: open a table with {kind}.open({path!r})")
