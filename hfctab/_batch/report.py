"""What standard error says of a run: which columns and units were read, what looks doubtful, and what failed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from hfctab._base.arrays import Floats
from hfctab._base.names import Phase, Source
from hfctab._base.typed_values import is_us_unit, likely_units
from hfctab._base.unit_spellings import may_mean_vacuum
from hfctab._base.units import System, Unit
from hfctab._batch.columns import Constant, Input, InputColumn, Point, is_gauge
from hfctab._batch.header import Header
from hfctab._batch.numbers import NumberReader
from hfctab._batch.points import Results

_PHASE_WORDS = {Phase.LIQUID: "liquid", Phase.TWO_PHASE: "inside the glide", Phase.VAPOR: "vapour"}


class Report:
    def __init__(
        self, header: Header, sheet: str | None, numbers: NumberReader, system: System, notes: list[str]
    ) -> None:
        """`notes` is the list to which the readers add what they find."""
        self._header, self._sheet, self._numbers, self._system, self._notes = header, sheet, numbers, system, notes
        self.rows = self.failed = 0
        self._first_failure = ""
        self._extrapolated = self._gas_at_liquid = 0
        self._supercritical: Counter[str] = Counter()  # This counts for the points that have only a pressure.
        # This counts the phases of those points whose phase p and T decide.
        self._phases: dict[str, Counter[Phase]] = defaultdict(Counter)
        self._medians: dict[Input, float] = {}  # Only an input without a unit gets one.

    def check_units(self, values: Mapping[Input, Floats]) -> None:
        for each, numbers in values.items():
            if not each.unit_is_stated and each not in self._medians and np.isfinite(numbers).any():
                self._medians[each] = float(np.nanmedian(numbers))

    def count_states(self, point: Point, results: Results) -> None:
        self._extrapolated += int((results["source"] == Source.EXTRAPOLATED).sum())
        if point.finds_its_phase:
            for phase in _PHASE_WORDS:
                self._phases[point.name][phase] += int((results["phase"] == phase).sum())
        elif len(point.inputs) == 1:
            self._supercritical[point.name] += int((results["phase"] == Phase.SUPERCRITICAL).sum())

    def count_gas_at_liquid(self, rows: NDArray[np.bool_]) -> None:
        self._gas_at_liquid += int(rows.sum())

    def doubt_temperature(self, point: Point) -> None:
        self._notes.append(
            f"warning: {point.name + ': ' if point.name else ''}T lies on the saturation line, where it does not fix "
            "the state; if it is a saturation temperature, choose a line's own, or give the pressure with a quality"
        )

    def count_rows(self, errors: Sequence[str]) -> None:
        failed = len(errors) - errors.count("")
        if failed and not self.failed:
            i = next(i for i, error in enumerate(errors) if error)
            self._first_failure = f"data row {self.rows + i + 1}: {errors[i]}"
        self.rows += len(errors)
        self.failed += failed

    def lines(self) -> list[str]:
        count = f"{_counted(self.rows, 'row')}, {self.failed} failed"
        if self._extrapolated:
            is_imposed = any(point.phase for point in self._header.inputs.points)
            count += f", {self._extrapolated} outside the model's published range{' or metastable' * is_imposed}"
        total = f"{count}; the first is {self._first_failure}" if self.failed else count
        return [*self._sources(), *self._notes, *self._unit_hints(), *self._phase_hints(), *self._gas_cooler(), total]

    def _sources(self) -> Iterator[str]:
        for point in self._header.inputs.points:
            line = " and ".join(map(self._source, point.inputs))
            line += " alone, which gives the dew and bubble points" if len(point.inputs) == 1 else ""
            line += f", as {point.phase}" if point.phase else ""
            line += f" on worksheet {self._sheet!r}" if self._sheet else ""
            yield f"{point.name}: {line}" if point.name else line
        yield from map(self._source, self._header.inputs.of_rig.values())
        if self._header.title_rows:
            yield f"left out {_counted(self._header.title_rows, 'row')} above the header"

    def _source(self, each: Input) -> str:
        if isinstance(each, Constant):
            return f"{each.name} = {each.text}"
        units = " or ".join(self._unit_text(each.name, unit) for unit in self._units_of(each))
        return f"{each.name} from {each.title.strip()!r} ({units})"

    def _units_of(self, each: Input) -> list[Unit]:
        """The units in which an input was really read."""
        if isinstance(each, Constant):
            return [each.unit]
        if each.unit_below_zero and -1 in self._numbers.signs[each]:
            return [each.unit_below_zero]
        in_cells = list(self._numbers.cell_units[each])
        return (
            in_cells
            if in_cells and each not in self._numbers.has_bare_cells
            else list(dict.fromkeys([*in_cells, each.unit]))
        )

    def _unit_text(self, name: str, unit: Unit) -> str:
        if not is_gauge(name, unit):
            return f"{unit.label}, absolute" if name == "p" else unit.label or "kg/kg"
        zero = "the atmosphere's column" if "atmosphere" in self._header.inputs.of_rig else f"{unit.offset:.6g} Pa"
        return f"{unit.label}, {'above' if unit.scale > 0 else 'below'} {zero}"

    def _unit_hints(self) -> Iterator[str]:
        inputs = self._header.inputs
        units = [(each, unit) for each in dict.fromkeys(inputs.every) for unit in self._units_of(each)]
        beside_us_units = self._system == System.ip or any(is_us_unit(unit) for _, unit in units)
        for each, median in self._medians.items():
            is_read_as_si = each.unit in self._units_of(each)
            labels = likely_units(each.name, median, beside_us_units) if is_read_as_si else ()
            if isinstance(each, Constant) and labels:
                options = " or ".join(f"{each.name}={each.text}{label}" for label in labels)
                yield f"hint: a bare number is SI: did you mean {options}?"
            elif isinstance(each, InputColumn) and labels:
                options = " or ".join(f"--unit {each.name}={label}" for label in labels)
                yield f"hint: {each.title.strip()!r} has no unit and was read as SI: did you mean {options}?"
        for each, unit in units:
            is_doubted = isinstance(each, InputColumn) and (each.may_mean_vacuum or not each.unit_is_stated)
            if is_doubted and may_mean_vacuum(each.name, unit.label):
                yield f"warning: {unit.label} is read as an absolute pressure; a gauge's vacuum is in {unit.label}V"
        if "atmosphere" in inputs.of_rig and not any(is_gauge(each.name, unit) for each, unit in units):
            yield "hint: no pressure is in a gauge unit, so the atmosphere had no effect; state one like --unit p=barg"

    def _phase_hints(self) -> Iterator[str]:
        """A reading just across the saturation line has the other phase's enthalpy, and nothing else shows that."""
        for name, phases in self._phases.items():
            seen = [(_PHASE_WORDS[phase], count) for phase, count in phases.items() if count]
            if len(seen) > 1:
                counts = f"is {seen[0][0]} in {_counted(seen[0][1], 'row')}"
                counts += "".join(f" and {word} in {count}" for word, count in seen[1:])
                advice = "add phase=vapor or phase=liquid to its --point" if name else "use --phase vapor or liquid"
                yield f"hint: {name or 'the state'} {counts}; if it is one phase throughout, {advice}"

    def _gas_cooler(self) -> Iterator[str]:
        for name, count in (+self._supercritical).items():
            rows = _counted(count, "row")
            yield f"{name or 'p'} is above the critical pressure in {rows}, where there is no dew or bubble point"
        if self._gas_at_liquid:
            yield (
                f"warning: liquid is a gas in {_counted(self._gas_at_liquid, 'row')}, as after a gas cooler under the "
                "critical pressure; there, a small error in its p or T is a large one in the figures"
            )


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
