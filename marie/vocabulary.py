"""A library's own words: those that the user defines, and those that its captions suggest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from marie.discovery.discovery import discover
from marie.discovery.drafts import Drafts, likely_senses
from marie.discovery.spelling import Finding, affixes
from marie.discovery.survey import Survey
from marie.errors import MarieError
from marie.index.stock import StockFinder, Worded
from marie.index.terms import UNKNOWN, WORD, concept_terms
from marie.store.lessons import IN_FORCE, Statement
from marie.store.selecting.rows import NOTHING, Rows, all_of, any_of, bearing
from marie.store.store import Snapshot
from marie.words.checks import mistakes, subjects
from marie.words.concept_names import part_of_speech, split_name, word_key
from marie.words.definitions.statements import KIND_OF, PREFER, REWRITING, Definition, parse_definition
from marie.words.lexicon import Lexicon
from marie.words.morphology import forms
from marie.words.written_words import written_words

if TYPE_CHECKING:
    from marie.index.indexer import Progress
    from marie.workspace import Workspace


_MISTAKES_SHOWN = 10
_USES_CONSULTED = 5  # for the guess at an unknown word


class Changed(NamedTuple):
    """What a change to the vocabulary did."""

    definitions: list[Definition]
    reparsed: int  # captions


class Unknown(NamedTuple):
    """A word of the captions that the lexicon lacks."""

    word: str
    captions: int
    guess: str  # the right side of a statement, such as "kind of equipment-1"
    example: str


class Vocabulary:
    """Each change is made whole or not at all, and then the captions that it touches are parsed again."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def statements(self) -> list[Statement]:
        """All that is on record, with its status, oldest first."""
        return self._workspace.lessons.statements()

    def define(self, definitions: Sequence[Definition], progress: Progress | None = None) -> Changed:
        """Add statements, all or none. They replace any that they contradict."""
        with self._workspace.writing():
            exact = list({str(each): each for each in Drafts(definitions, self._lexicon).exact()}.values())
            lines = set(map(str, exact))
            claimed = {claim for definition in exact for claim in _claims(definition)}
            dropped = [
                statement
                for statement in self.statements()
                if statement.line not in lines and not claimed.isdisjoint(_holds(statement))
            ]
            self._verify(exact, dropped)
            touched = self._apply([Statement(str(each)) for each in exact], dropped)
            return self._changed(exact, touched, progress)

    def accept(self, words: Iterable[str], progress: Progress | None = None) -> Changed:
        """Put into force what was found about some words, as the user's own."""
        found = self._about(words, [each for each in self.statements() if each.status != "user"])
        return self.define([parse_definition(statement.line) for statement in found], progress)

    def remove(self, words: Iterable[str], progress: Progress | None = None) -> Changed:
        """Withdraw single statements, or all about some words. What was discovered stays rejected."""
        with self._workspace.writing():
            found = self._about(words, [each for each in self.statements() if each.status != "rejected"])
            self._verify([], found)
            rejected = [
                each._replace(status="rejected")
                for each in found
                if each.status != "user" or parse_definition(each.line).relation in REWRITING
            ]
            touched = self._apply(rejected, found)
            return self._changed([parse_definition(statement.line) for statement in found], touched, progress)

    def learn(self, captions: Iterable[Worded], progress: Progress | None = None) -> Changed:
        """Discover abbreviations, misspellings, small places and stock sentences, best before parsing."""
        with self._workspace.writing():
            return self.study(captions, progress)()

    def study(self, captions: Iterable[Worded], progress: Progress | None = None) -> Callable[[], Changed]:
        """The half of `learn` that only reads. It returns the other half, for the writer to call."""
        snapshot = self._workspace.snapshot()
        finder = StockFinder()
        texts = (text for each in finder.watching(captions) for text in (each.text, each.title) if text)
        survey = Survey(texts, lambda initial: _by_word(snapshot.recent_frequencies(WORD + initial)))
        return partial(self._adopt, discover(survey, self._lexicon), finder, progress)

    def unknown(self, limit: int | None = None) -> Iterator[Unknown]:
        """The unknown words, commonest first, each with a guess."""
        self._workspace.keep_up()
        snapshot = self._workspace.snapshot()
        doubtful = {
            word: each for each in self.statements() if each.status == "doubtful" for word in _words(each)
        }
        counts = _by_word(snapshot.frequencies(UNKNOWN))
        words = [word for word in counts if len(word) > 1 and word not in affixes("prefix")]
        for word in sorted(words, key=lambda word: (-counts[word], word))[:limit]:
            rows = list(islice(snapshot.in_order(bearing(UNKNOWN + word)), _USES_CONSULTED))
            if word in doubtful:
                guess = doubtful[word].line.partition(": ")[2]
            else:
                nodes = [node for meaning in snapshot.meanings(rows) for node in meaning.nodes]
                kinds = Counter(node.concept for node in nodes if node.word == word and node.senses)
                kind = self._last_part(word) or max(kinds, key=kinds.__getitem__, default="")
                guess = f"{KIND_OF} {kind}" if kind else ""
            caption = snapshot.captions(rows[:1])[0]
            # The parser takes any final s for a plural's, but Ames is no plural of "ame".
            always_with_s = not snapshot.borne([WORD + word]) and snapshot.borne([f"{WORD}{word}s"])
            yield Unknown(
                word + "s" * bool(always_with_s), counts[word], guess, caption.text or caption.title or ""
            )

    @property
    def _lexicon(self) -> Lexicon:
        return self._workspace.parser.lexicon

    def _adopt(self, findings: list[Finding], finder: StockFinder, progress: Progress | None) -> Changed:
        earlier = {word: each for each in (self.statements() if findings else ()) for word in _words(each)}
        added, dropped = [], []
        for definition, sure, evidence in findings:
            before = earlier.get(_filed(split_name(definition.words[0])[0]))
            if before is None or (sure and before.status == "doubtful"):
                added.append(Statement(str(definition), "discovered" if sure else "doubtful", evidence))
                dropped += [before] if before else []
        rows = self._apply(added, dropped) | self._learn_stock(finder)
        return self._changed([parse_definition(statement.line) for statement in added], rows, progress)

    def _learn_stock(self, finder: StockFinder) -> Rows:
        known = self._workspace.lessons.stock()
        keys, rows = finder.found(self._workspace.store, known)
        if keys:
            with self._workspace.teach(refresh=False) as lesson:
                lesson.set_stock(known | keys)
                lesson.touch(rows)
        return rows

    def _changed(self, definitions: list[Definition], touched: Rows, progress: Progress | None) -> Changed:
        count = 0 if touched is NOTHING else self._workspace.snapshot().count(touched)
        if definitions or count:
            self._workspace.catch_up(progress)
        return Changed(definitions, count)

    def _last_part(self, word: str) -> str:
        """The sense of a closed compound's head: a middeck is a deck."""
        parser = self._workspace.parser
        for at in range(3, len(word) - 3):
            if parser.lexicon.commonness(word[:at]) and parser.lexicon.commonness(word[at:]) > 1:
                return likely_senses(word[at:], parser.lexicon, parser.senses)[0]
        return ""

    def _about(self, words: Iterable[str], statements: list[Statement]) -> list[Statement]:
        filed: dict[str, list[Statement]] = {}
        for statement in statements:
            senses = {_filed(split_name(word)[0]) for word in parse_definition(statement.line).words}
            for key in {statement.line, *_words(statement), *senses}:
                filed.setdefault(key, []).append(statement)
        found = []
        for word in words:
            if not (matching := filed.get(word) or filed.get(_filed(word))):
                raise MarieError(
                    f"There is no such statement about {word!r}. `marie lexicon list` shows all."
                )
            found += matching
        return list(dict.fromkeys(found))

    def _verify(self, added: list[Definition], dropped: list[Statement]) -> None:
        """Refuse new statements with mistakes, and a change that would break a statement that stays."""
        before, gone = self._lexicon, {statement.line for statement in dropped} | set(map(str, added))
        kept = [
            each._replace(source=f"'{each}'", line=0) for each in before.definitions if str(each) not in gone
        ]
        after = Lexicon([*kept, *added])
        errors = [str(error) for error in mistakes(added, after)] or [
            f"This would break the statement {error}"
            for definition in kept
            for error in mistakes([definition], after)
            if not any(mistakes([definition], before))
        ]
        if errors:
            more = len(errors) - _MISTAKES_SHOWN
            ending = f"{more:,} more mistakes follow. " * (more > 0) + "Nothing was changed."
            raise MarieError("\n".join([*errors[:_MISTAKES_SHOWN], ending]))

    def _apply(self, added: list[Statement], dropped: list[Statement]) -> Rows:
        """Record the change, and outdate the rows that it touches."""
        if not (added or dropped):
            return NOTHING
        snapshot, lexicon = self._workspace.snapshot(), self._lexicon
        in_force = set(map(str, lexicon.definitions))
        changed = [each.line for each in added if each.status in IN_FORCE and each.line not in in_force]
        changed += [each.line for each in dropped if each.status in IN_FORCE]
        definitions = map(parse_definition, changed if snapshot.size else ())
        rows = any_of(rows for each in definitions for rows in _touched(each, snapshot, lexicon))
        with self._workspace.teach(refresh=False) as lesson:
            lesson.touch(rows)
            for statement in dropped:
                lesson.undefine(statement.line)
            for statement in added:
                lesson.define(*statement)
        return rows


