"""The JSON API, which docs/web.md describes."""

from typing import Any

from flask import Blueprint

from marie.display.records import caption_record, hit_record, kind_records
from marie.errors import MarieError
from marie.limits import HITS_PER_REQUEST
from marie.query.results import Results
from marie.web.arguments import (
    library,
    requested_number,
    requested_record,
    requested_search,
    requested_switch,
)

routes = Blueprint("api", __name__, url_prefix="/api")


@routes.get("/search")
def search() -> dict[str, Any]:
    asked = requested_search()
    if not asked.query:
        raise MarieError("Give a query, as in /api/search?q=aircraft+on+runway.")
    results = asked.run(library(), _limit(), requested_number("offset", 0))
    answer = {
        "total": results.total,
        "likely_total": results.likely_total,
        "hits": _hits(results),
        "more": results.more,
        "read_as": results.read_as,
        "notes": results.notes,
    }
    if requested_switch("facets"):
        answer["readings"] = [{"key": r.key, "label": r.label, "total": r.total} for r in results.readings]
        answer["kinds"] = kind_records(results)
        answer["years"] = [{"year": year, "count": n} for year, n in results.years()]
    return answer


@routes.get("/similar")
def similar() -> dict[str, Any]:
    results = library().similar(requested_record().id, _limit())
    return {"hits": _hits(results), "more": results.more}


@routes.get("/photo")
def photo() -> dict[str, Any]:
    caption = requested_record()
    return caption_record(caption) | {"meaning": list(library().meaning(caption.id) or ())}


def _limit() -> int:
    return requested_number("limit", 20, most=HITS_PER_REQUEST)


def _hits(results: Results) -> list[dict[str, Any]]:
    explain = requested_switch("explain")
    return [hit_record(hit, explain) for hit in results]
