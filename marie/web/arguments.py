"""From an address to a search, and back."""

from dataclasses import replace
from typing import Any

from flask import abort, current_app, request, url_for

from marie.caption import Caption
from marie.display.search import Search, conditions
from marie.errors import MarieError
from marie.library import Library


def library() -> Library:
    served: Library = current_app.config["LIBRARY"]
    return served


def requested_search() -> Search:
    args = request.args
    where = conditions(args.getlist("where"))
    if args.get("field") and args.get("value"):  # the page's form has a box for each half
        where[args["field"]] = args["value"]
    given = {
        name: args[name] for name in ("mode", "sort", "reading", "kind", "since", "until") if args.get(name)
    }
    return Search(args.get("q", "").strip(), where=where, **given)


def requested_number(name: str, default: int, least: int = 0, most: int = 10**9) -> int:
    text = request.args.get(name) or str(default)
    if not (text.isascii() and text.isdigit() and len(text) < 12 and least <= int(text) <= most):
        raise MarieError(f"{name} must be a whole number from {least:,} to {most:,}, not {text!r}.")
    return int(text)


def requested_switch(name: str) -> bool:
    value = request.args.get(name) or "0"
    if value not in ("0", "1", "false", "true"):
        raise MarieError(f"{name} must be 1 or 0, not {value!r}.")
    return value in ("1", "true")


def requested_record() -> Caption:
    if not (id := request.args.get("id")):
        raise MarieError("Give the record's id, as in ?id=7.")
    return library().get(id) or abort(404, f"No record has the id {id!r}.")


def parameters(search: Search) -> dict[str, Any]:
    """The search as an address's parameters, without those that have their default."""
    defaults = vars(Search())
    chosen = {name: value for name, value in vars(search).items() if value and value != defaults[name]}
    if "where" in chosen:
        chosen["where"] = [f"{name}={value}" for name, value in search.where.items()]
    return {"q": chosen.pop("query", None), **chosen}


def address(search: Search, endpoint: str = "pages.results", **changes: Any) -> str:
    """The address of a search with some of its choices changed, or with more parameters."""
    choices = {name: changes.pop(name) for name in vars(search) if name in changes}
    return url_for(endpoint, **changes, **parameters(replace(search, **choices)))
