"""Recipes: what a table is built for. docs/building.md describes their TOML form."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from os import PathLike
from typing import Any, NamedTuple, cast

import numpy as np

from hfctab._api.fluid import exact_fluid
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import HFC
from hfctab._base.typed_values import likely_units, parse_value
from hfctab._eos.catalog import component_name
from hfctab._eos.composition import Composition
from hfctab._eos.description import describe
from hfctab._eos.guide import unresolved_pressures
from hfctab._eos.model import Model
from hfctab._tables.tolerances import DEFAULT_TOLERANCE
from hfctab.builders._recipe_file import reading_recipe

_LEAST_TOLERANCE = 1e-8
_GREATEST_TOLERANCE = 1e-3

# A name ends up in the comments, the strings and the file names of exports, so it has only signs that are safe there.
_NAME = re.compile(r"\w[\w .,+()/-]{0,39}")


class Domain(NamedTuple):
    """The range of a table, in K and Pa."""

    T_min: float
    T_max: float
    p_min: float
    p_max: float


_DEFAULT_DOMAIN = Domain(T_min=200.0, T_max=450.0, p_min=10e3, p_max=15e6)

# A fluid's domain must start below this share of the critical pressure, and span at least this ratio of pressures.
_HIGHEST_START = 0.9
_LEAST_PRESSURE_RATIO = 1.01

# A mixture's grids run from near the critical line down to T_min and p_min. Within these limits they have some length
# for every composition, and none of their nodes lies beyond the solver's reach.
_MIXTURE_HIGHEST_T_MIN = 320.0
_MIXTURE_LOWEST_P_MIN = 5e3
_MIXTURE_HIGHEST_P_MIN = 2e6


@dataclass(frozen=True)
class Recipe:
    """What a table is built for. What is left out takes the value of the shipped tables.

    A limit may also be text with a unit, such as "-40degC" or "40bar". The Recipe then holds its value in SI units.

    Args:
        fluid: A name, or a mapping of components to fractions. A list of components gives the table of all their
            compositions, for `Mixture.open`.
        basis: Whether the fractions are by "mass" or by "mole".
        T_min: The lowest temperature in K.
        T_max: The highest temperature in K.
        p_min: The lowest pressure in Pa. A fluid's table starts no lower than the bubble pressure at `T_min`.
        p_max: The highest pressure in Pa.
        tolerance: The relative error that is allowed in T and rho. The other outputs' tolerances scale with it.
        name: What the table's fluid is called, in place of its standard name or its fractions.

    Raises:
        PropertyError: The fluid is unknown, or the domain or the tolerance is out of range.
    """

    __module__ = "hfctab.builders"

    fluid: str | Mapping[str, float] | Sequence[str]
    basis: str | None = None
    T_min: float | str | None = None
    T_max: float | str | None = None
    p_min: float | str | None = None
    p_max: float | str | None = None
    tolerance: float = DEFAULT_TOLERANCE
    name: str | None = None

    def __post_init__(self) -> None:
        for name in (*Domain._fields, "tolerance"):
            value = _in_si(name, getattr(self, name))
            object.__setattr__(self, name, value)
            is_number = isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < math.inf
            if not is_number and (value is not None or name == "tolerance"):
                raise PropertyError(
                    f"{name} must be a positive number in SI units, not {value!r}{_unit_hint(name, value)}"
                )
        if not _LEAST_TOLERANCE <= self.tolerance <= _GREATEST_TOLERANCE:
            raise PropertyError(
                f"tolerance must lie between {_LEAST_TOLERANCE:g} and {_GREATEST_TOLERANCE:g}, not {self.tolerance:g}"
            )
        if self.name is not None:
            _check_name(self)
        try:
            domain_of(self)
        except PropertyError as error:
            hints = (_unit_hint(name, getattr(self, name)) for name in Domain._fields)
            raise PropertyError(f"{error}{next(filter(None, hints), '')}") from None

    @classmethod
    def read(cls, path: str | PathLike[str]) -> "Recipe":
        """Reads a recipe file, whose keys may be in any letter case.

        Args:
            path: The path of a TOML file.

        Returns:
            The Recipe.

        Raises:
            PropertyError: The file is not a sound recipe, or has a key that is unknown.
            OSError: The file cannot be read.
        """
        with reading_recipe(path) as arguments:
            return cls(**arguments)


@dataclass(frozen=True)
class OwnModelRecipe(Recipe):
    """The recipe of a fluid that was opened with its file's own model. `own` is that Model's."""

    own: str = ""


def _in_si(key: str, value: Any) -> Any:
    """A number, from one of NumPy's or from text with a unit. Anything else is left for the caller to refuse."""
    if isinstance(value, np.generic):
        return value.item()  # A file records the recipe as JSON, which takes only Python's own numbers.
    if type(value) is int and abs(value) > sys.float_info.max:
        raise PropertyError(f"{key} is too large a number")
    if not isinstance(value, str):
        return value
    try:
        # Rounding removes the dust of a change of unit, so that "-40degC" and 233.15 are one recipe.
        return float(f"{parse_value('fraction' if key == 'tolerance' else key, value):.14g}")
    except ValueError as error:
        raise PropertyError(f"{key} = {str(error).partition('=')[2]}") from None


def _unit_hint(key: str, value: Any) -> str:
    """A clause for a bare number that was probably meant in another unit."""
    labels = likely_units(key, value) if key != "tolerance" and type(value) in (int, float) else ()
    return f'; did you mean {key} = "{value:g}{labels[0]}"?' if labels else ""


