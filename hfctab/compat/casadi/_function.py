"""Building a casadi.Function from a fluid, an input pair and some outputs."""

import math
import re
from collections.abc import Sequence

from hfctab._api.fluid import Fluid, as_fluid
from hfctab._api.internals import internals_of, table_of, with_own_table
from hfctab._base.errors import PropertyError
from hfctab._base.names import DERIVATIVES, NAMED_OUTPUTS, PAIRS, check_output, pair_code
from hfctab.compat.casadi import _dome
from hfctab.compat.casadi._outputs import OFFERED, Point, reference_shifts
from hfctab.compat.casadi._splines import Expression, Splines, casadi

_PAIRS = (("p", "h"), ("p", "q"), ("T", "q"))


def function(
    fluid: Fluid | str, inputs: Sequence[str], outputs: Sequence[str] | str, *, name: str | None = None
) -> casadi.Function:
    """A CasADi function on the coefficients of a fluid's own table, which CasADi can differentiate to any order.

    Wherever the table is not certified, every output and every derivative is NaN. `bounds` keeps an optimiser inside.

    Args:
        fluid: A Fluid or its name. One that has no table of its own gets one, as from `tabulated()`.
        inputs: (p, h), (p, q) or (T, q), in either order. The saturation lines are q = 0 and q = 1.
        outputs: The names of outputs of the whole state, or of derivatives such as "drho_dp_h".
        name: What CasADi and its generated code call the function. The default is like `R454B_p_h_to_T_rho`.

    Returns:
        A function of two scalars, whose inputs and outputs have these names. It takes numbers, MX and SX.

    Raises:
        PropertyError: The pair or an output is not offered, or CasADi does not take the name.
    """
    inputs, pair = tuple(inputs), checked_pair(inputs)
    names = (outputs,) if isinstance(outputs, str) else tuple(outputs)
    fluid = tabulated_fluid(fluid)
    _check_outputs(fluid, names)
    function_name = _default_name(fluid, inputs, names) if name is None else name
    if not casadi.Function.check_name(function_name):
        raise PropertyError(f"the name {name!r} must be a letter, and then letters, digits and single underscores")

    splines = Splines(table_of(fluid))
    symbols = {name: Expression.sym(name) for name in pair}
    if pair == ("p", "h"):
        at = splines.place(symbols["p"], symbols["h"] - reference_shifts(fluid, splines)[0])
    else:
        at = (_dome.at_pressure if "p" in pair else _dome.at_temperature)(splines, *symbols.values())
    point = Point(fluid, splines, at, symbols)

    # A selection would give a derivative of zero outside the table. A sum with this term makes that NaN too.
    nan_outside = casadi.if_else(point.is_certified(), 0, math.nan)
    poison = nan_outside * sum(symbols.values()) ** 2
    values = [point.output(name) + poison for name in names]
    # CasADi wants the names of inputs and outputs to differ. An SX caller needs the function to stay a call.
    labels = [f"{name}_out" if name in inputs else name for name in names]
    arguments = [symbols[name] for name in inputs]
    return casadi.Function(function_name, arguments, values, list(inputs), labels, {"never_inline": True, "cse": True})


def _default_name(fluid: Fluid, inputs: Sequence[str], outputs: Sequence[str]) -> str:
    """Functions that go into one file of C need different names, so this one says all that a call has chosen."""
    reference = "" if fluid.reference == "IIR" else fluid.reference
    words = re.findall("[A-Za-z0-9]+", " ".join([fluid.name, reference, *inputs, "to", *outputs]))
    return "_".join(words if words[0][0].isalpha() else ["fluid", *words])


def checked_pair(inputs: Sequence[str]) -> tuple[str, str]:
    """The pair in its own order."""
    pair = PAIRS[pair_code(inputs)[0]]
    if pair not in _PAIRS:
        raise PropertyError(f"a CasADi function takes (p, h), (p, q) or (T, q), not ({', '.join(inputs)})")
    return pair


def tabulated_fluid(fluid: Fluid | str) -> Fluid:
    return with_own_table(as_fluid(fluid, "a CasADi function"))


def _check_outputs(fluid: Fluid, names: tuple[str, ...]) -> None:
    if not names or len(set(names)) < len(names):
        raise PropertyError("name at least one output, and none twice")
    for name in names:
        check_output(name)
        if name in DERIVATIVES:
            continue
        if name not in OFFERED:
            raise PropertyError(f"a CasADi function has no output {name}; it has derivatives, and {', '.join(OFFERED)}")
        if NAMED_OUTPUTS[name].needs_transport and internals_of(fluid).model.transport_struct is None:
            raise PropertyError(f"{fluid.name} has no transport data, so the outputs cannot include {name}")
