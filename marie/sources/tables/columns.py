"""Which column is the caption, the id, the image? Their names propose and their contents confirm."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from marie.errors import MarieError
from marie.sources.common.cells import is_address, is_number, is_picture, word_count
from marie.sources.common.dates import is_understood
from marie.sources.tables import column_names
from marie.sources.tables.evidence import Column, Key, columns_of

ROLES = ("caption", "id", "title", "keywords", "date", "image")
DATE_PARTS = ("year", "month", "day")
_UNNAMED = 100  # the rank of a column whose name says nothing
_CODE = re.compile(r"(?=.*\d)(?=.*[A-Za-z])\S{2,80}")
_ACCESSION = re.compile(r"\d{4}(?:\.\d+)+")  # a year and a count, which may happen to be a date
_ENOUGH = 10  # rows, for one value in all of them to be a default
_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|20)\d\d")
_DATE = re.compile(rf"(?:[A-Za-z]+\.? |[\d/., -]){{0,12}}{_YEAR.pattern}(?:s|[-/.T:\dZ ]*)")


class Choice(NamedTuple):
    columns: dict[str, Key]  # by role
    guesses: dict[str, str]  # by role: "name" or "values", where that is all the evidence


def choose_columns(
    sample: Sequence[Mapping[str, Any]], given: Mapping[str, str], reachable: Callable[[str], bool]
) -> Choice:
    """The column of each role that has one. `reachable` tells whether an image can be found."""
    columns = columns_of(sample)
    chosen = {role: _given(name, role, columns) for role, name in given.items() if name}

    def choose(role: str, pick: Callable[[list[Column]], Column | None]) -> None:
        # By name, so that the order of the columns makes no difference.
        free = sorted((c for c in columns if c not in chosen.values()), key=lambda column: column.key)
        if role not in given and (column := pick(free)):
            chosen[role] = column

    choose("image", lambda free: _image(free, reachable))
    choose("title", lambda free: _named(free, "title", lambda column: not column.mostly(is_picture)))
    choose("caption", lambda free: _named_caption(free, columns))
    choose("keywords", lambda free: _keywords(free, has_words=bool(chosen.keys() & {"caption", "title"})))
    choose("date", _date)
    if "date" not in chosen and "date" not in given:
        for part in DATE_PARTS:
            if part == "year" or "year" in chosen:
                choose(part, lambda free, part=part: _named(free, part))  # type: ignore[misc]
    headless = all(column.name.startswith("column ") for column in columns)
    choose("id", lambda free: _id(free, has_image="image" in chosen, headless=headless))
    if "image" not in chosen.keys() | given.keys() and "id" in chosen and chosen["id"].mostly(is_picture):
        chosen["image"] = chosen["id"]
    if "caption" not in chosen:
        choose("caption", lambda free: _prose(free, chosen.get("title"), columns))
    if not chosen.keys() & {"caption", "title", "keywords"}:
        choose("caption", lambda free: _named(free, "caption", lambda c: _is_plainly(c, "caption")))
    if not chosen.keys() & {"caption", "title", "keywords"}:
        raise MarieError(f"no column looks like captions. Name one with --caption. {_listing(columns)}")
    grounds = {role: _ground(role, chosen[role], len(columns)) for role in ROLES if role in chosen}
    return Choice(
        {role: chosen[role].key for role in ROLES + DATE_PARTS if role in chosen},
        {role: ground for role, ground in grounds.items() if ground and role not in given},
    )


def _ground(role: str, column: Column, width: int) -> str:
    """What alone speaks for a column, if its name and its values do not both."""
    if role == "caption" and (not column.is_text or (column.is_constant and len(column.values) >= _ENOUGH)):
        return "name"
    is_named = column.rank(role) is not None or column_names.suggests(column.key[-1], "vague")
    speaks_for_itself = width == 1 or column.mostly(is_picture)
    return "" if is_named or speaks_for_itself or role == "image" else "values"


def _is_plainly(column: Column, role: str) -> bool:
    return column_names.suggests(column.key[-1], role, exact=True)


def _given(name: str, role: str, columns: list[Column]) -> Column:
    matches = [column for column in columns if column.name == name]
    matches += [
        column for column in columns if column_names.squashed(column.name) == column_names.squashed(name)
    ]
    top = [column for column in columns if len(column.key) == 1]
    if name.isdecimal() and 1 <= int(name) <= len(top):
        matches.append(top[int(name) - 1])
    if not matches:
        raise MarieError(f"it has no column {name!r} for --{role}. {_listing(columns)}")
    return matches[0]


def _listing(columns: list[Column]) -> str:
    listed = [column.name for column in columns if len(column.key) == 1 or column.words >= 2]
    return "Its columns are: " + (", ".join(listed[:100]) or "none")


def _ranked(columns: list[Column], role: str) -> list[tuple[int, Column]]:
    """The columns named for the role: those with values first, and then by how usual the name is."""
    ranked = [(rank, column) for column in columns if (rank := column.rank(role)) is not None]
    return sorted(ranked, key=lambda entry: (not entry[1].values, entry[0]))


def _named(columns: list[Column], role: str, fits: Callable[[Column], bool] = bool) -> Column | None:
    return next((column for _, column in _ranked(columns, role) if fits(column)), None)


def _named_caption(free: list[Column], columns: list[Column]) -> Column | None:
    def fits(column: Column) -> bool:
        if _is_plainly(column, "caption"):
            return column.is_text
        return column.mostly(word_count) and not column_names.suggests(column.name, "id", "date")

    ranked = [(rank, column) for rank, column in _ranked(free, "caption") if fits(column)]
    if not ranked:
        return None
    equals = [column for rank, column in ranked if rank == ranked[0][0] and column.values]
    # Records that each have one of two spellings are no dilemma.
    if len(equals) > 1 and sum(len(column.values) for column in equals) > equals[0].rows:
        return _clear_winner(equals, columns)
    return ranked[0][1]


def _prose(free: list[Column], title: Column | None, columns: list[Column]) -> Column | None:
    """With no telling name, the caption is the column that is clearly the wordiest."""
    least = max(3, title.words) if title else 0.5
    wordy = [column for column in free if not column.is_other and column.words >= least]
    return _clear_winner(wordy, columns) if wordy else None


def _clear_winner(rivals: list[Column], columns: list[Column]) -> Column:
    best = max(rivals, key=lambda column: (column.words, -len(column.key)))
    close = [
        column.name
        for column in rivals
        if column is best or (column.words * 2.5 > best.words and not _repeats(column, best))
    ]
    if len(close) > 1:
        choices = " or ".join(map(repr, close))
        raise MarieError(f"the captions could be in {choices}. Choose with --caption. {_listing(columns)}")
    return best


def _repeats(column: Column, other: Column) -> bool:
    """Whether nearly all of a column's texts are the other's too, but for case and punctuation."""
    own, others = ({re.sub(r"\W+", "", value).lower() for value in each.values} for each in (column, other))
    return len(own & others) >= 0.9 * len(own)


def _keywords(free: list[Column], *, has_words: bool) -> Column | None:
    def fits(column: Column) -> bool:
        may_be_caption = not has_words and column.words >= 3 and column_names.suggests(column.name, "vague")
        return not may_be_caption and not column.mostly(is_number)

    # Tags that are the same in every row are more likely those of a job or a batch.
    return _named(free, "keywords", lambda c: fits(c) and bool(c.values) and not c.is_constant) or _named(
        free, "keywords", fits
    )


def _image(free: list[Column], reachable: Callable[[str], bool]) -> Column | None:
    def fits(column: Column) -> bool:
        if column.mostly(is_picture):
            return not column_names.suggests(column.key[-1], "caption", "id", exact=True) or _names_image(
                column
            )
        return _names_image(column) and (column.mostly(lambda v: "/" in v or "." in v) or not column.values)

    def merit(column: Column) -> tuple[bool, bool, bool, int]:
        rank = column.rank("image")
        small = column_names.suggests(column.key[-1], "thumbnail")
        found = any(map(reachable, column.values[:5]))
        return not column.values, small, not found, _UNNAMED if rank is None else rank

    return min(filter(fits, free), key=merit, default=None)


def _names_image(column: Column) -> bool:
    """A mere "url" may be a web page; "image url" is not."""
    words = set(column_names.spelling(column.key[-1]).split())
    pictorial = words & {"image", "img", "photo", "picture", "file", "filename", "imageurl", "path"}
    return bool(pictorial) and column.rank("image") is not None


def _date(free: list[Column]) -> Column | None:
    def is_the_date(column: Column) -> bool:
        """Its dates will be reported as not understood."""
        rank = column.rank("date")
        return rank is not None and rank <= 2

    def spelled_out(column: Column) -> bool:
        """Bare numbers, such as 1920, may be anything."""
        first = replace(column, values=column.values[:20])
        named_otherwise = column.is_other or column.rank("id") is not None
        return len(column.key) == 1 and not named_otherwise and first.mostly(_is_date)

    return (
        _named(
            free,
            "date",
            lambda column: column.is_dated and (bool(column.values) or _is_plainly(column, "date")),
        )
        or _named(free, "date", is_the_date)
        or next(filter(spelled_out, free), None)
    )


def _is_date(text: str) -> bool:
    return (
        len(text) < 30
        and bool(_DATE.fullmatch(text))
        and not (text.isdigit() or _ACCESSION.fullmatch(text))
        and is_understood(text)
    )


def _id(free: list[Column], *, has_image: bool, headless: bool) -> Column | None:
    top = [column for column in free if len(column.key) == 1]

    def fits(column: Column) -> bool:
        """A few rows are unique by chance, so a loose name needs values that look like ids."""
        coded = _is_plainly(column, "id") or column.mostly(lambda v: len(v) > 7 or re.search(r"\d", v))
        return column.rank("id") == 0 or (column.identifies and (coded or len(column.values) >= _ENOUGH))

    named = _named(top, "id", fits)
    if named or has_image:
        return named
    for column in top:
        coded = column.mostly(lambda v: _CODE.fullmatch(v) and not is_address(v) and not is_number(v))
        # Under a header, unnamed numbers are a data frame's own, which shift from one export to the next.
        counted = headless and column.name == "column 1" and column.mostly(str.isdigit)
        if column.identifies and not column.is_other and (coded or counted):
            return column
    return None
