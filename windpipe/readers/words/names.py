"""What a column measures, from its name as people write it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from re import Match

from ...core.measurements import Channel
from ...core.units import FOOT_M, UNITS, find_unit, unaccented
from . import vocabulary as words
from .rules import RULES

_BY_UNIT = {"m/s": "speed", "mph": "speed", "knots": "speed", "km/h": "speed", "kg/m3": "density"}
_MAYBE_BY_UNIT = {"deg": "direction", "C": "temperature", "F": "temperature", "hPa": "pressure", "kPa": "pressure"}
_HIGHEST_M, _BARE_HEIGHTS = 1000, (10, 400)


@dataclass(frozen=True)
class Name:
    """A name's meaning, before the file's other columns are considered."""

    channel: Channel
    sure: bool = True  # False for a lone symbol or unit, such as V or °C
    bare_height: bool = False  # the height is a number with no unit
    bare_statistic: bool = False  # the name is only a statistic, of the column before
    sensor: tuple[str, ...] = ()  # the words that a sensor's statistics share
    derived: bool = False  # worked out from measurements, as an extrapolated speed is
    symbol: bool = False  # no word in it names its quantity


@lru_cache(maxsize=4096)
def read_name(column: str, details: tuple[str, ...] = ()) -> Name:
    """Understand a column's name, with the cells of the unit, statistic and height rows that go with it."""
    text = RULES["period"].sub(" ", unaccented(" ; ".join((column, *details))[:400]))
    units, rest = _take_units(text)
    units = [] if text.lower() == "bar" else units  # alone, it is a barometer
    tokens = tuple(_tokens(rest))
    phrase = " ".join(tokens)
    statistic = next((name for name, pattern in words.STATISTICS.items() if pattern.search(phrase)), None)
    quantity, sure = _quantity(phrase, tokens, units)
    against: tuple[str, ...] = ()
    if found := quantity != "other" and _ruling_out(phrase, quantity):
        quantity, against = "other", (f'its name says "{found[0]}"',)
    if _is_availability(phrase, units):
        height, _, bare = _height(tokens, "speed")
        channel = Channel(column, "availability", height_m=height, unit="%" if "%" in units else None)
        return Name(
            channel, bare_height=bare, sensor=tuple(w for w in _sensor(tokens) if not words.AVAILABILITY.search(w))
        )
    if quantity == "other":
        height, place, _ = _height(tokens, "speed")
        of_height = tokens[max(place - 1, 0) : place + 1] if place is not None else ()
        alone = statistic and set(_sensor(tokens)) <= set(of_height) and not words.NOT_A_MEASUREMENT.search(phrase)
        channel = Channel(column, "other", statistic or "mean", height, next(iter(units), None), evidence=against)
        return Name(channel, bare_statistic=bool(alone and not against), sensor=_sensor(tokens))
    if quantity == "speed" and words.QUANTITIES["turbulence"].search(phrase):  # in m/s, it is the deviation
        statistic = "sd"
    height, place, bare = _height(tokens, quantity)
    if (found := RULES["sensor number"].search(column)) and bare and (height or 0) < 30 <= int(found[1]):
        height, place = float(found[1]), tokens.index(found[1]) if found[1] in tokens else place
    boom, boom_deg = _boom(tokens, place, rest) if quantity in ("speed", "direction", "turbulence") else (None, None)
    if quantity == "direction" and height is None and boom_deg and boom_deg <= 150 and f"{boom}DEG" in column.upper():
        height, bare, boom, boom_deg = boom_deg, True, None, None  # Vane39DEG: a height, and then the unit
    unit = next((unit for unit in units if unit in UNITS[quantity]), None)
    instrument = next((name for name, pattern in words.INSTRUMENTS.items() if pattern.search(phrase)), None)
    channel = Channel(column, quantity, statistic or "mean", height, unit, boom, boom_deg, instrument)
    symbol = not any(pattern.search(phrase) for pattern in words.QUANTITIES.values())
    alone = bool(statistic) and not _sensor(tokens) and symbol
    return Name(channel, sure, bare, alone, _sensor(tokens), bool(words.DERIVED.search(phrase)), symbol)


def _take_units(text: str) -> tuple[list[str], str]:
    """The units that a text spells, those in brackets first, and the text without them."""
    units: list[str] = []

    def take(found: Match[str]) -> str:
        unit = find_unit(found[1])
        units.extend([unit] if unit else [])
        return " ; " if unit else found[0]

    text = RULES["unit row"].sub(take, RULES["brackets"].sub(take, text))
    pieces = list(RULES["piece"].finditer(text))
    index = 1 if len(pieces) > 1 else 0  # a first word such as F or BAR is the quantity
    while index < len(pieces):
        for count in (3, 2, 1):
            start, end = pieces[index].start(), pieces[min(index + count, len(pieces)) - 1].end()
            boom = RULES["south boom"].fullmatch(text[start:end]) and text[:start].rstrip(" _")[-1:].isdecimal()
            if not boom and not text[start].isdigit() and (unit := find_unit(text[start:end])):
                units.append(unit)
                if unit not in ("C", "F", "K", "deg", "bar") or (unit != "deg" and end - start > 3):
                    text = text[:start] + " " * (end - start) + text[end:]
                index += count - 1
                break
        index += 1
    split = RULES["camel case"].sub(" ", text).lower()
    glued = RULES["glued unit"].findall(text.lower())
    glued += [spelt for rule in ("glued unit", "unit sign", "scale", "asos") for spelt in RULES[rule].findall(split)]
    return units + [unit for spelt in glued if (unit := find_unit(spelt))], RULES["per time"].sub(" ", text)


