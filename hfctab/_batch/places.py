"""The place on a rig that a column's title speaks of, such as the suction."""

import re
from collections.abc import Sequence

# A place is a set of words, each in one spelling. It is empty for a plain title, such as `p [bar]`.
Place = frozenset[str]

# Each part of a refrigerant circuit has several spellings.
_PARTS = {
    "suction": "suction suc suct saug sauggas slt aspiration",
    "discharge": "discharge dis disch disc dischg hotgas dlt refoulement",
    "liquid": "liquid liq ll llt",
    "inlet": "inlet in ein",
    "outlet": "outlet out exit aus",
    "evaporator": "evaporator evap eva ev",
    "condenser": "condenser cond",
    "cooler": "cooler gascooler gc",
    "compressor": "compressor comp cmp",
    "valve": "valve eev txv exv expansion",
    "receiver": "receiver",
    "injection": "injection inj",
}
_PART_CALLED = {word: part for part, words in _PARTS.items() for word in words.split()}

# A gauge on either side of the circuit reads the pressure at that end of the compressor.
_SIDES = dict.fromkeys(["low", "lp"], "suction") | dict.fromkeys(["high", "hp", "head"], "discharge")

# The liquid may go by any of these places.
LIQUID_PLACES = ({"liquid"}, {"condenser", "outlet"}, {"cooler", "outlet"})

GAUGE_WORDS = {"g", "gauge", "gage", "rel", "relative", "überdruck"}

# These say nothing of the place.
FILLERS = {"specific", "mass", "vapor", "vapour", "abs", "absolute", "refrigerant"}
_NOISE = (
    FILLERS
    | GAUGE_WORDS
    | {"line", "pipe", "side", "pv", "gas", "sensor", "measured", "value", "avg", "average", "mean", "of", "at"}
    | {"mathrm", "text", "rm"}  # LaTeX sets subscripts with these.
)

# These start the tag of an instrument, as in PT101. Two instruments at one place have different tags.
_TAGS = {"pt", "pi", "pit", "tt", "tc", "te", "ti", "tit", "ch", "channel", "ai"}

# These start a tag only before a number. On their own they may be symbols, as Ts is for a saturation temperature.
_NUMBERED_TAGS = _TAGS | {"pe", "pg", "ps", "px", "pic", "th", "ts", "tx", "tic", "rtd", "ntc", "ain", "adc"}

# A title with one of these words is not about the refrigerant's state, unless the user says so.
_ELSEWHERE = re.compile(
    r"amb(ient)?|atm(os(pher(e|ic))?)?|baro(met(er|ric))?|room|raum|zone|space|outdoor|outside|indoor|air|luft|weather|"
    r"odt|oat|idt|sh|sc|"
    r"water|brine|glycol|oil|wall|shell|d|delta|diff(erence|erential)?|drop|rise|"
    r"set(p|pt|pnt|point|ting)?|sp|spt|stpt?|soll(wert)?|consigne|target|desired|demand|cmd|command|limit|alarm|"
    r"sat(urat\w+)?|evaporating|condensing|dew|bubble|superheat|subcool(ing)?"
)


def place_of(words: Sequence[str], is_of_pressure: bool = False) -> Place:
    """The place of a title's words, from which the quantity and the unit have been taken."""
    part_called = _PART_CALLED | _SIDES if is_of_pressure else _PART_CALLED
    place = set()
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        is_of_a_tag = (word in _NUMBERED_TAGS and after.isdecimal()) or (before in _NUMBERED_TAGS and word.isdecimal())
        if word not in _NOISE and word not in _TAGS and not is_of_a_tag:
            place.add(part_called.get(word, word))
    return frozenset(place)


def is_elsewhere(words: Sequence[str]) -> bool:
    return any(map(_ELSEWHERE.fullmatch, words))


def is_in_circuit(place: Place) -> bool:
    """Whether each word is a part of the circuit, or numbers one."""
    return all(word in _PARTS or word.isdecimal() for word in place)


def parts_in(place: Place) -> Place:
    return place.intersection(_PARTS)


def names_a_part(place: Place) -> bool:
    return bool(parts_in(place))


def point_name(place: Place) -> str:
    """A name for the point at a place. Those that make up a cycle get their usual names."""
    rest = place - {"compressor"}
    if place != rest and rest <= {"inlet", "suction"} and rest:
        return "suction"
    if place != rest and rest <= {"outlet", "discharge"} and rest:
        return "discharge"
    return "_".join(sorted(place, key=lambda word: (word.isdecimal(), word in ("inlet", "outlet"), word))) or "main"
