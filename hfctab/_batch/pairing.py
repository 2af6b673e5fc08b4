"""Choose the inputs of a log that has one point: two columns of one place. Anything less certain is asked about."""

import itertools
from collections.abc import Sequence

from hfctab._base.names import is_pair
from hfctab._batch.candidates import Candidate, Standing, candidates_in
from hfctab._batch.columns import input_column, reference_to
from hfctab._batch.places import LIQUID_PLACES, is_in_circuit, names_a_part, parts_in, point_name
from hfctab._batch.request import Request, UnsettledError
from hfctab._batch.table import Row

# A pressure alone gives these outputs.
OF_PRESSURE_ALONE = ("T_dew", "T_bubble")

# A message lists this many columns or points at most, and pairs are sought among this many candidates.
_MOST_LISTED = 8
_MOST_CANDIDATES = 200

Choice = tuple[Candidate, ...]


class Pairing:
    """The candidates of one header, for a request whose only point has no name."""

    def __init__(self, titles: Row, request: Request, chosen: Sequence[Candidate], taken: Sequence[int]) -> None:
        """`chosen` has the columns that the user has named, and `taken` the positions that are in other use."""
        self._titles, self._request, self._chosen = titles, request, tuple(chosen)
        self._point = request.points[0]
        given = {*self._point.constants, *(each.name for each in chosen)}
        used = {*taken, *(each.position for each in chosen)}
        self._free = [
            each
            for each in candidates_in(titles, self._point.units)
            if each.name not in given and each.position not in used and each.name in (request.inputs or [each.name])
        ]

    def sure_choice(self) -> Choice:
        """The inputs, or none if the titles name too few. It raises UnsettledError if there are several choices."""
        pressures = self._pressures()
        outputs = self._request.outputs
        wants_only_saturation = tuple(self._request.inputs) == ("p",) or (
            outputs and set(outputs) <= {*OF_PRESSURE_ALONE}
        )
        if wants_only_saturation and len(pressures) == 1:
            return (pressures[0],)
        choices = self._choices(Standing.SURE) or self._choices_with_rare_units()
        of_one_place = [choice for choice in choices if _is_one_place(choice)]
        if len(of_one_place) == 1 and (self._chosen or len(self._points(of_one_place, self._free)) == 1):
            return of_one_place[0]
        if not choices:
            by_units = self._choices(Standing.SURE, Standing.DOUBTFUL)
            return by_units[0] if len(by_units) == 1 and _is_plain_by_units(by_units[0]) else ()
        if len(choices) == 1 and _may_be_one_place(*choices[0]) and not self._has_doubtful_rival(choices[0]):
            return choices[0]
        raise self._question()

    def last_resort(self) -> Choice:
        """A pressure that has no partner at all. It raises UnsettledError if it has doubtful ones."""
        pressures = self._pressures()
        if self._choices(Standing.SURE, Standing.DOUBTFUL, Standing.ELSEWHERE):
            raise self._question()
        if len(pressures) > 1:
            options = [f"{point_name(each.place)}:{self._assignment(each)}" for each in pressures[:_MOST_LISTED]]
            lead = f"{_listed(pressures)} could each be p; for the dew and bubble points of each, run"
            raise UnsettledError(lead, _repeated("--point", options))
        sure = [*self._chosen, *self._with_standing(Standing.SURE)]
        if len(sure) == 2:
            raise ValueError(f"the columns give {sure[0].name} and {sure[1].name}, which are not an input pair")
        return tuple(pressures)

    def _with_standing(self, *standings: Standing) -> list[Candidate]:
        return [each for each in self._free if each.standing in standings]

    def _pressures(self) -> list[Candidate]:
        """The columns that could serve as a pressure alone."""
        if self._point.constants:
            return []
        return [each for each in self._chosen or self._with_standing(Standing.SURE) if each.name == "p"]

    def _choices(self, *standings: Standing) -> list[Choice]:
        """Every way to complete an input pair with candidates of some standings."""
        missing = 2 - len(self._chosen) - len(self._point.constants)
        completions = itertools.combinations(self._with_standing(*standings)[:_MOST_CANDIDATES], missing)
        choices = ((*self._chosen, *completion) for completion in completions)
        return [
            choice
            for choice in choices
            if is_pair([*(each.name for each in choice), *self._point.constants])
            and len({each.position for each in choice}) == len(choice)
        ]

    def _choices_with_rare_units(self) -> list[Choice]:
        """These count only if there is no other choice, since their units are slow to read and may be none at all."""
        choices, refusals = [], []
        for choice in self._choices(Standing.SURE, Standing.UNKNOWN_UNIT):
            try:
                for each in choice:
                    stated = self._point.units.get(each.name)
                    input_column(each.name, each.position, each.title, stated, self._request.atmosphere)
                choices.append(choice)
            except ValueError as error:
                refusals.append(error)
        if refusals and not choices:
            raise refusals[0]
        return choices

    def _has_doubtful_rival(self, choice: Choice) -> bool:
        return any(each.name == rival.name for each in choice for rival in self._with_standing(Standing.DOUBTFUL))

    def _question(self) -> UnsettledError:
        """The error that says why no choice is certain, and offers the likeliest one."""
        choices = self._choices(Standing.SURE, Standing.UNKNOWN_UNIT, Standing.DOUBTFUL)
        if not choices:
            return self._question_of_elsewhere()
        of_one_place = sorted(filter(_is_one_place, choices), key=_doubts)
        points = self._points(of_one_place, self._free) or self._points_by_parts(choices)
        if len(points) > 1 and not self._chosen:
            options = [f"{name}:{','.join(map(self._assignment, choice))}" for name, choice in points.items()]
            has = "has" if of_one_place else "seems to have"
            lead = f"the log {has} several points ({', '.join(points)}); choose one with --column, or for all run"
            return UnsettledError(lead, _repeated("--point", options))

        best = min(of_one_place or list(filter(_has_same_parts, choices)) or choices, key=_doubts)
        concerned = list(dict.fromkeys(each for choice in choices for each in choice))
        caution = "" if _is_one_place(best) else ", and only if both columns are of one place"
        for name in (each.name for each in best):
            if len(rivals := [each for each in concerned if each.name == name]) > 1:
                title = next(each.title for each in best if each.name == name).strip()
                return self._offer(f"{_listed(rivals)} could each be {name}; for {title!r}{caution}, run", best)
        names = list(dict.fromkeys(each.name for each in concerned))
        if len(names) > len(best):
            lead = f"the columns give {', '.join(names)}, which is more than a state needs; choose, as in"
            return UnsettledError(lead, ["--inputs", ",".join(each.name for each in best)])
        if len(best) == 2 and not _is_one_place(best) and all(each.place for each in best):
            return self._offer(f"{_listed(best)} seem to be of different places; only if they are of one, run", best)
        if bare := [each for each in best if each.standing is Standing.DOUBTFUL and not each.has_unit]:
            return self._offer(
                f"no unit is given for {_listed(bare)}; add those that are not SI, like --unit p=psig, to", best
            )
        return self._offer(f"it is not certain that {_listed(best)} hold the refrigerant's state; if so, run", best)

    def _question_of_elsewhere(self) -> UnsettledError:
        best = min(self._choices(*Standing), key=_doubts)
        suspects = [each for each in best if each.standing is Standing.ELSEWHERE]
        lead = f"{_listed(suspects)} may be of something other than the refrigerant's state"
        if len(self._pressures()) == 1:
            lead += " (--inputs p gives the dew and bubble points from the pressure alone)"
        return self._offer(f"{lead}; only if it is the refrigerant's, run", best)

    def _points(self, of_one_place: Sequence[Choice], free: Sequence[Candidate]) -> dict[str, Choice]:
        """A point for each place. The liquid seldom has a pressure of its own, and then takes that of the discharge."""
        points: dict[str, Choice] = {}
        for choice in of_one_place:
            points.setdefault(point_name(choice[0].place), choice)
        pressures = [each for each in free if each.name == "p" and each.standing is not Standing.ELSEWHERE]
        high_pressures = [each for each in pressures if point_name(each.place) == "discharge"]
        temperatures = [each for each in free if each.name == "T" and each.standing is not Standing.ELSEWHERE]
        liquids = [each for place in LIQUID_PLACES for each in temperatures if each.place == place]
        if points and high_pressures and liquids and not self._point.constants:
            own = points.pop(point_name(liquids[0].place), None)
            points["liquid"] = own or (high_pressures[0], liquids[0])
        return dict(itertools.islice(points.items(), _MOST_LISTED))

    def _points_by_parts(self, choices: Sequence[Choice]) -> dict[str, Choice]:
        """The points if only the parts of the circuit count in the titles, whose other words may be unknown tags."""
        pairs = [tuple(map(_by_parts, choice)) for choice in choices if _has_same_parts(choice)]
        is_unique = len({pair[0].place for pair in pairs}) == len(pairs)
        return self._points(pairs, list(map(_by_parts, self._free))) if is_unique else {}

    def _offer(self, lead: str, choice: Choice) -> UnsettledError:
        options = [self._assignment(each) for each in choice if each.standing is not Standing.CHOSEN]
        return UnsettledError(lead, _repeated("--column", options))

    def _assignment(self, candidate: Candidate) -> str:
        return f"{candidate.name}={reference_to(candidate.name, candidate.position, self._titles)}"