def _tokens(text: str) -> Iterator[str]:
    text = RULES["remote sensor"].sub(lambda found: f" {found[0].lower()} ", text)
    for rule, plain in (("decimal underscore", r"\1.\2"), ("decimal mark", "."), ("foot mark", "ft"), ("z is", " ")):
        text = RULES[rule].sub(plain, text)
    for previous, token in pairwise(["", *RULES["token"].findall(RULES["camel case"].sub(" ", text).lower())]):
        yield from _unglued(token, after_number=previous[:1].isdigit())


def _unglued(token: str, after_number: bool) -> list[str]:
    """wsmax, maxws and the mnstd of spd80mnstd, as their words."""
    rules = ("metres and boom", "metres and word") if after_number and token != "mw" else ()
    for rule in (*rules, "boom and statistic"):
        if found := RULES[rule].fullmatch(token):
            return [part for part in found.groups() if part]
    parts = list(filter(None, found.groups())) if (found := RULES["word and statistic"].fullmatch(token)) else []
    known = any(part in words.SYMBOLS or any(p.search(part) for p in words.QUANTITIES.values()) for part in parts)
    return parts if known and not RULES["statistic"].fullmatch(token) else [token]


def _quantity(phrase: str, tokens: tuple[str, ...], units: list[str]) -> tuple[str, bool]:
    named = [quantity for quantity, pattern in words.QUANTITIES.items() if pattern.search(phrase)]
    if "speed" in named and named[0] != "speed" and any(unit in _BY_UNIT for unit in units):
        named = [quantity for quantity in named if quantity in ("speed", "vertical_speed")]
    elif named[:1] == ["speed"] and RULES["anemometer"].search(phrase) and named[1:]:
        named = named if RULES["speed word"].search(phrase) or set(units) & set(_BY_UNIT) else named[1:]
    fitting = [quantity for quantity in named if set(units) & set(UNITS[quantity])]
    clear = [unit for unit in units if unit not in ("C", "F", "K", "deg") or unit.lower() not in tokens]
    by_unit = next((_BY_UNIT[unit] for unit in units if unit in _BY_UNIT), None)
    named = [] if by_unit == "speed" and named[:1] == ["turbulence"] else named
    first = next((token for token in tokens if token != "sigma" and not RULES["statistic"].fullmatch(token)), "")
    symbol = words.SYMBOLS.get(first) if len(_sensor(tokens)) <= 4 else None
    maybe = next((_MAYBE_BY_UNIT[unit] for unit in units if unit in _MAYBE_BY_UNIT), None)
    if named and (fitting or not clear):
        quantity, sure = (fitting or named)[0], True
    elif by_unit:
        quantity, sure = by_unit, True
    elif symbol and (not clear or set(clear) & set(UNITS[symbol])):
        quantity, sure = symbol, bool(clear) or bool(RULES["stated height"].search(phrase))
    elif maybe:
        quantity, sure = maybe, maybe != "direction" or "wind" in tokens
    else:
        return "other", True
    return quantity, sure


def _ruling_out(phrase: str, quantity: str) -> Match[str] | None:
    normalised = words.NORMALISED.search(phrase) if quantity == "speed" else None
    return normalised or words.NOT_A_MEASUREMENT.search(phrase) or words.NOT_OF[quantity].search(phrase)


def _is_availability(phrase: str, units: list[str]) -> bool:
    """A quality counts only in percent: without that, it is a code."""
    named = words.AVAILABILITY.search(phrase) or ("%" in units and "quality" in phrase)
    return bool(named) and not words.OF_A_MACHINE.search(phrase)


def _height(tokens: tuple[str, ...], quantity: str) -> tuple[float | None, int | None, bool]:
    """The height [m], the place of its last word, and whether it was a bare number."""
    numbers = [index for index, token in enumerate(tokens) if token[0].isdigit() and token.isascii()]
    for index in numbers:
        if index + 1 < len(tokens) and RULES["length"].fullmatch(unit := tokens[index + 1]):
            metres = FOOT_M if RULES["feet"].fullmatch(unit) else 0.01 if unit == "cm" else 1
            height = round(float(tokens[index]) * metres, 4)
            if height <= _HIGHEST_M:
                return height, index + 1, False
    lowest = _BARE_HEIGHTS[0] if quantity in ("speed", "direction", "turbulence", "vertical_speed") else 2
    for index in numbers:
        before, after = tokens[index - 1] if index else "", tokens[index + 1 : index + 2]
        serial = tokens[max(index - 2, 0) : index] == ("s", "n") or before in ("#", "m")
        labelled = serial or words.NUMBERED.fullmatch(before) or after in (("°",), ("deg",), ("hz",))
        if not labelled and lowest <= float(tokens[index]) <= _BARE_HEIGHTS[1]:
            return float(tokens[index]), index, True
    return None, None, False


def _boom(tokens: tuple[str, ...], place: int | None, text: str) -> tuple[str | None, float | None]:
    if angle := RULES["boom angle"].search(text):
        return angle[1], float(angle[1]) % 360
    after = tokens[place + 1 : place + 3] if place is not None else ()
    spelt = [token for token in tokens if token in words.COMPASS and len(token) > 1]
    for token in (*after, *spelt):
        if token in words.COMPASS and "wvt" not in tokens:
            return token.upper() if len(token) < 4 else token[0].upper(), words.COMPASS[token]
        if token in ("a", "b", "c", "o", "no", "so"):
            return token.upper(), None
    return None, None


@lru_cache(maxsize=4096)
def _sensor(tokens: tuple[str, ...]) -> tuple[str, ...]:
    patterns = (*words.STATISTICS.values(), *words.QUANTITIES.values())
    filler = ("wind", "standard", "st", "intensity", "horizontal", "of", "at", "padrao", "estandar", "type")
    return tuple(token for token in tokens if token not in filler and not any(p.search(token) for p in patterns))
