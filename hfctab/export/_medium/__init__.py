"""The format `modelica-medium`: a package that extends PartialTwoPhaseMedium, with the full C export as its body.

The package's functions all call one primitive, `lookUp`, whose body is C. docs/modelica.md states the medium's rules.
"""

import html
import re
from collections.abc import Sequence
from pathlib import Path

from hfctab._api.fluid import Fluid
from hfctab._api.internals import internals_of
from hfctab.export._binaries import checked_platforms
from hfctab.export._bounds import Bounds
from hfctab.export._c_full import library_files
from hfctab.export._c_text import Templates, write_files
from hfctab.export._medium.constants import BY_FIRST, BY_SECOND, fluid_constants, has_glide, kernel_codes
from hfctab.export._medium.library import add_libraries, try_to_add_own_library
from hfctab.export._medium.one_file import as_one_file
from hfctab.export._notes import plain_name
from hfctab.export._wet_rules import Range, rule_files

_KEYWORDS = re.compile(
    "algorithm|and|annotation|block|break|class|connect|connector|constant|constrainedby|der|discrete|each|else|elseif"
    "|elsewhen|encapsulated|end|enumeration|equation|expandable|extends|external|false|final|flow|for|function|if|import"
    "|impure|in|initial|inner|input|loop|model|not|operator|or|outer|output|package|parameter|partial|protected|public"
    "|pure|record|redeclare|replaceable|return|stream|then|time|true|type|when|while|within|Modelica"
)

# These templates hold the package's functions.
_FUNCTION_GROUPS = ("medium_pairs.mo", "medium_states.mo", "medium_properties.mo", "medium_saturation.mo")
_INVERSE_OF_TEMPERATURE = " inverse(h = specificEnthalpy_pT(p, T, phase)),"


def write(
    fluid: Fluid,
    path: Path,
    name: str,
    bounds: Bounds,
    *,
    platform: Sequence[str] = (),
    source_only: bool = False,
    tolerance: float | None = None,
) -> None:
    package = _package_name(path)
    if internals_of(fluid).model.transport_struct is None:
        raise ValueError(f"{fluid.name} has no transport data, which a Modelica medium must offer")
    if platform and source_only:
        raise ValueError("a medium that is source only has no library, so it takes no platform")
    platforms = checked_platforms(platform, "a medium's library") if platform else []
    # The C names follow the package's, because that is what differs between two media in one model.
    templates, covered = Templates(fluid, package), Range.of(fluid)

    body = _c_body(templates, covered, bounds.with_tolerance(tolerance))
    if platforms:
        add_libraries(path, templates, body, platforms)
    has_library = bool(platforms) or (not source_only and try_to_add_own_library(path, templates, body))
    location = _location_of_body(package, templates.prefix, has_library)
    write_files(
        path,
        {
            "package.mo": _package_text(templates, covered, plain_name(name, reserved='"\\')),
            "lookUp.mo": templates.fill("medium_primitive.mo", package=package, location=location),
            f"Resources/Include/{templates.prefix}_medium.c": body,
            f"Resources/{package}_ThermoCycle.mo": templates.fill("medium_thermocycle.mo", package=package),
        },
    )


def _c_body(templates: Templates, covered: Range, table_choices: dict[str, float]) -> str:
    """The kernel, the fluid's data and the medium's rules, as one file."""
    sources = library_files(templates, table_choices) | rule_files(templates, covered)
    sources["body.c"] = templates.fill("medium.c", by_first=BY_FIRST, by_second=BY_SECOND, **covered.as_literals())
    code = as_one_file(sources, ["kernel/kernel.c", f"{templates.prefix}_data.c", "body.c"], templates.prefix)
    return templates.fill("medium_file.c", code=code)


def _location_of_body(package: str, prefix: str, has_library: bool) -> str:
    """The annotations that tell a tool to link the library, or else to compile the source."""
    resources = f"modelica://{package}/Resources"
    if has_library:
        return f'    Library="{prefix}_medium",\n    LibraryDirectory="{resources}/Library"'
    return f'    Include="#include \\"{prefix}_medium.c\\"",\n    IncludeDirectory="{resources}/Include"'


def _package_text(templates: Templates, covered: Range, medium_name: str) -> str:
    values = {key: f"{value:.9g}" for key, value in covered._asdict().items()}
    # Without a glide, all wet states at one pressure have the same T, so h does not follow from it.
    values["inverse_of_temperature"] = _INVERSE_OF_TEMPERATURE if has_glide(templates.fluid, covered) else ""
    return templates.fill(
        "medium_package.mo",
        package=templates.name,
        medium_name=medium_name,
        fluid=html.escape(templates.fluid_in_words),
        codes=kernel_codes(),
        functions="\n".join(templates.fill(group, **values) for group in _FUNCTION_GROUPS),
        **fluid_constants(templates.fluid),
        **values,
    )


def _package_name(path: Path) -> str:
    """Modelica finds a package by the name of its folder."""
    if re.fullmatch(r"[A-Za-z_]\w*", path.name, re.ASCII) and not _KEYWORDS.fullmatch(path.name):
        return path.name
    letters = re.sub(r"\W", "", path.name.removesuffix(".mo"), flags=re.ASCII)
    example = letters if letters[:1].isalpha() and letters != path.name else f"Medium{letters}"
    raise ValueError(f"the folder's name is the package's, and Modelica does not allow {path.name!r}: use {example}")