def _is_one_place(choice: Choice) -> bool:
    return len({each.place for each in choice}) == 1


def _by_parts(candidate: Candidate) -> Candidate:
    return candidate._replace(place=parts_in(candidate.place))


def _has_same_parts(choice: Choice) -> bool:
    return names_a_part(choice[0].place) and _is_one_place(tuple(map(_by_parts, choice)))


def _is_plain_by_units(choice: Choice) -> bool:
    """Whether titles such as `Suction [bar]` and `Suction line [degC]` leave no doubt, if there are no others."""
    place = choice[0].place
    return _is_one_place(choice) and names_a_part(place) and is_in_circuit(place) and all(c.has_unit for c in choice)


def _may_be_one_place(first: Candidate, second: Candidate) -> bool:
    """Whether one title only says more of the place than the other, as `Suction temperature` does beside `p`.

    A rig has thermometers on much else than its refrigerant. So a temperature may add only parts of the circuit.
    """
    vague, precise = sorted((first, second), key=lambda each: len(each.place))
    is_trusted = (
        precise.name != "T" or precise.standing is Standing.CHOSEN or is_in_circuit(precise.place - vague.place)
    )
    return vague.place < precise.place and is_trusted


def _doubts(choice: Choice) -> int:
    return sum(each.standing.value for each in choice)


def _listed(candidates: Sequence[Candidate]) -> str:
    return " and ".join(repr(each.title.strip()) for each in candidates[:_MOST_LISTED])


def _repeated(flag: str, values: Sequence[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]
