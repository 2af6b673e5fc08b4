"""What the two kinds of table share: how a file is opened, and which model goes with it."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from os import PathLike, fspath
from typing import Any, BinaryIO, ClassVar, Self

import numpy as np

from hfctab._base.errors import PropertyError, TableError
from hfctab._base.structs import is_finite
from hfctab._eos.description import canonical_form, describe
from hfctab._eos.model import Model
from hfctab._tables.container import Contents, read_contents, read_image

# No axis of a sound file has more cells than this.
MAX_CELLS = 4000

TableFile = str | PathLike[str] | BinaryIO


class OtherKindError(TableError):
    """A mixture's table was opened as a fluid's, or the reverse."""


@contextmanager
def blaming(file: TableFile) -> Iterator[None]:
    """Turns whatever a file's content makes go wrong into a TableError that names the file."""
    name = fspath(file) if isinstance(file, str | bytes | PathLike) else getattr(file, "name", "in memory")
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except TableError as error:
        raise type(error)(f"cannot use the table {name}: {error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        raise TableError(f"cannot use the table {name}: its description is not sound ({error!r})") from None


def is_cell_count(cells: Any) -> bool:
    return type(cells) is int and 1 <= cells <= MAX_CELLS


class StoredTable:
    """The base of FluidTable and MixtureTable."""

    kind: ClassVar[str]

    # It gives the bytes of a user's table as a file, so that a pickle can carry it to another machine.
    image: Callable[[], bytes] | None = None
    is_shipped = False

    def __init__(self, contents: Contents) -> None:
        self.description = contents.description
        if (kind := self.description["kind"]) != self.kind:
            raise OtherKindError(f"it is the table of a {kind}, which {str(kind).capitalize()}.open reads")

    @classmethod
    def open(cls, file: TableFile) -> Self:
        """Reads a user's file. One that is not sound raises TableError."""
        with blaming(file):
            return table_from_image(cls, read_image(file))  # type: ignore[arg-type]

    @property
    def tolerance(self) -> float:
        """What the table promises in T and rho."""
        return float(self.description["recipe"]["tolerance"])

    @property
    def choices(self) -> dict[str, Any]:
        """The keys of its recipe, but for those that say what it is a table of."""
        return {key: value for key, value in self.description["recipe"].items() if key not in ("fluid", "basis")}

    def _stored_model(self, components: tuple[str, ...]) -> Model:
        """The model that answers where the table does not, which is the one that the table was built from.

        That is the model of the data files, unless a coefficient has been corrected or fitted again since.
        """
        stored = {key: self.description[key] for key in ("model", "transport")}
        with suppress(PropertyError):
            today = Model(components)
            if _is_described(today, stored["model"]) and today.transport_coefficients == stored["transport"]:
                return today
        own = Model(components, own=json.dumps(stored))
        if not _is_described(own, stored["model"]):
            raise TableError("its equation of state has terms that this hfctab cannot evaluate")
        if own.transport_struct is not None and not is_finite(own.transport_struct):
            raise TableError("its transport coefficients are not finite")
        return own


def _is_described(model: Model, description: dict[str, Any]) -> bool:
    return canonical_form(describe(model)) == canonical_form(description)


@lru_cache(maxsize=4)
def table_from_image(kind: type[StoredTable], image: bytes) -> Any:
    """The table in a file's bytes. A dask worker gets the same bytes with each chunk, and so reads them only once."""
    table = kind(read_contents(image))
    table.image = lambda: image
    return table
