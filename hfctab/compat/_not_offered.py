"""The names in CoolProp's modules that have no counterpart here."""

from opcode import opname
from types import FrameType

from hfctab._base.errors import PropertyError
from hfctab.compat._keys import MissingFeature

NOT_OFFERED = frozenset(
    """
    ChebyshevApproximation1D ChebyshevExpansion CriticalState Expression GuessesStructure HAPropsSI HAProps_Aux
    HumidAirProp IntervalMatch MonotonicExpansionMatch PhaseEnvelopeData Plot Plots PyCriticalState PyGuessesStructure
    PyPhaseEnvelopeData PySpinodalData SimpleState SpinodalData State SuperAncillary add_fluids_as_JSON
    apply_simple_mixing_rule cair_sat config_key_description configuration_keys copy_BibTeX_library extract_backend
    extract_fractions fluid_types get_BibTeXKey get_REFPROPname get_config_as_json_string get_config_bool
    get_config_double get_config_int get_config_string get_debug_level get_errstr get_include_directory
    get_mixture_binary_pair_data get_mixture_binary_pair_pcsaft get_parameter_information is_trivial_parameter
    saturation_ancillary set_config_as_json_string set_config_bool set_config_double set_config_int set_config_string
    set_debug_level set_departure_functions set_interaction_parameters set_mixture_binary_pair_data
    set_mixture_binary_pair_pcsaft set_predefined_mixtures set_reference_stateD set_reference_stateS test
    """.split()  # noqa: SIM905
)


def is_coolprops(name: str) -> bool:
    """Its keys of configuration and its kinds of fluid are in capitals, and count too."""
    return name in NOT_OFFERED or name.startswith("fast_evaluate_") or (name.isupper() and not name.startswith("_"))


class MissingImport(PropertyError, ImportError):
    """One of these names, in the statement `from hfctab.compat import name`."""


def refusal(name: str, asker: FrameType) -> PropertyError:
    """The error for one of these names. It is a ValueError, and also the error that Python itself would raise.

    An import statement would replace an AttributeError by a plain ImportError, which has neither our message nor
    that base. So the kind depends on the instruction that has asked for the name.
    """
    is_import = opname[asker.f_code.co_code[asker.f_lasti]] == "IMPORT_FROM"
    kind = MissingImport if is_import else MissingFeature
    return kind(f"CoolProp's {name} is not supported; after hfctab.compat.install(), CoolProp itself has it")
