"""What the rules of lexicon/formats build: one Value for all spellings of a number, measure or code."""

from math import gcd
from typing import Final

from msgspec.structs import replace

from marie.meaning import Value
from marie.words.formats.rules import ValueBuilder

# The types of a code whose label names a thing, without and with a sign such as "no." to vouch for it.
THING: Final = "thing"
MARKED_THING: Final = "marked-thing"

_IMPLIED_UNITS: Final = {"stopped-inch": "inch", "loose-metre": "metre"}
_UNITS: Final = ("unit", "close-unit", "currency", "speed")
_SUMMED: Final = ("number", "digits", "ones", "teens", "tens", "half", "rank", "high-rank", "short-ordinal")


def spelled(amount: float) -> str:
    """A number in its one spelling."""
    return f"{amount:.12g}" if amount % 1 else str(int(amount))


def _exact(amount: float) -> float:
    return round(amount, 12) if amount % 1 else int(amount)


def _amount(part: Value) -> float:
    return part.numbers[0] if part.numbers else float(part.text.replace(",", ""))


def _number(parts: list[Value]) -> Value:
    if len(parts) == 1 and parts[0].type == "number":
        return parts[0]
    total = 0.0
    for place, part in enumerate(parts):
        if part.type in ("times", "scale"):
            total = (total if place else 1) * _amount(part)
        elif part.type in _SUMMED:
            total += _amount(part)
    total = -total if parts[0].type == "minus" else total
    return Value("number", spelled(total), (_exact(total),))


def _fraction(parts: list[Value]) -> Value | None:
    above, below = parts[0].text.split("/") if parts[0].type == "ratio" else (parts[0].text, parts[1].text)
    if int(above) >= int(below) or (parts[0].type != "ratio" and gcd(int(above), int(below)) > 1):
        return None
    return Value("number", f"{above}/{below}", (_exact(int(above) / int(below)),))


def _ordinal(parts: list[Value]) -> Value | None:
    rank = _number(parts).numbers[0]
    ending = "th" if 10 < rank % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(int(rank % 10), "th")
    return None if rank % 1 else Value("ordinal", f"{int(rank)}{ending}", (rank,))


def _measure(parts: list[Value]) -> Value:
    if len(parts) == 1:
        return parts[0]
    number = next(part for part in parts if part.type == "number")
    unit = next(
        _IMPLIED_UNITS.get(part.type, part.text)
        for part in parts
        if part.type in _UNITS or part.type in _IMPLIED_UNITS
    )
    return Value("measure", f"{spelled(number.numbers[0])} {unit}", number.numbers, unit)


def _joined(kind: str, sign: str, parts: list[Value]) -> Value:
    """Several numbers under one unit. Where their units differ, each keeps its own."""
    sides = [part for part in parts if part.numbers]
    units = {side.unit for side in sides if side.unit}
    numbers = tuple(side.numbers[0] for side in sides)
    if len(units) > 1:
        return Value(kind, f" {sign} ".join(side.text for side in sides), numbers)
    unit = units.pop() if units else ""
    return Value(kind, f"{sign.join(map(spelled, numbers))} {unit}".rstrip(), numbers, unit)


def _range(parts: list[Value]) -> Value | None:
    return _joined("range", "-", parts) if parts[0].numbers[0] < parts[-1].numbers[0] else None


def _height(parts: list[Value]) -> Value:
    inches = _exact(_amount(parts[0]) * 12 + _amount(parts[2]))
    return Value("measure", f"{spelled(inches)} inch", (inches,), "inch")


def _time(parts: list[Value]) -> Value | None:
    """On the 24-hour clock, where the text says which half of the day it is."""
    hour = int(parts[0].text)
    minute = next((int(part.text) for part in parts if part.type == "minute"), 0)
    if hour > 23:
        return None
    if parts[-1].type == "noon" and hour <= 12:
        hour = hour % 12 + (12 if parts[-1].text == "pm" else 0)
    return Value("time", f"{hour:02}:{minute:02}")


def _angle(parts: list[Value]) -> Value:
    digits = [_amount(part) for part in parts if part.type == "digits"]
    degrees = sum(amount / 60**place for place, amount in enumerate(digits))
    return Value("number", spelled(degrees), (round(degrees, 4),))


def _signed(parts: list[Value]) -> tuple[float, ...]:
    """The amounts to the north and to the east."""
    amounts = [part.numbers[0] for part in parts if part.numbers]
    ways = [part.text for part in parts if part.type in ("north", "east")]
    return tuple(
        _exact(-amount if way in "sw" else amount) for amount, way in zip(amounts, ways, strict=True)
    )


def _position(parts: list[Value]) -> Value | None:
    north, east = _signed(parts)
    if abs(north) > 90 or abs(east) > 180:
        return None
    return Value("position", f"{spelled(north)},{spelled(east)} degree", (north, east), "degree")


def _offset(parts: list[Value]) -> Value | None:
    north, east = _signed(parts)
    unit = parts[0].unit
    if unit == "degree":
        return None
    return Value("position", f"{spelled(north)},{spelled(east)} {unit}", (north, east), unit)


def code(label: str, identifier: str) -> Value:
    """A thing's number, under its label if it has one. The hyphen of 39-A is no part of it."""
    pieces = identifier.split("-")
    text = pieces[0]
    for piece in pieces[1:]:
        text += "-" + piece if text[-1:].isdigit() and piece[:1].isdigit() else piece
    numbers = (int(text),) if text.isdecimal() and len(text) < 16 else ()
    return Value("code", f"{label} {numbers[0] if numbers else text}".lstrip(), numbers, label)


def _code(parts: list[Value]) -> Value:
    value = code(parts[0].text if parts[0].type in ("thing", "label", "sure-label") else "", parts[-1].text)
    if parts[0].type != "thing":
        return value
    return replace(value, type=MARKED_THING if len(parts) > 2 else THING)


BUILDERS: Final[dict[str, ValueBuilder]] = {
    "small": _number,
    "hundreds": _number,
    "whole": _number,
    "number": _number,
    "fraction": _fraction,
    "ordinal": _ordinal,
    "amount": _measure,
    "measure": _measure,
    "side": lambda parts: parts[0],
    "dimensions": lambda parts: _joined("measure", "x", parts),
    "range": _range,
    "height": _height,
    "time": _time,
    "angle": _angle,
    "position": _position,
    "offset": _offset,
    "marker": lambda parts: parts[0],
    "name": lambda parts: parts[0],
    "code": _code,
}
