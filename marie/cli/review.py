"""The trainer's dialogue: shows a reading in plain English, and takes the user's verdict on it."""

import re
import sys
import textwrap
from collections.abc import Iterable
from contextlib import suppress

from rich.columns import Columns
from rich.text import Text

from marie.caption import Caption
from marie.cli.common import console, counted, plain, tell
from marie.english.generator import english, statement
from marie.errors import MarieError
from marie.learn.dialect.review import Review, stated_links
from marie.meaning import Concept, Kind, Link, Node
from marie.parsing.chart.bans import Ban
from marie.training import Trainer
from marie.words.concept_names import part_of_speech

PROMPT = "[y]es, [n]ext, a wrong line's number, [s]kip, [q]uit, [?]help: "
HELP = """\
  y     accept this reading
  n     show the next best reading
  3     rule out line 3: that sense of the word, or that link
  c 3   choose among all the senses of the word on line 3
  x 3   rule out the part of speech of the word on line 3
  x 7   rule out any link between the two words of line 7
  r 7   rule out the relation of line 7 throughout this caption
  b     go back a step
  s     skip this caption
  u     undo the last acceptance, and review that caption again
  q     quit; all that you accepted is kept"""

_ANSWER = re.compile(r"(?P<key>[a-z?]*)\s*(?P<line>[0-9]{1,6})?")
_IN_FULL = {word: word[0] for word in ["yes", "next", "no", "back", "skip", "undo", "quit", "choose"]}
_PARTS_OF_SPEECH = {"n": "noun", "v": "verb", "a": "adj.", "r": "adv."}
_NO_OTHER = "There is no other reading like that. `b` goes back a step, and `s` skips the caption."


