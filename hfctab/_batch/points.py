"""The properties of one point of the rig, for a block of rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hfctab._api.fluid import Fluid
from hfctab._base.arrays import Floats
from hfctab._base.errors import PropertyError
from hfctab._base.names import Phase, Source
from hfctab._batch.columns import Point
from hfctab._batch.pairing import OF_PRESSURE_ALONE
from hfctab._batch.rows import Reasons

_USUAL_OUTPUTS = ("p", "T", "h", "s", "rho", "q", "phase")

# A named point also gets its distance from saturation, on the side where it is expected or else on both.
_DISTANCES = {"suction": ("superheat",), "discharge": ("superheat",), "liquid": ("subcooling",)}

# A temperature within this many kelvin of saturation counts as on the line, in a sample of this many rows.
_ON_THE_LINE = 0.5
_SAMPLE_ROWS = 200

# Gas coolers work at up to twice the critical pressure. One above this multiple has a wrong unit, or is no reading.
_HIGHEST_REDUCED_PRESSURE = 4.0

# This has the values of each output by its name.
Results = dict[str, Any]


def shown_outputs(point: Point, asked: Sequence[str] | None) -> list[str]:
    """The outputs that get a column: those asked for, as far as the point has them, or else the usual ones."""
    if len(point.inputs) == 1:
        return [name for name in asked or () if name in ("p", *OF_PRESSURE_ALONE)] or list(OF_PRESSURE_ALONE)
    if asked is not None:
        return list(asked)
    distances = _DISTANCES.get(point.name.lower(), ("superheat", "subcooling")) if point.name else ()
    return [name for name in (*_USUAL_OUTPUTS, *distances) if name not in point.input_names]


class PointSolver:
    def __init__(self, fluid: Fluid, point: Point, outputs: Sequence[str]) -> None:
        self._fluid = fluid
        # A pressure alone is solved as its dew point, which has both of its outputs.
        self._quality = [1.0] if len(point.inputs) == 1 else []
        inputs = (*point.input_names, "q")[:2]
        self._outputs = tuple(dict.fromkeys([*outputs, "phase", "source"]))
        self._lenient = fluid.function(inputs, self._outputs, errors="nan", phase=point.phase)
        self._strict = fluid.function(inputs, self._outputs, phase=point.phase)

    def solve(self, values: Sequence[Floats], reasons: Reasons) -> Results:
        """The outputs at the values of the inputs. Rows in `reasons` fail, and those that fail here are added to it."""
        first = values[0].copy()
        first[list(reasons)] = np.nan
        results = dict(zip(self._outputs, self._lenient(first, *values[1:], *self._quality), strict=True))
        if self._quality:
            self._accept_supercritical(first, results)
        for i in np.flatnonzero(results["source"] == Source.FAILED).tolist():
            if i not in reasons:
                reasons[i] = self._reason([float(each[i]) for each in values])
        return results

    def _accept_supercritical(self, pressures: Floats, results: Results) -> None:
        """The pressure on the high side of a transcritical rig is sound, although it has no dew point."""
        reduced = pressures / self._fluid.critical.p
        is_above = (results["source"] == Source.FAILED) & (reduced >= 1) & (reduced <= _HIGHEST_REDUCED_PRESSURE)
        results["source"][is_above], results["phase"][is_above] = Source.EXACT, Phase.SUPERCRITICAL
        if "p" in results:
            results["p"][is_above] = pressures[is_above]

    def _reason(self, values: Sequence[float]) -> str:
        try:
            self._strict(*values, *self._quality)
        except PropertyError as error:
            return str(error)
        return "no state was found"


def hugs_saturation(fluid: Fluid, point: Point, values: Sequence[Floats]) -> bool:
    """Whether most of the first rows lie on the dew or the bubble line, as those of a saturation temperature do."""
    from_lines = fluid.function(point.input_names, ("superheat", "subcooling"), errors="nan")
    distances = np.abs(from_lines(*(each[:_SAMPLE_ROWS] for each in values))).min(axis=0)
    return 2 * int((distances < _ON_THE_LINE).sum()) > int(np.isfinite(distances).sum())