def _filed(word: str) -> str:
    return word_key(word).rstrip(".")


def _words(statement: Statement) -> set[str]:
    return set(map(_filed, parse_definition(statement.line).words))


def _claims(definition: Definition) -> set[tuple[str, str]]:
    """What a new statement settles about its words: how they are read, and perhaps their preferred senses."""
    claims = {"rewriting"}
    if definition.relation == PREFER:
        claims.update(map(part_of_speech, definition.targets))
    return {(_filed(word), claim) for word in definition.words for claim in claims}


def _holds(statement: Statement) -> set[tuple[str, str]]:
    """The claims of a statement that only one can hold at a time."""
    definition = parse_definition(statement.line)
    rewrites = definition.relation in REWRITING
    return {claim for claim in _claims(definition) if (claim[1] == "rewriting") == rewrites}


def _by_word(frequencies: Counter[str]) -> Counter[str]:
    return Counter({term.partition(":")[2]: count for term, count in frequencies.items()})


def _touched(definition: Definition, snapshot: Snapshot, lexicon: Lexicon) -> Iterator[Rows]:
    """The captions that hold a statement's words in any inflection, or a concept that it is about."""
    for concept in subjects(definition, lexicon):
        yield bearing(*concept_terms(concept))
    for word in () if lexicon.glossary.about_senses(definition) else definition.words:
        if parts := [part.text for part in written_words(word)]:
            yield _holding("".join(parts), snapshot)
        if len(parts) > 1:
            yield all_of(_holding(part, snapshot) for part in parts)


def _holding(lemma: str, snapshot: Snapshot) -> Rows:
    spellings = _by_word(snapshot.frequencies(WORD + lemma[:-1])) if len(lemma) > 2 else ()
    inflected = [word for word in spellings if any(form.lemma == lemma for form in forms(word))]
    return bearing(*(WORD + word for word in (lemma, *inflected)))
