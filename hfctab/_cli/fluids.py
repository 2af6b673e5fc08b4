"""The FLUID argument that the commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hfctab._eos.composition import mass_fractions_in

if TYPE_CHECKING:
    from hfctab import Fluid, Mixture

FluidArgument = Annotated[
    str,
    typer.Argument(
        metavar="FLUID",
        help="A name (R410A), a table file (r407h.nc), or mass fractions (R32=0.6/R134a=0.4).",
        show_default=False,
    ),
]
FluidsArgument = Annotated[
    list[str],
    typer.Argument(
        metavar="FLUID...",
        help="One or more names (R410A), table files (r407h.nc), or mass fractions (R32=0.6/R134a=0.4).",
        show_default=False,
    ),
]
ExactOption = Annotated[bool, typer.Option("--exact", help="Solve the equation of state; use no table.")]
ReferenceOption = Annotated[
    str, typer.Option("--reference", help="The zero of h and s: IIR, ASHRAE, NBP or components.")
]


def load_fluid(text: str, reference: str = "IIR") -> "Fluid":
    """The fluid meant by a name, the path of a table file, or mass fractions like `R32=0.6/R134a=0.4`."""
    from hfctab import Fluid

    path = Path(text).expanduser()
    if path.suffix.lower() in (".nc", ".h5") or (path.name != text and path.is_file()):
        return Fluid.open(path, reference=reference)
    if "=" in text:
        return Fluid(mass_fractions_in(text), basis="mass", reference=reference)
    return Fluid(text, reference=reference)


def load_fluid_or_mixture(text: str) -> "Fluid | Mixture":
    """The same, or the mixture meant by its table file or by components like `R32/R125`."""
    from hfctab import Mixture
    from hfctab._tables.stored import OtherKindError

    if "/" in text and "=" not in text and not Path(text).suffix and not Path(text).exists():
        return Mixture(text.split("/"), basis="mass")
    try:
        return load_fluid(text)
    except OtherKindError:
        return Mixture.open(Path(text).expanduser(), basis="mass")
