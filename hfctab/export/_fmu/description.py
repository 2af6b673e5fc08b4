"""An FMU's modelDescription.xml, by section 2.2 of the FMI 2.0 standard."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from hfctab import __version__
from hfctab._base.si_units import unit_powers
from hfctab.export._c_text import Templates
from hfctab.export._fmu.variables import Variable, Variables
from hfctab.export._notes import plain_name

_BASE_UNITS = {"J": {"kg": 1, "m": 2, "s": -2}, "W": {"kg": 1, "m": 2, "s": -3}}
_BASE_UNITS |= {"N": {"kg": 1, "m": 1, "s": -2}, "Pa": {"kg": 1, "m": -1, "s": -2}}

# Both kinds of FMU have these.
_CAPABILITIES = dict.fromkeys(
    (
        "canNotUseMemoryManagementFunctions",
        "canGetAndSetFMUstate",
        "canSerializeFMUstate",
        "providesDirectionalDerivative",
    ),
    "true",
)
_KINDS = {
    "ModelExchange": {"completedIntegratorStepNotNeeded": "true"},
    "CoSimulation": {"canHandleVariableCommunicationStepSize": "true"},
}


def model_description(templates: Templates, variables: Variables, guid: str, source_files: list[str]) -> bytes:
    root = Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=plain_name(templates.name),
        guid=guid,
        description=f"Properties of {templates.fluid_in_words}.",
        generationTool=f"hfctab {__version__}",
        variableNamingConvention="flat",
        numberOfEventIndicators="0",
    )
    for kind, own in _KINDS.items():
        files = SubElement(SubElement(root, kind, _CAPABILITIES | own, modelIdentifier=templates.prefix), "SourceFiles")
        for file in source_files:
            SubElement(files, "File", name=file)
    _define_units(root, variables)
    categories = SubElement(root, "LogCategories")
    SubElement(categories, "Category", name="logStatusDiscard", description="a trial state that does not exist")
    SubElement(categories, "Category", name="logStatusError", description="a step or a call that this FMU cannot serve")
    SubElement(root, "DefaultExperiment", startTime="0", stopTime="1")
    _list_variables(root, variables)
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True)


def _unit_name(variable: Variable) -> str:
    """The unit as Modelica writes it, such as J/(kg.K)."""
    powers = unit_powers(variable.output)
    above, below = (
        [symbol + ("" if power == 1 else str(power)) for symbol, power in part.items()] for part in (+powers, -powers)
    )
    name = ".".join(above) or "1"
    if not below:
        return name
    return f"{name}/{below[0]}" if len(below) == 1 else f"{name}/({'.'.join(below)})"


def _define_units(root: Element, variables: Variables) -> None:
    definitions = SubElement(root, "UnitDefinitions")
    for name, variable in {_unit_name(variable): variable for variable in variables.inputs + variables.outputs}.items():
        exponents: Counter[str] = Counter()
        for symbol, power in unit_powers(variable.output).items():
            exponents.update({base: power * own for base, own in _BASE_UNITS.get(symbol, {symbol: 1}).items()})
        unit = SubElement(definitions, "Unit", name=name)
        SubElement(unit, "BaseUnit", {base: str(exponent) for base, exponent in exponents.items() if exponent})


def _list_variables(root: Element, variables: Variables) -> None:
    """Every variable is a continuous Real, even the phase. An importer reads a discrete one only at events."""
    listing = SubElement(root, "ModelVariables")
    for reference, variable in enumerate(variables.inputs + variables.outputs):
        is_input = reference < len(variables.inputs)
        scalar = SubElement(
            listing,
            "ScalarVariable",
            name=variable.name,
            valueReference=str(reference),
            description=variable.meaning,
            causality="input" if is_input else "output",
            variability="continuous",
        )
        start = {"start": repr(variables.starts[reference])} if is_input else {}
        SubElement(scalar, "Real", start, unit=_unit_name(variable))

    # The structure counts the variables from 1. Each output depends on both inputs.
    structure = SubElement(root, "ModelStructure")
    for section in ("Outputs", "InitialUnknowns"):
        unknowns = SubElement(structure, section)
        for index, _ in enumerate(variables.outputs, start=len(variables.inputs) + 1):
            SubElement(unknowns, "Unknown", index=str(index), dependencies="1 2")
