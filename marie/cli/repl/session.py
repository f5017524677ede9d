"""What the prompt's lines do. A line is a query, or a command that starts with a colon."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import click

from marie.cli.commands.manage import print_stats, remove_records
from marie.cli.commands.parse import print_analysis
from marie.cli.common import library_exists, library_place, open_for_search, open_library, say, tell
from marie.cli.listing import headed, offer, print_columns, print_count, print_hits
from marie.display.records import details
from marie.display.search import MODES, SORTS, Search, conditions
from marie.display.thumbnails import is_picture, local_file, remote_address
from marie.errors import MarieError

if TYPE_CHECKING:
    from marie.library import Library
    from marie.query.results import Hit, Results

PAGE = 20  # hits, where the window has room

Action = Callable[["Session", str], None]
Pages = Callable[[int], tuple[Sequence["Hit"], bool]]  # from an offset: a page, and whether more follow
T = TypeVar("T")


class Command(NamedTuple):
    name: str
    argument: str  # in brackets if optional
    help: str
    action: Action
    choices: tuple[str, ...]


COMMANDS: dict[str, Command] = {}


def command(name: str, argument: str, help: str, choices: Iterable[str] = ()) -> Callable[[Action], Action]:
    def register(action: Action) -> Action:
        COMMANDS[name] = Command(name, argument, help, action, tuple(choices))
        return action

    return register


def no_library() -> str:
    return (
        f"There is no library in {library_place()} yet.\n"
        "Make one with `marie index PATH`, from a table of captions or a folder of photos,\n"
        "or start with one caption by typing `:add TEXT` at the prompt."
    )


class Session:
    """The last search and the hits shown so far, which commands refer to by number."""

    def __init__(self) -> None:
        self.over = False
        self._search = Search()
        self._mode = "best"  # for plain queries; the last search may have had its own
        self._pictures = True
        self._pages: Pages | None = None  # None once the last page is shown
        self._results: Results | None = None
        self._hits: list[Hit] = []
        self._answered: Search | None = None  # what the hits answer; those of :like answer nothing

    @cached_property
    def library(self) -> Library:
        if not library_exists():
            raise MarieError(no_library())
        return open_for_search()

    def settings(self) -> list[str]:
        """The choices that differ from the defaults and hold for the queries to come."""
        search = self._search
        mode = [self._mode] if self._mode != "best" else []
        return mode + ([SORTS[search.sort]] if search.sort != "relevance" else []) + search.filters()

    def obey(self, line: str) -> None:
        line = line.strip()
        if line.startswith(":"):
            self._run_command(*line[1:].replace("\t", " ").partition(" ")[::2])
        elif line:
            self._in_mode(self._mode, line)
        elif self._pages:
            self._more("")

    def _run_command(self, name: str, argument: str) -> None:
        names = [known for known in COMMANDS if known.startswith(name)]
        shortest = min(names, key=len, default="")  # :l is :like, though it also begins :likely
        if not names or not all(known.startswith(shortest) for known in names):
            choice = f"Did you mean :{' or :'.join(names)}?" if name and names else ":help lists them."
            raise MarieError(f"There is no command :{name}. {choice}")
        found, argument = COMMANDS[shortest], argument.strip()
        missing = not argument and found.argument[:1].isalpha()
        if missing or (found.choices and argument not in found.choices):
            raise MarieError(f"Type :{found.name} {'|'.join(found.choices) or found.argument}")
        found.action(self, argument)

    def _ask(self, **changes: Any) -> None:
        """Search again with some choices changed. If that fails, the old ones stay."""
        search = replace(self._search, **changes)
        if search.query:
            self._show(search)
        elif search.filters():
            search.run(self.library, 0)  # a bad filter is refused now, not at each query
        self._search = search

    def _show(self, search: Search) -> None:
        def page(offset: int) -> tuple[Sequence[Hit], bool]:
            hits = search.run(self.library, PAGE, offset)
            return hits, hits.more

        results = search.run(self.library, PAGE)
        with headed(results, search):
            self._start(results, page, search)
        for number, reading in enumerate(results.quick_readings, 1):
            offer(reading, f":reading {number}")
        self._offer_more()

    def _start(self, results: Results, pages: Pages, answered: Search | None) -> None:
        self._results, self._pages, self._hits, self._answered = results, pages, [], answered
        self._print_page(results, results.more)

    def _print_page(self, hits: Sequence[Hit], more: bool) -> None:
        shown = print_hits(hits, self._answered, len(self._hits) + 1, pictures=self._pictures, fit=True)
        self._hits += hits[:shown]
        if not more and shown == len(hits):
            self._pages = None

    def _offer_more(self) -> None:
        if self._pages:
            tell("Enter for more" if sys.stdin.isatty() else "There are more: :more", dim=True)

    def _hit(self, number: str) -> Hit:
        return _numbered(self._hits, number, "hit")

    def _last_results(self) -> Results:
        if self._results is None:
            raise MarieError("Search for something first.")
        return self._results

    @command("more", "", "Show the next hits. So does Enter.")
    def _more(self, _: str) -> None:
        if self._pages is None:
            raise MarieError("There are no more hits.")
        self._print_page(*self._pages(len(self._hits)))
        self._offer_more()

    @command("why", "N", "Say which words of hit N answered which.")
    def _why(self, number: str) -> None:
        print_hits([self._hit(number)], self._answered, int(number), explain=True)

    @command("show", "N", "Print all of hit N's record.")
    def _show_record(self, number: str) -> None:
        print_columns(details(self._hit(number).caption))

    @command("open", "N", "Open hit N's picture in your viewer.")
    def _open(self, number: str) -> None:
        image = self._hit(number).image
        if not image:
            raise MarieError(f"Hit {number} has no picture.")
        # The system would as soon run a program, so only what proves to be a picture is handed over.
        target = remote_address(image) or (str(local_file(image)) if is_picture(image) else None)
        if target is None:
            raise MarieError(f"{image} is missing, or is not a picture.")
        if click.launch(target):
            raise MarieError(f"No viewer could be started for {target}.")

    @command("like", "N", "Find photos like hit N.")
    def _like(self, number: str) -> None:
        id = self._hit(number).id

        def page(offset: int) -> tuple[Sequence[Hit], bool]:
            hits = self.library.similar(id, offset + PAGE)
            return hits[offset:], hits.more

        results = self.library.similar(id, PAGE)
        tell(f"Like {id}" if results else "No other caption is like it.", bold=True)
        self._start(results, page, None)
        self._offer_more()

    @command("reading", "[N]", "Use another of the readings on offer, or go back to the first.")
    def _reading(self, number: str) -> None:
        offered = self._last_results().quick_readings
        self._ask(reading=_numbered(offered, number, "other reading").key if number else None, kind=None)

    @command("count", "", "Count the exact matches in full; in the likely mode, the likely ones too.")
    def _count(self, _: str) -> None:
        print_count(self._last_results(), self._search)

    @command("kind", "[N]", "Count the kinds among the matches, or keep kind N.")
    def _kind(self, number: str) -> None:
        kinds = self._last_results().kinds()
        if number:
            self._ask(kind=_numbered(kinds, number, "kind")[1])
        elif kinds:
            print_columns(
                [(f":kind {n}", f"{label} ({count:,})") for n, (label, _, count) in enumerate(kinds, 1)]
            )
        else:
            tell("There are no narrower kinds among the matches.")

    @command("since", "[DATE]", "Keep photos from this date on.")
    def _since(self, date: str) -> None:
        self._ask(since=date or None)

    @command("until", "[DATE]", "Keep photos up to and including this date.")
    def _until(self, date: str) -> None:
        self._ask(until=date or None)

    @command("where", "[FIELD=VALUE]", "Keep records with this value.")
    def _where(self, condition: str) -> None:
        self._ask(where={**self._search.where, **conditions([condition])} if condition else {})

    @command("sort", "ORDER", "Sort by relevance, date or -date (newest first).", SORTS)
    def _sort(self, order: str) -> None:
        self._ask(sort=order)

    @command("clear", "", "Go back to the default mode and order, with no filter.")
    def _clear(self, _: str) -> None:
        self._mode = "best"
        self._ask(**vars(Search(self._search.query)))

    @command("best", "[QUERY]", f"Mode: {MODES['best']}.")
    def _best(self, query: str) -> None:
        self._in_mode("best", query)

    @command("likely", "[QUERY]", f"Mode: {MODES['likely']}.")
    def _likely(self, query: str) -> None:
        self._in_mode("likely", query)

    @command("exact", "[QUERY]", f"Mode: {MODES['exact']}.")
    def _exact(self, query: str) -> None:
        self._in_mode("exact", query)

    @command("np", "[QUERY]", f"Mode: {MODES['np']}.")
    def _np(self, query: str) -> None:
        self._in_mode("np", query)

    @command("keyword", "[QUERY]", f"Mode: {MODES['keyword']}.")
    def _keyword(self, query: str) -> None:
        self._in_mode("keyword", query)

    def _in_mode(self, mode: str, query: str) -> None:
        """With a query, the mode is for that query alone."""
        self._mode = self._mode if query else mode
        self._ask(mode=mode, query=query or self._search.query, reading=None, kind=None)

    @command("parse", "TEXT", "Show a text's meaning list.")
    def _parse(self, text: str) -> None:
        from marie.parsing.parser import shipped_parser

        parser = self.library.workspace.parser if library_exists() else shipped_parser()
        print_analysis(parser.parse(text), parser, ["meaning"])

    @command("add", "TEXT", "Add a caption to the library.")
    def _add(self, text: str) -> None:
        from marie.sources.sync.identity import typed_caption

        if not library_exists():
            open_library(create=True).close()
        caption = typed_caption(text)
        added = self.library.add([caption])
        for _, why in added.refused:
            raise MarieError(f"Not added: {why}")
        tell(f"Added as {caption.id}." if added.added else f"Already there, as {caption.id}.")

    @command("remove", "ID", "Remove the record with this id.")
    def _remove(self, id: str) -> None:
        remove_records(self.library, [id])

    @command("pictures", "on|off", "Draw thumbnails, or do not.", ("on", "off"))
    def _set_pictures(self, state: str) -> None:
        self._pictures = state == "on"

    @command("stats", "", "Describe the library.")
    def _stats(self, _: str) -> None:
        print_stats(self.library)

    @command("help", "", "List the commands.")
    def _help(self, _: str) -> None:
        say('Describe a photo: dog chasing man, boat without sail, "quoted words".\n')
        print_columns([(f":{each.name} {each.argument}", each.help) for each in COMMANDS.values()])
        say("\nA mode with a query is for that query alone. A filter with no value is lifted.")
        say("Tab completes, Up recalls, Ctrl-C cancels a query.")

    @command("quit", "", "Leave. So does Ctrl-D.")
    def _quit(self, _: str) -> None:
        self.over = True


def _numbered(items: Sequence[T], number: str, noun: str) -> T:
    if not items:
        raise MarieError(f"There is no {noun} to choose.")
    if number not in map(str, range(1, len(items) + 1)):
        raise MarieError(f"There is no {noun} {number}. Give a number from 1 to {len(items)}.")
    return items[int(number) - 1]
