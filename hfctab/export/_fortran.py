"""A Fortran module over the full C export."""

from collections.abc import Mapping

from hfctab._base.kernel import HFC
from hfctab._base.names import PAIRS
from hfctab.export._c_codes import FIRST_DERIVATIVE, exported_outputs
from hfctab.export._c_text import EXPORTED_STATUSES, PHASES, Templates, literal


def fortran_module(templates: Templates) -> str:
    prefix, fluid = templates.prefix, templates.fluid

    def parameters(codes: Mapping[str, int]) -> str:
        return "\n".join(
            f"  integer(c_int), parameter :: {prefix}_{name.lower()} = {code}" for name, code in codes.items()
        )

    # Fortran ignores case, so a pair's constant cannot be named as in C, where it differs from its function's only so.
    pairs = {f"pair_{first}_{second}": code for code, (first, second) in enumerate(PAIRS)}
    statuses = {name: status.code for name, status in EXPORTED_STATUSES.items()} | {"failed": HFC.FAILED}
    constants = {"molar_mass": fluid.molar_mass} | {
        f"critical_{key}": value for key, value in fluid.critical._asdict().items()
    }
    return templates.fill(
        "fortran.f90",
        constants="\n".join(
            f"  real(c_double), parameter :: {prefix}_{name} = {literal(value)}_c_double"
            for name, value in constants.items()
        ),
        phases=parameters({phase: getattr(HFC, phase) for phase in PHASES}),
        statuses=parameters(statuses),
        pairs=parameters(pairs),
        outputs=parameters({name: output.code for name, output in exported_outputs(fluid).items()}),
        first_derivative=FIRST_DERIVATIVE,
        functions="\n".join(templates.fill("fortran_pair.f90", first=first, second=second) for first, second in PAIRS),
        messages="\n".join(
            f'    case ({status.code})\n      text = "{status.meaning}"' for status in EXPORTED_STATUSES.values()
        ),
    )
