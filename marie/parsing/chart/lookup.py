"""The ways to take a written word: each a category and a lemma, with what speaks for it."""

import itertools
import math
from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.chart.edges import Choice, Lexeme
from marie.parsing.chart.engine import Engine
from marie.parsing.grammar.cases import shipped_cases
from marie.parsing.grammar.rules import Grammar
from marie.parsing.senses.model import SenseModel
from marie.parsing.statistics.counts import Counts
from marie.parsing.tagging.tagger import Tagger
from marie.parsing.tokens.token import Token
from marie.words.lexicon import Entry, Lexicon, Sense
from marie.words.morphology import looks_plural, without_s
from marie.words.word_classes import word_classes
from marie.words.word_lists import named_sense

RARE: Final = 0.07  # a category with less of a word's uses is tried only on the tagger's word
MINOR: Final = 0.15  # a second lemma with less of a form's uses is forgotten

_PARTS: Final = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}
_CLASS_OF: Final = {
    "noun": "noun",
    "name": "noun",
    "noun.ed": "noun",
    "having": "noun",
    "adj": "quality",
    "adv": "quality",
    "num": "number",
}


class Chooser:
    """Looks words up, and remembers them. `rare` is the share of its uses that a word's category needs."""

    def __init__(
        self,
        grammar: Grammar,
        lexicon: Lexicon,
        senses: SenseModel,
        tagger: Tagger,
        engine: Engine,
        own: Counts,
        rare: float,
    ) -> None:
        self.grammar = grammar
        self.lexicon = lexicon
        self.senses = senses
        self.tagger = tagger
        self.ranker, self.chart = engine.start(lexicon, own)
        self.gaps = self.ranker.gaps
        self.is_corrected = bool(own.corrections)
        self.classes = word_classes()
        self._rare = rare
        self._cases = shipped_cases()
        self._choices: dict[tuple[str, str], list[Choice]] = {}
        self._lexemes: dict[tuple[str, str, str, str], Lexeme] = {}
        self._sorts: dict[tuple[str, str], int] = {}
        self._numbers = itertools.count(1)

    def size(self) -> int:
        return len(self._choices) + len(self._lexemes)

    def choices(self, word: str, tag: str) -> list[Choice]:
        """The ways worth trying for a word that the tagger gave this tag, the tagger's own first."""
        found = self._choices.get((word, tag))
        if found is None:
            found = self._choices[word, tag] = self._look_up(word, tag)
        return found

    def formatted(self, token: Token) -> Choice:
        """The one way to take a name, number, date or the like."""
        category, tag, _ = self.classes.formats[token.form]
        if token.form == "code" and (token.head or token.senses):
            category, tag = "noun", "NN"
        choice = self._choice(category, f"<{token.form}>", tag, "property" if category == "adj" else "")
        choice.senses = token.senses or self.likeliest(token.head, "n")
        if token.form == "ordinal" and not choice.senses:
            choice.senses = self.likeliest(token.word, "a")
        return choice

    def likeliest(self, word: str, pos: str) -> Senses:
        """The senses of a word in one part of speech, out of context."""
        for entry in self.lexicon.entries(word) if word else ():
            if entry.pos == pos and (senses := self.senses.prior(entry)):
                return senses
        return ()

    def entry_of(self, word: str, senses: Senses) -> Entry:
        """A name or designation as an entry, so that it too speaks for the caption's subject."""
        return Entry(word, "n", ("NNP",), tuple(Sense(concept, 0, 0, False) for concept, _ in senses))

    def lexeme(self, choice: Choice, concept: Concept) -> Lexeme:
        if choice.lexeme is not None and choice.lexeme.concept == concept:
            return choice.lexeme
        key = (choice.category.name, choice.lemma, choice.tag, concept)
        lexeme = self._lexemes.get(key)
        if lexeme is None:
            lexeme = self._make_lexeme(choice, concept)
            lexeme.sort = self._sorts.setdefault((lexeme.tag, lexeme.family), len(self._sorts) + 1)
            self._lexemes[key] = lexeme
        choice.lexeme = lexeme
        return lexeme

    def _make_lexeme(self, choice: Choice, concept: Concept) -> Lexeme:
        category = choice.category.name
        lexeme = Lexeme(next(self._numbers), choice.lemma, choice.tag, category)
        lexeme.plurality = self.classes.plurality.get(choice.tag, 0)
        bits = self._cases.bits
        lexeme.classes = (
            bits["verb"] if category.startswith("v.") else bits.get(_CLASS_OF.get(category, category), 0)
        )
        lexeme.classes |= (
            bits["passive"] if category == "v.en" else bits["named"] if category == "name" else 0
        )
        if category == "pron":
            lexeme.classes |= bits["noun"]
        if concept:
            lexeme.concept = concept
            lexeme.ancestors = self.lexicon.ancestors(concept)
            lineage: tuple[Concept, ...] = self.lexicon.lineage(concept)
            for kind in lineage:
                lexeme.classes |= self._cases.roots.get(kind, 0)
                if wholes := self.lexicon.wholes(kind):
                    lexeme.wholes = lexeme.wholes.union(wholes)
            lexeme.lineage = self.ranker.associations.lineage(concept)
            lexeme.family = self._cases.family(lexeme.classes) or self.lexicon.category(concept) or category
            if lexeme.classes & bits["group"]:
                lexeme.plurality = 0  # "a crowd gathers", "a crowd gather"
        return lexeme

    def _look_up(self, word: str, tag: str) -> list[Choice]:
        closed = [self._closed(word, *item) for item in self.classes.closed.get(word, [])]
        entries = [entry for entry in self.lexicon.entries(word) if self.senses.prior(entry)]
        if closed:
            entries = [entry for entry in entries if _PARTS[entry.pos] in self.classes.also.get(word, ())]
        elif "-" in word.strip("-") and (not entries or word.rpartition("-")[2] in self.classes.having):
            return self._hyphenated(word, tag)
        shares, options = _shares(entries), self.tagger.options(word)
        choices = closed + self._having(word) + self._open(word, entries)
        if not closed and (not entries or tag.startswith("NN")):
            choices += self._guesses(word, tag, [choice for choice in choices if choice.entry])
        elif not closed and tag in options:
            choices += self._converted(tag, entries)
        tagged = [choice for choice in choices if tag in self.classes.tags[choice.category.name]]
        kept = []
        for choice in tagged + [choice for choice in choices if choice not in tagged]:
            share = shares.get(choice.entry.pos, 1.0) if choice.entry and not closed else 1.0
            seen = sum(options.get(name, 0.0) for name in self.classes.tags[choice.category.name])
            if choice in tagged or max(share, seen) >= self._rare:
                kept.append(self._weighed(choice, word, share, seen if options else 1.0))
        return kept

    def _weighed(self, choice: Choice, word: str, share: float, seen: float) -> Choice:
        choice.written, choice.in_wordnet, choice.in_treebank = word, math.log(share), math.log(seen + 0.05)
        choice.score = self.ranker.total(choice.features)
        return choice

    def _closed(self, word: str, category: str, role: str, traits: frozenset[str]) -> Choice:
        choice = self._choice(category, word, word, role)
        choice.traits = traits
        if category in ("pron", "poss"):
            choice.senses = (
                (named_sense("anything" if traits & {"thing", "neuter", "plural"} else "anyone"), 1.0),
            )
        return choice

    def _open(self, word: str, entries: list[Entry]) -> list[Choice]:
        """One choice a category. Where lemmas share one ("glasses"), the lesser lends its senses."""
        choices: dict[str, Choice] = {}
        for entry in sorted(entries, key=lambda entry: -_weight(entry, word)):
            for form in entry.tags:
                category, role = self.classes.open[form]
                first = choices.get(category)
                if first is None:
                    choice = choices[category] = self._choice(category, entry.lemma, form, role)
                    choice.entry, choice.senses = entry, self.senses.prior(entry)
                elif first.senses[0][0] == self.senses.prior(entry)[0][0]:
                    first.lemma = min(first.lemma, entry.lemma, key=lambda lemma: lemma == word)  # men: man
                elif first.entry is not None and first.entry is not entry:
                    share = min(0.4, _weight(entry, word) / _weight(first.entry, word))
                    if share >= MINOR:
                        first.lent = tuple((concept, p * share) for concept, p in self.senses.prior(entry))
        return list(choices.values())

    def _having(self, word: str) -> list[Choice]:
        if word not in self.classes.having:
            return []
        choice = self._choice("noun.ed", self.classes.having[word], "ED", "with")
        choice.senses = self.likeliest(choice.lemma, "n")
        return [choice]

    def _guesses(self, word: str, tag: str, known: list[Choice]) -> list[Choice]:
        """A noun, and whatever the tagger took the word for."""
        if any(choice.category.name == "noun" for choice in known):
            return []
        plural = looks_plural(word)
        noun = self._choice("noun", without_s(word) if plural else word, "NNS" if plural else "NN", "")
        if known:
            noun.lemma, noun.senses = known[0].lemma, known[0].senses
            return [noun]
        guesses = [noun]
        category, role = self.classes.open.get(tag, ("noun", ""))
        if category != "noun":
            guesses.append(self._choice(category, word, tag, role))
        for guess in guesses:
            guess.guessed = True
        return guesses

    def _converted(self, tag: str, entries: list[Entry]) -> list[Choice]:
        """A verb that the tagger has met, though the lexicon has only its noun: "showcases"."""
        if not tag.startswith("VB") or any(entry.pos != "n" for entry in entries):
            return []
        category, role = self.classes.open[tag]
        verb = self._choice(category, entries[0].lemma, tag, role)
        verb.guessed = True
        return [verb]

    def _hyphenated(self, word: str, tag: str) -> list[Choice]:
        """A word such as "snow-covered" goes as its last part; the other parts modify that."""
        *others, last = [part for part in word.split("-") if part]
        choices = []
        if last in self.classes.having:
            choices = self._having(last)
            choices[0].category, choices[0].parts = self.grammar.categories["having"], tuple(others)
        elif others and any(closed.category == "tinted" for closed in self.classes.closed.get(last, [])):
            return self.choices("-".join(others), "JJ")[:1]
        elif (
            last.isalpha()
            and last not in self.classes.closed
            and len(last) > 2
            and self.lexicon.entries(last)
        ):
            for model in self.choices(last, tag):
                if model.category.name in ("noun", "adj", "v.en", "v.ing"):
                    choice = self._choice(model.category.name, model.lemma, model.tag, model.role.name)
                    choice.entry, choice.senses, choice.parts = model.entry, model.senses, tuple(others)
                    choice.guessed = model.guessed
                    choices.append(choice)
        return [self._weighed(choice, "-", 1.0, 1.0) for choice in choices or self._guesses(word, tag, [])]

    def _choice(self, category: str, lemma: str, tag: str, role: str) -> Choice:
        return Choice(self.grammar.categories[category], lemma, tag, self._cases.roles[role])


def _weight(entry: Entry, word: str) -> float:
    """How much of a written form belongs to this lemma."""
    uses = 1.0 + sum(sense.count for sense in entry.senses)
    return uses * 1000 if entry.lemma == word and any(sense.preferred for sense in entry.senses) else uses


def _shares(entries: list[Entry]) -> dict[str, float]:
    """Each part of speech's share of a form's uses, flattened: WordNet's counts are not of captions."""
    uses: dict[str, float] = {}
    for entry in entries:
        uses[entry.pos] = uses.get(entry.pos, 1.0) + sum(sense.count for sense in entry.senses)
    total = sum(math.sqrt(n) for n in uses.values())
    return {pos: math.sqrt(n) / total for pos, n in uses.items()}
