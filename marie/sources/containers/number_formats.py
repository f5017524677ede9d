"""A spreadsheet's numbers and dates as the sheet shows them: 7 as NEG-007, a first of January as its year."""

import re
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|.', re.IGNORECASE)
_PLACES = ("0", "#", "?")


def shown(value: object, code: str) -> str:
    """`code` is the cell's number format. No figure is rounded away, and a whole date is year-month-day."""
    if value is None:
        return ""
    if isinstance(value, date):
        return _date(value if isinstance(value, datetime) else datetime.combine(value, time()), _tokens(code))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, _tokens(code))
    return str(value)


@lru_cache(maxsize=256)
def _tokens(code: str) -> list[str]:
    """Those of the format's first section, without colours, conditions and padding."""
    tokens = [token for token in _TOKEN.findall(code[:255]) if token[0] not in "[_*"]
    return tokens[: tokens.index(";")] if ";" in tokens else tokens


def _date(value: datetime, tokens: list[str]) -> str:
    letters = {token.lower() for token in tokens}
    if "d" in letters and "y" not in letters:  # its year is only that in which it was typed
        return f"{value.day} {value:%B}"
    if "y" in letters and "d" not in letters:
        return f"{value.year}-{value.month:02}" if "m" in letters else str(value.year)
    return value.date().isoformat() if value.time() == time() else value.isoformat(timespec="seconds")


def _number(value: float, tokens: list[str]) -> str:
    number = Decimal(f"{value:.15g}" if isinstance(value, float) else value)  # a sheet has 15 figures
    if not number.is_finite():
        return ""
    figures = f"{(number * 100).normalize() if '%' in tokens else number:f}"
    tokens = ["0" if token.lower() in ("general", "@") else token for token in tokens]
    is_scientific_or_fraction = {"E", "e"} & set(tokens) or {"/", "?"} <= set(tokens)
    if value < 0 or is_scientific_or_fraction or set(tokens).isdisjoint(_PLACES):
        return f"{number:f}"
    whole, _, fraction = figures.partition(".")
    point = tokens.index(".") if "." in tokens else max(at for at, t in enumerate(tokens) if t in _PLACES) + 1
    before, after = [token for token in tokens[:point] if token != ","], tokens[point:]
    fraction = fraction.ljust(after.count("0"), "0")
    end = "".join(_literal(token) for token in after if token not in (*_PLACES, ".", ","))
    return (_filled(whole, before) + (f".{fraction}" if fraction else "") + end).strip()


def _filled(figures: str, tokens: list[str]) -> str:
    """The figures in the format's places, from the right. The first place takes all that are left."""
    parts, places = [], sum(token in _PLACES for token in tokens)
    for token in reversed(tokens):
        if token in _PLACES:
            places -= 1
            figures, taken = (figures[:-1], figures[-1:]) if places else ("", figures)
            parts.append(taken or token.strip("#?"))
        else:
            parts.append(_literal(token))
    return "".join(reversed(parts)) + figures


def _literal(token: str) -> str:
    return token[1:] if token[0] == "\\" else token.strip('"')