def _check_name(recipe: Recipe) -> None:
    if is_mixture(recipe):
        raise PropertyError("a mixture is named by its components, so its recipe takes no name")
    if not isinstance(recipe.name, str) or not _NAME.fullmatch(recipe.name):
        raise PropertyError(
            f"the name {recipe.name!r} must be text of up to 40 letters, digits, spaces and the signs ( ) _ . , + - /"
        )
    try:
        namesake = Composition.of(recipe.name)
    except PropertyError:
        return
    if not namesake.matches(composition_of(recipe)):
        raise PropertyError(f"the name {recipe.name!r} is that of {namesake.name}, which has another composition")


def is_mixture(recipe: Recipe) -> bool:
    return isinstance(recipe.fluid, list | tuple)


def composition_of(recipe: Recipe) -> Composition:
    own = recipe.own if isinstance(recipe, OwnModelRecipe) else ""
    composition = Composition.of(cast("str | Mapping[str, float]", recipe.fluid), recipe.basis, own)
    return replace(composition, name=recipe.name) if recipe.name else composition


def model_of(recipe: Recipe) -> Model:
    if not is_mixture(recipe):
        return composition_of(recipe).model
    if not 2 <= len(recipe.fluid) <= HFC.MIXTURE_COMPONENTS:
        raise PropertyError("the table of a mixture needs two or three components")
    model = Model(tuple(map(component_name, recipe.fluid)))
    for name, largest in zip(model.components, model.largest_mass_fractions, strict=True):
        if largest < 1:
            raise PropertyError(
                f"the table of a mixture holds every composition, "
                f"but a blend may have only {100 * largest:g} % of {name}; build the table of one fixed composition"
            )
    return model


def domain_of(recipe: Recipe) -> Domain:
    """The recipe's domain with its defaults filled in. One that cannot be built raises PropertyError."""
    published = model_of(recipe).published_range
    domain = Domain(
        T_min=float(recipe.T_min or max(_DEFAULT_DOMAIN.T_min, published.T_min)),
        T_max=float(recipe.T_max or min(_DEFAULT_DOMAIN.T_max, published.T_max)),
        p_min=float(recipe.p_min or _DEFAULT_DOMAIN.p_min),
        p_max=float(recipe.p_max or min(_DEFAULT_DOMAIN.p_max, published.p_max)),
    )
    if not published.T_min <= domain.T_min < domain.T_max <= published.T_max:
        raise PropertyError(
            "T_min and T_max must rise within the model's published range, "
            f"{published.T_min:g} to {published.T_max:g} K"
        )
    if domain.p_max > published.p_max:
        raise PropertyError(f"p_max is above the model's published range, which ends at {published.p_max:g} Pa")
    return _mixture_domain(domain) if is_mixture(recipe) else _fluid_domain(domain, composition_of(recipe))


def _mixture_domain(domain: Domain) -> Domain:
    has_sound_pressures = (
        _MIXTURE_LOWEST_P_MIN <= domain.p_min <= _MIXTURE_HIGHEST_P_MIN and domain.p_min < domain.p_max
    )
    if domain.T_min > _MIXTURE_HIGHEST_T_MIN or not has_sound_pressures:
        raise PropertyError(
            f"a mixture's domain needs T_min up to {_MIXTURE_HIGHEST_T_MIN:g} K, "
            f"p_min from {_MIXTURE_LOWEST_P_MIN:g} to {_MIXTURE_HIGHEST_P_MIN:g} Pa, and p_max above it"
        )
    return domain


def _fluid_domain(domain: Domain, composition: Composition) -> Domain:
    """A fluid's table starts well below the critical point, and with some liquid in every row.

    So a domain that lies above the critical pressure, as a gas cooler's does, is widened downward. And the rows start
    no lower than the bubble pressure at T_min.
    """
    fluid = exact_fluid(composition)
    refused_from, _ = unresolved_pressures(composition) or (math.inf, math.inf)
    top = fluid.state(p=_HIGHEST_START * min(fluid.critical.p, refused_from), q=0.0)
    if domain.p_min < domain.p_max and domain.p_max > fluid.critical.p:
        domain = domain._replace(T_min=min(domain.T_min, top.T), p_min=min(domain.p_min, top.p))
    if domain.T_min > top.T or domain.p_min > top.p:
        raise PropertyError(
            f"the domain must start below {top.T:.1f} K and {top.p:.4g} Pa, at {_HIGHEST_START} of the critical "
            f"pressure, unless it reaches above the critical pressure of {fluid.critical.p:.4g} Pa"
        )
    p_min = max(domain.p_min, fluid.state(T=domain.T_min, q=0.0).p)
    if domain.p_max < _LEAST_PRESSURE_RATIO * p_min:
        raise PropertyError(f"p_max must be above {p_min:.6g} Pa, the higher of p_min and the bubble pressure at T_min")
    return domain._replace(p_min=p_min)


def as_json(recipe: Recipe) -> dict[str, Any]:
    """The recipe as a table file records it. `Recipe(**this)` builds the same table."""
    given = {field.name: value for field in fields(Recipe) if (value := getattr(recipe, field.name)) is not None}
    if isinstance(recipe.fluid, Mapping):
        return given | {"fluid": {name: float(fraction) for name, fraction in recipe.fluid.items()}}
    return given | ({"fluid": list(recipe.fluid)} if is_mixture(recipe) else {})


def provenance_of(recipe: Recipe) -> dict[str, Any]:
    """All that a table is made from, but for the code."""
    model = model_of(recipe)
    return {"recipe": as_json(recipe), "model": describe(model), "transport": model.transport_coefficients}
