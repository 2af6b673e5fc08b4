"""The codes by which the C export's header names its outputs. They are public, so they never change."""

from typing import NamedTuple

from hfctab._api.fluid import Fluid
from hfctab._base.names import OUTPUTS, PER_COMPONENT, output_codes
from hfctab.export._c_text import identifier_of, unit_of

# These outputs have their place in this list as their code. A dash is the place of one that is per component.
_NUMBERED = """
    T p rho h s u q g Z cv cp w phase source viscosity conductivity prandtl surface_tension w_equilibrium
    expansion_coefficient compressibility void_fraction q_extended superheat subcooling rho_liquid rho_vapor h_liquid
    h_vapor cp_liquid cp_vapor viscosity_liquid viscosity_vapor conductivity_liquid conductivity_vapor prandtl_liquid
    prandtl_vapor - - - - - - - - - T_dew T_bubble v
""".split()  # noqa: SIM905

_FIXED_CODES = {name: [code] for code, name in enumerate(_NUMBERED)} | {
    "x_liquid": [37, 39, 41, 549, 551, 553],
    "x_vapor": [38, 40, 42, 550, 552, 554],
    "fugacity": [43, 44, 45, 555, 556, 557],
}

# The derivative of a by b at constant c has this code plus 64 a + 8 b + c.
FIRST_DERIVATIVE = 64

# Every other output has the kernel's own code plus this.
_BEYOND_FIXED_CODES = 1024


class ExportedOutput(NamedTuple):
    code: int
    kernel_code: int
    unit: str


def exported_outputs(fluid: Fluid) -> dict[str, ExportedOutput]:
    """Every output but the derivatives, by its constant's name without the prefix."""
    outputs = {}
    for name in (*OUTPUTS, *PER_COMPONENT):
        unit = f"{fluid.basis} fraction" if name.startswith("x_") else unit_of(name)
        for index, kernel_code in enumerate(output_codes(name, len(fluid.components))):
            code = _FIXED_CODES[name][index] if name in _FIXED_CODES else _BEYOND_FIXED_CODES + kernel_code
            ending = f"_{identifier_of(fluid.components[index])}" if name in PER_COMPONENT else ""
            outputs[name.upper() + ending] = ExportedOutput(code, kernel_code, unit)
    return outputs