class Dialogue:
    """Answers are read a line at a time, so they can also be piped in."""

    def __init__(self, trainer: Trainer) -> None:
        self._trainer = trainer
        self._console = console()
        self._accepted: list[Caption] = []

    def run(self, captions: Iterable[Caption]) -> None:
        with suppress(EOFError):
            for caption in captions:
                pending = [caption]
                while pending:
                    pending += self._settle(pending.pop())
            tell("No more captions to review.")
        tell(f"Accepted {counted(len(self._accepted), 'reading')}.")

    def _settle(self, caption: Caption) -> list[Caption]:
        """Talk until the user is done with a caption. Gives the captions to come back to, the next last."""
        review = self._trainer.review(caption.text)
        lines = self._show(caption, review)
        while True:
            try:
                key, line = _understood(self._ask(PROMPT), lines)
                if key == "q":
                    raise EOFError
                if key == "y":
                    self._trainer.accept(review)
                    self._accepted.append(caption)
                if key in ("y", "s"):
                    return []
                if key == "u":
                    return [caption, self._undo()]
                self._move(review, key, line)
                lines = self._show(caption, review)
            except MarieError as error:
                tell(str(error))

    def _undo(self) -> Caption:
        if not self._accepted:
            raise MarieError(
                "Nothing has been accepted yet. `marie train --undo` withdraws earlier readings."
            )
        self._trainer.undo([self._accepted[-1].text])
        return self._accepted.pop()

    def _move(self, review: Review, key: str, line: Node | Link | None) -> None:
        match key, line:
            case "n", None:
                moved = review.next()
            case "b", None:
                if not (moved := review.back()):
                    raise MarieError("This is the first reading.")
            case "" | "c", Node() as node if len(review.senses(node)) < 2:
                raise MarieError(
                    f"MARIE knows no other sense of {node.word!r}. `marie lexicon define` adds one."
                )
            case "", Node() as node:
                moved = review.rule_out([Ban.sense(node)])
            case "x", Node() as node:
                moved = review.rule_out_class(node)
            case "c", Node() as node:
                moved = review.choose(node, self._choice(review, node))
            case "", Link() as link:
                moved = review.rule_out([Ban.predicate(link, review.meaning)])
            case "x", Link() as link:
                moved = review.rule_out([Ban.predicate(link, review.meaning)._replace(relation="")])
            case "r", Link() as link:
                moved = review.rule_out([Ban(relation=link.relation)])
            case _:
                raise MarieError(HELP)
        if not moved:
            raise MarieError(_NO_OTHER)

    def _choice(self, review: Review, node: Node) -> Concept:
        senses = review.senses(node)
        for number, concept in enumerate(senses, 1):
            self._row(f"{number:>4}  ", _definition(concept, node.word, review))
        choices = {str(number): concept for number, concept in enumerate(senses, 1)}
        if (concept := choices.get(self._ask("Which sense? "), "")) == "":
            raise MarieError("No sense was chosen.")
        return concept

    def _show(self, caption: Caption, review: Review) -> list[Node | Link]:
        """Print the reading on offer. Gives what its numbered lines stand for."""
        meaning = review.meaning
        words = sorted((node for node in meaning.nodes if node.senses), key=lambda node: node.start)
        links = [link for link in stated_links(meaning) if meaning.nodes[link.target].kind != Kind.NAME]
        links.sort(
            key=lambda link: sorted(meaning.nodes[end].start for end in (link.source, link.target))[::-1]
        )
        self._console.print()
        self._console.rule(Text(f"{plain(caption.id)}, reading {review.tries}"), align="left", style="dim")
        self._row("Caption  ", caption.text, "bold")
        self._row("Read as  ", english(meaning, review.lexicon, caption.text) or "nothing", "green")
        self._console.print()
        width = min(max((len(node.word) for node in words), default=0), 20)
        for number, node in enumerate(words, 1):
            doubt = "?" if len(node.plausible) > 1 or node.guessed else " "
            guess = "unknown; a guess: " if node.guessed else ""
            label = f"{number:>4}{doubt} {node.word:<{width}}  "
            self._row(label, guess + _definition(node.concept, node.word, review), lines=1)
        said = [f"{n:>4}  {statement(link, meaning)}" for n, link in enumerate(links, len(words) + 1)]
        if said:
            self._console.print(Columns([Text(plain(line), "cyan") for line in said], column_first=True))
        self._console.print()
        return [*words, *links]

    def _row(self, label: str, text: str, style: str = "", lines: int | None = None) -> None:
        """Text beside a label, wrapped so that it stays clear of it."""
        room = max(self._console.width - len(label), 20)
        wrapped = ("\n" + " " * len(label)).join(
            textwrap.wrap(plain(text), room, max_lines=lines, placeholder=" ...")
        )
        self._console.print(Text.assemble(plain(label), (wrapped, style)), soft_wrap=True)

    def _ask(self, prompt: str) -> str:
        try:
            answer = input(prompt)
        except UnicodeDecodeError:
            answer = "?"
        except EOFError:
            print()
            raise
        if not sys.stdin.isatty():
            print(plain(answer))  # as a terminal would echo it
        return answer.strip().lower()


def _understood(answer: str, lines: list[Node | Link]) -> tuple[str, Node | Link | None]:
    """An answer's letter, and the line that it names."""
    found = _ANSWER.fullmatch(answer)
    key = _IN_FULL.get(found["key"], found["key"]) if found else "?"
    if not found or found["line"] is None:
        return key, None
    if not 1 <= int(found["line"]) <= len(lines):
        raise MarieError(f"There is no line {found['line']}.")
    return key if key in ("", "c", "x", "r") else "?", lines[int(found["line"]) - 1]


def _definition(concept: Concept, word: str, review: Review) -> str:
    """A sense's gloss. The lexicon's own additions may have none, and go by their kind."""
    lexicon = review.lexicon
    kinds = [name for parent in lexicon.parents(concept) for name in lexicon.spellings(parent)[:1]]
    gloss = lexicon.gloss(concept) or (f"a kind of {kinds[0]}" if kinds else word)
    synonym = next((f"{name}: " for name in lexicon.spellings(concept)[:1] if name.lower() != word), "")
    return f"{_PARTS_OF_SPEECH[part_of_speech(concept)]}  {synonym}{gloss}"
