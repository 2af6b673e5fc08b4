"""What the two kinds of table share: where they ship, and how they are opened and pickled."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from os import PathLike, fspath
from pathlib import Path
from typing import Any, ClassVar, Self, cast

import numpy as np

from hfctab._container import Contents, installed_contents, read_contents, read_image
from hfctab._errors import TableError
from hfctab._model import Model

MAX_CELLS = 4000  # along one axis


class OtherKindError(TableError):
    """A mixture's table was opened as a fluid's, or the reverse."""


@cache
def shipped_folder() -> Path:
    from importlib.util import find_spec

    spec = find_spec("hfctab.tables")  # an editable install keeps it outside the package's own folder
    places = [Path(__file__).parent / "tables", *map(Path, (spec and spec.submodule_search_locations) or ())]
    return next((place for place in places if place.is_dir()), places[0])


def model_hash(description: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()


@contextmanager
def _blaming(path: str | PathLike[str]) -> Iterator[None]:
    """Turns whatever a file's content makes go wrong into a TableError that names the file."""
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except TableError as error:
        raise type(error)(f"cannot use the table {fspath(path)}: {error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        raise TableError(f"cannot use the table {fspath(path)}: its description is not sound ({error!r})") from None


class StoredTable:
    kind: ClassVar[str]
    _source: bytes | str  # the file's bytes, so that a pickle can carry it to another machine; or its shipped name

    def __init__(self, contents: Contents) -> None:
        self.description = contents.description
        if (kind := self.description["kind"]) != self.kind:
            raise OtherKindError(f"it is the table of a {kind}, which {str(kind).capitalize()}.open reads")

    def _stored_model(self, components: tuple[str, ...]) -> Model:
        """Its transport coefficients are the file's own, so that the table and the exact solver always agree."""
        if model_hash(Model(components).description()) != model_hash(self.description["model"]):
            raise TableError(
                "it was built from other coefficients than this hfctab's equation of state; build it again"
            )
        return Model(components).with_transport(self.description["transport"])

    @classmethod
    def open(cls, path: str | PathLike[str]) -> Self:
        with _blaming(path):
            return _from_image(cast("type", cls), read_image(path))

    @classmethod
    def shipped(cls, name: str) -> Self:
        return _shipped(cast("type", cls), name)

    def __reduce__(self) -> tuple[Any, ...]:
        return _shipped if isinstance(self._source, str) else _from_image, (type(self), self._source)


@lru_cache(maxsize=4)
def _from_image(kind: Any, image: bytes) -> Any:
    table = kind(read_contents(image))
    table._source = image
    return table


@cache
def _shipped(kind: Any, name: str) -> Any:
    path = shipped_folder() / f"{name}.nc"
    with _blaming(path), installed_contents(path) as contents:
        table = kind(contents)
    table._source = name
    return table
