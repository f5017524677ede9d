"""The pages: the start, a search's results, and a photo."""

import io
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from flask import Blueprint, Response, render_template

from marie.display.answer import Tally, is_all_exact
from marie.display.examples import examples
from marie.display.excerpts import readable
from marie.display.records import details, write_hits_csv
from marie.display.search import Search
from marie.display.thumbnails import is_picture
from marie.library import Library
from marie.query.results import Hit, Results
from marie.web.arguments import (
    address,
    library,
    parameters,
    requested_number,
    requested_record,
    requested_search,
    requested_switch,
)
from marie.web.graph import lay_out

PAGE = 48  # hits; it fills rows of 2, 3, 4 and 6
SHOWCASE = 12  # photos on the start page, and similar ones on a photo's
DEEPEST = 2_000  # hits looked through for a photo whose place in the results is not known
COUNTED_FIRST = 400  # captions; in a larger library a page of exact matches is sent before any count
COUNTED_UNASKED = 50_000  # and in a larger one than this, a full count waits for a click

routes = Blueprint("pages", __name__)


class Facet(NamedTuple):
    label: str
    link: str
    total: int


@routes.get("/")
def results() -> str:
    search = requested_search()
    if not search.query:
        return _start(search)
    page = requested_number("page", 1, least=1)
    offset = (page - 1) * PAGE
    found = search.run(library(), PAGE, offset)
    size, in_full = len(library()), requested_switch("count")
    is_uncounted = size > COUNTED_FIRST and is_all_exact(found) and not (in_full or requested_switch("tally"))
    if is_uncounted:
        tally = Tally(offset + len(found), 0, search.mode in ("best", "likely"), "At least ")
    else:
        tally = Tally.of(found, search.mode, in_full=in_full)
    kinds, periods = (found.kinds(), _periods(found)) if tally.is_final else ([], [])
    return render_template(
        "results.html",
        search=search,
        carried=parameters(search),
        results=found,
        tally=tally,
        unasked={"count": 1} if size <= COUNTED_UNASKED else {"tally": 1} if is_uncounted else {},
        readings=[] if is_uncounted else found.quick_readings,
        offset=offset,
        page=page,
        pages=_page_numbers(page, found, tally),
        filters=_filters(search),
        kinds=[Facet(label, address(search, kind=key), total) for label, key, total in kinds],
        periods=[Facet(when, address(search, since=when, until=when), total) for when, total in periods],
        fields=_fields(found),
    )


def _start(search: Search) -> str:
    size = len(library())
    sample = library().workspace.sample(8 * SHOWCASE)
    sample = [caption for caption in sample if caption.image] or sample
    return render_template(
        "start.html",
        search=search,
        size=size,
        examples=_examples(library(), tuple((caption.id, caption.text) for caption in sample)),
        showcase=sample[:: max(1, len(sample) // SHOWCASE)][:SHOWCASE],
    )


@lru_cache(maxsize=1)
def _examples(served: Library, version: object) -> list[str]:
    """`version` changes with the library, and so renews the cache."""
    return examples(served)


def _page_numbers(page: int, found: Results, tally: Tally) -> list[int]:
    """The pages to link to. Those of matches that have not been counted appear one at a time."""
    folded = bool(found) and found[0].likely and not found[-1].likely  # the fold holds the way on
    counted = 0 if tally.exactness else tally.size
    last = max(-(-counted // PAGE), page + (found.more and not folded) if found else 1)
    return sorted(n for n in {1, last, *range(page - 2, page + 3)} if 1 <= n <= last)


def _filters(search: Search) -> list[tuple[str, str]]:
    """Each filter in force, with the address that lifts it."""
    filters = []
    if search.kind:
        filters.append(
            (search.kind.rpartition("-")[0].replace("_", " ") or search.kind, address(search, kind=None))
        )
    if search.since or search.until:
        filters.append((search.dates(), address(search, since=None, until=None)))
    for name, value in search.where.items():
        others = {other: kept for other, kept in search.where.items() if other != name}
        filters.append((f"{name}: {value}", address(search, where=others)))
    return filters


def _fields(found: Results) -> dict[str, set[str]]:
    """The fields of the hits on this page, each with its short, plain values as suggestions."""
    fields: dict[str, set[str]] = {}
    for hit in found:
        for name, value in hit.caption.fields.items():
            suggestions = fields.setdefault(name, set())
            if isinstance(value, str) and 0 < len(value) <= 40 and readable(value) == value:
                suggestions.add(value)
    return fields


def _periods(found: Results) -> list[tuple[str, int]]:
    """The matches by decade, or by year if they fall within one decade."""
    years = found.years()
    if len({year // 10 for year, _ in years}) == 1:
        return [(f"{year:04}", total) for year, total in years]
    decades: Counter[str] = Counter()
    for year, total in years:
        decades[f"{year // 10:03}0s"] += total
    return list(decades.items())


@routes.get("/results.csv")
def download() -> Response:
    """The whole set of the mode. The best mode has none: it gives the exact matches, or else all the rest."""
    search = requested_search()
    if search.mode == "best" and replace(search, mode="exact").run(library(), 1):
        search = replace(search, mode="exact")
    hits = search.run(library(), None)
    text = io.StringIO(newline="")
    write_hits_csv(hits, text)
    headers = {"Content-Disposition": "attachment; filename=results.csv"}
    marked = text.getvalue().encode("utf-8-sig", "replace")  # without the mark, Excel assumes a code page
    return Response(marked, mimetype="text/csv", headers=headers)


@routes.get("/photo")
def photo() -> str:
    caption, search = requested_record(), requested_search()
    place, around = _find(caption.id, search) if search.query else (0, {})
    hit = around.get(place)
    meaning = library().meaning(caption.id)
    return render_template(
        "photo.html",
        search=search,
        caption=caption,
        details=[(name, value) for name, value in details(caption) if name not in ("text", "title")],
        has_original=is_picture(caption.image),
        hit=hit,
        place=place,
        around=around,
        page=place // PAGE + 1,
        meaning=meaning,
        graph=meaning and lay_out(meaning, hit.spans if hit else []),
        similar=library().similar(caption.id, SHOWCASE),
    )


def _find(id: str, search: Search) -> tuple[int, dict[int, Hit]]:
    """A record's place in the results, and the hits around it. The link that led here knows where."""
    for limit, offset in (3, max(0, requested_number("at", 0) - 1)), (DEEPEST, 0):
        hits = dict(enumerate(search.run(library(), limit, offset), offset))
        for place, hit in hits.items():
            if hit.id == id:
                return place, hits
    return 0, {}
