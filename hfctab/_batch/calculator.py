"""Turn a block of a log's columns into the same block with its results added."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from hfctab._api.fluid import Fluid
from hfctab._base.arrays import Floats
from hfctab._base.names import INTEGER_OUTPUTS, PER_COMPONENT, Source
from hfctab._base.typed_values import HIGHEST_ATMOSPHERE, LOWEST_ATMOSPHERE
from hfctab._base.units import System, output_unit
from hfctab._batch.columns import Constant, Input, Point, is_gauge
from hfctab._batch.cycle_figures import FIGURES, NEEDED_OUTPUTS, MeasuredCycle, chosen_figures
from hfctab._batch.header import Header
from hfctab._batch.numbers import NumberReader
from hfctab._batch.pairing import OF_PRESSURE_ALONE
from hfctab._batch.points import PointSolver, Results, hugs_saturation, shown_outputs
from hfctab._batch.report import Report
from hfctab._batch.request import Request, UnsettledError
from hfctab._batch.rows import Reasons
from hfctab._batch.table import Row
from hfctab._batch.write import Column

_WORDS = {name: {int(each): each.name for each in enum} for name, enum in INTEGER_OUTPUTS.items()}


class Calculator:
    def __init__(
        self, fluid: Fluid, header: Header, request: Request, system: System, numbers: NumberReader, report: Report
    ) -> None:
        inputs, self._unit_columns = header.inputs, header.unit_columns
        self._fluid, self._inputs, self._system = fluid, inputs, system
        self._atmosphere, self._numbers, self._report = request.atmosphere, numbers, report
        asked = None if request.outputs is None else [name for name in request.outputs if name not in FIGURES]
        states = [point.name.lower() for point in inputs.points if len(point.inputs) == 2]
        if not states and (beyond := [name for name in asked or () if name not in ("p", *OF_PRESSURE_ALONE)]):
            lead = f"a pressure alone gives only T_dew and T_bubble, and {beyond[0]} needs a second input"
            raise UnsettledError(f"{lead}; name its column, or, for saturated vapour, run", ["--set", "q=1"])
        self._figures = chosen_figures([*states, *inputs.of_rig], request.outputs)
        self._found_phases = {point.name.lower() for point in inputs.points if point.finds_its_phase}
        self._shown = [shown_outputs(point, asked) for point in inputs.points]
        self._solvers = [
            PointSolver(fluid, point, [*shown, *(NEEDED_OUTPUTS if self._figures else ())])
            for point, shown in zip(inputs.points, self._shown, strict=True)
        ]

    def titles(self, existing: Row) -> Row:
        """The log's own titles, and then those of the results. One that is taken gets a number."""
        titles = list(existing)
        for name, label in (*self._added_titles(), ("error", "")):
            suffix = f" [{label}]" if label else ""
            choices = itertools.chain([name + suffix], (f"{name}_{n}{suffix}" for n in itertools.count(2)))
            titles.append(next(title for title in choices if title not in titles))
        return titles

    def _added_titles(self) -> Iterator[tuple[str, str]]:
        for point, shown in zip(self._inputs.points, self._shown, strict=True):
            for name in shown:
                whole = f"{point.name}_{name}" if point.name else name
                parts = [f"{whole}_{each}" for each in self._fluid.components] if name in PER_COMPONENT else [whole]
                yield from ((part, output_unit(name, self._system).label) for part in parts)
        yield from ((name, output_unit(name, self._system).label) for name in self._figures)

    def extend(self, columns: list[Sequence[str]], of_rows: Reasons) -> list[Column]:
        """`of_rows` has the reasons for the rows that fail as a whole."""
        values, unread = self._read([_without(cells, of_rows) for cells in columns] if of_rows else columns)
        added: list[Column] = []
        of_points: list[tuple[Point, Reasons]] = []
        states: dict[str, Results] = {}
        for point, solver, shown in zip(self._inputs.points, self._solvers, self._shown, strict=True):
            reasons = {i: reason for each in reversed(point.inputs) for i, reason in unread[each].items()} | of_rows
            own_values = [values[each] for each in point.inputs]
            results = solver.solve(own_values, reasons)
            self._report.count_states(point, results)
            if not self._report.rows and point.finds_its_phase and hugs_saturation(self._fluid, point, own_values):
                self._report.doubt_temperature(point)
            added += itertools.chain.from_iterable(self._columns_of(name, results) for name in shown)
            of_points.append((point, reasons))
            if len(point.inputs) == 2:
                states[point.name.lower()] = results

        flow = self._inputs.of_rig.get("mass_flow")
        of_cycle = dict(unread[flow]) if flow else {}
        if self._figures:
            measured = MeasuredCycle(self._fluid, states, self._found_phases, values[flow] if flow else None)
            figures = measured.figures(self._figures, of_cycle)
            self._report.count_gas_at_liquid(measured.leaves_as_gas)
            added += [
                output_unit(name, self._system).from_si(each) for name, each in zip(self._figures, figures, strict=True)
            ]
        errors = _error_column(len(columns[0]), of_rows, of_points, of_cycle)
        self._report.count_rows(errors)
        return [*columns, *added, errors]

    def _read(self, columns: list[Sequence[str]]) -> tuple[dict[Input, Floats], dict[Input, Reasons]]:
        """The SI values of every input, and the reasons for those that could not be read."""
        if not self._numbers.mark:
            self._numbers.settle_mark([cell for each in self._inputs.columns for cell in columns[each.position]])
        values: dict[Input, Floats] = {}
        unread: dict[Input, Reasons] = {}
        barometer = self._inputs.of_rig.get("atmosphere")
        shift = None
        for each in dict.fromkeys(filter(None, [barometer, *self._inputs.every])):
            reasons = unread[each] = {}
            if isinstance(each, Constant):
                values[each] = np.full(len(columns[0]), each.value)
                if shift is not None and is_gauge(each.name, each.unit):
                    values[each] += shift
            else:
                units = columns[self._unit_columns[each.position]] if each.position in self._unit_columns else ()
                values[each] = self._numbers.read(each, columns[each.position], reasons, shift, units)
            if each is barometer:
                shift = _plausible_atmospheres(values[each], reasons) - self._atmosphere
            elif barometer and each.name == "p":
                reasons |= {
                    i: why for i, why in unread[barometer].items() if i not in reasons and np.isnan(values[each][i])
                }
        self._report.check_units(values)
        return values, unread

    def _columns_of(self, name: str, results: Results) -> list[Column]:
        """An output takes one column, or one for each component. It is empty where the point has failed."""
        failed = results["source"] == Source.FAILED
        if name in _WORDS:
            return [[_WORDS[name].get(code, "") for code in np.where(failed, np.nan, results[name]).tolist()]]
        return list(np.where(failed, np.nan, np.atleast_2d(output_unit(name, self._system).from_si(results[name]).T)))


def _without(cells: Sequence[str], failed: Reasons) -> Sequence[str]:
    """The cells of failed rows are emptied, so that they settle neither the decimal mark nor a unit."""
    kept = list(cells)
    for i in failed:
        kept[i] = ""
    return kept


def _plausible_atmospheres(pressures: Floats, reasons: Reasons) -> Floats:
    is_implausible = (pressures < LOWEST_ATMOSPHERE) | (pressures > HIGHEST_ATMOSPHERE)
    for i in np.flatnonzero(is_implausible).tolist():
        reasons[i] = f"the atmosphere is {pressures[i]:g} Pa; is its unit right? State it like --unit atmosphere=hPa"
    return np.where(is_implausible, np.nan, pressures)


def _error_column(count: int, of_rows: Reasons, of_points: list[tuple[Point, Reasons]], of_cycle: Reasons) -> list[str]:
    errors = [""] * count
    for point, reasons in of_points:
        for i, reason in reasons.items():
            errors[i] += f"{'; ' if errors[i] else ''}{point.name + ': ' if point.name else ''}{reason}"
    for i, reason in of_cycle.items():
        errors[i] = errors[i] or reason
    for i, reason in of_rows.items():
        errors[i] = reason
    return errors
