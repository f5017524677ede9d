"""A sentence as the rules for names see it: what each word can be, and what its capitals tell."""

from enum import Enum, auto
from functools import lru_cache
from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.tokens.token import Token
from marie.words.data import fold
from marie.words.formats import designations
from marie.words.gazetteer import gazetteer
from marie.words.lexicon import Entry, Lexicon, Sense
from marie.words.word_classes import word_classes
from marie.words.word_lists import named_sense, word_list

_REMEMBERED: Final = 1 << 16
_LONGEST_STATE: Final = 4
_LAND: Final = ("noun.location", "noun.object")
_SKY: Final = word_list("sky")


class Found:
    """A name, and the position after its last word."""

    def __init__(self, end: int, token: Token) -> None:
        self.end = end
        self.token = token


def longer(first: Found | None, second: Found | None) -> Found | None:
    """Of two names as long, the first."""
    return second if first is None or (second is not None and second.end > first.end) else first


class Facts:
    """What a word or phrase can be, whatever its letter case."""

    def __init__(self) -> None:
        self.closed = False  # a function word
        self.common = False  # it has a use in lower case
        self.only_name = False  # it is spelled as a word, and has no such use
        self.adjective = False
        self.proper: tuple[Concept, ...] = ()  # its capitalised noun senses
        self.places: tuple[Concept, ...] = ()  # those that are places on Earth
        self.people: tuple[Concept, ...] = ()  # those that are individual people
        self.cue = False  # in lower case too, a name may start here


class WordFacts:
    """Looks words up, and remembers them."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.lists = gazetteer()
        self.of = lru_cache(maxsize=_REMEMBERED)(self._of)
        self.state_openers = {name.split()[0].replace(".", "") for name in self.lists.states}
        self.state_openers |= {name[0] for name in self.lists.states}
        self.head_endings = {noun.rpartition(" ")[2] for noun in self.lists.heads}
        self._openers = {
            name.split()[0].replace(".", "") for name, state in self.lists.states.items() if state.sure
        }
        self._openers |= {*self.lists.courtesies, *self.lists.short_titles, *self.lists.openers}
        self._openers |= designations.series()
        self._openers |= self.lists.given.keys() - self.lists.also_words

    def is_plain(self, tokens: list[Token]) -> bool:
        """Whether no name can be here: the case of most everyday captions and queries."""
        of = self.of
        for number, token in enumerate(tokens):
            if of(token.word).cue or (number and token.text[:1].isupper()):
                return False
        return True

    def _of(self, word: str) -> Facts:
        facts = Facts()
        bare = word.replace(".", "")
        if word in word_classes().closed:
            facts.closed = facts.common = True
        elif bare.replace("-", "").replace("'", "").replace(" ", "").isalpha():
            entries = self.lexicon.entries(word) or self.lexicon.entries(bare)
            self._note_senses(facts, entries)
            if not entries and "-" in word:
                facts.common = any(self.of(part).common for part in word.split("-"))
            facts.only_name = not facts.common
            facts.cue = facts.only_name or bool(facts.places) or bare in self._openers or len(bare) <= 2
        else:
            facts.cue = designations.read(word) is not None
        return facts

    def _note_senses(self, facts: Facts, entries: tuple[Entry, ...]) -> None:
        proper = []
        for entry in entries:
            facts.adjective = facts.adjective or entry.pos == "a"
            for sense in entry.senses:
                if not sense.proper:
                    facts.common = True
                elif entry.pos == "n" and entry.tags != ("NNS",):
                    proper.append(sense)
        if proper:
            lexicon = self.lexicon
            facts.proper = tuple([sense.concept for sense in sorted(proper, key=_preference)])
            individuals = [concept for concept in facts.proper if lexicon.is_instance(concept)]
            facts.places = tuple([concept for concept in individuals if self._is_on_earth(concept)])
            facts.people = tuple(
                [concept for concept in individuals if lexicon.is_a(concept, named_sense("anyone"))]
            )

    def _is_on_earth(self, concept: Concept) -> bool:
        return self.lexicon.category(concept) in _LAND and _SKY.isdisjoint(self.lexicon.ancestors(concept))


def _preference(sense: Sense) -> int:
    return sense.preferred or 99


def word_facts(lexicon: Lexicon) -> WordFacts:
    return lexicon.own(WordFacts)


class LetterCase(Enum):
    """How a sentence uses capitals."""

    LOWER = auto()  # at most for its first word
    SENTENCE = auto()  # for names
    TITLE = auto()
    UPPER = auto()


class NameSentence:
    """Every list has a few blank items after the last token, so that rules may look ahead freely."""

    def __init__(self, tokens: list[Token], known: WordFacts) -> None:
        self.tokens = tokens
        self.size = len(tokens)
        self.known = known
        self.lexicon = known.lexicon
        self.lists = known.lists
        self.done: list[Token] = []  # the result, up to the word in hand
        ahead = 6
        self.words = ["" if token.form else token.word for token in tokens] + [""] * ahead
        self.bare = [_bare(token) for token in tokens] + [""] * ahead  # as written, without stops
        self.facts = [known.of(word) for word in self.words]
        self.capital = [not token.form and token.text[:1].isupper() for token in tokens] + [False] * ahead
        self.case = self._case()

    def _case(self) -> LetterCase:
        if not any(self.capital[1:]):
            return LetterCase.LOWER
        content = [n for n in range(self.size) if self.facts[n].common and not self.facts[n].closed]
        if any(self.tokens[n].text.islower() and len(self.bare[n]) > 2 for n in content):
            return LetterCase.SENTENCE
        shouted = sum(self.tokens[n].text.isupper() for n in content)
        return LetterCase.UPPER if 2 * shouted > len(content) else LetterCase.TITLE

    def phrase(self, start: int, end: int) -> Facts:
        """What the words from `start` to `end` can be as one."""
        return self.facts[start] if end == start + 1 else self.known.of(" ".join(self.words[start:end]))

    def may_open(self, at: int) -> bool:
        """Whether any name could start here."""
        if self.capital[at] or self.facts[at].cue:
            return True
        return self.tokens[at].form == "ordinal" or (
            self.bare[at] in self.lists.states and self.after_place()
        )

    def telling(self, at: int) -> bool:
        """Whether the word has a capital that only a name would have."""
        if self.case is not LetterCase.SENTENCE or not at or not self.capital[at]:
            return False
        return self.words[at - 1] not in (":", "--", "-", '"') and not self.tokens[at].text.isupper()

    def may_be_part(self, at: int) -> bool:
        """Whether the word could belong to a name."""
        facts = self.facts[at]
        if self.capital[at]:
            return self.is_initial(at) or facts.only_name or (facts.common and not facts.closed)
        return self.case is LetterCase.LOWER and facts.only_name

    def is_initial(self, at: int) -> bool:
        if (
            len(self.bare[at]) > 3
            or not self.bare[at].isalpha()
            or not (self.capital[at] or self.case is LetterCase.LOWER)
        ):
            return False
        if self.words[at].replace(".", "") != self.bare[at]:
            return False  # an abbreviation that has been spelled out
        text = self.tokens[at].text
        if len(text) == 1:
            return not self.facts[at].closed
        return text.count(".") == len(self.bare[at])

    def is_acronym(self, at: int) -> bool:
        return self.case is not LetterCase.UPPER and self.tokens[at].text.isupper()

    def is_word(self, at: int) -> bool:
        return self.facts[at].common or self.facts[at].only_name

    def after_place(self) -> bool:
        """Whether a place and a comma come just before the word in hand."""
        return len(self.done) > 1 and self.done[-1].word == "," and self.done[-2].form == "place"

    def after_locative(self, at: int) -> bool:
        return at > 0 and self.words[at - 1] in self.lists.before_places

    def state_at(self, at: int, in_address: bool) -> tuple[int, Concept] | None:
        """Where a state's name that starts here ends, and the state."""
        if self.bare[at] not in self.known.state_openers:
            return None
        states = self.lists.states
        for end in range(min(at + _LONGEST_STATE, self.size), at, -1):
            written = [fold(token.text).replace(" ", "") for token in self.tokens[at:end]]
            are_initials = all(len(text) == 2 and text[1] == "." for text in written)  # N. Y.
            key = ("" if are_initials else " ").join(self.bare[at:end])
            state = states.get("".join(written)) if key.isalpha() else None
            state = state or states.get(key)
            cased = self.capital[at] or self.case is LetterCase.LOWER
            if state and (state.sure or (in_address and cased and self._ends_address(end))):
                return end, state.concept
        return None

    def _ends_address(self, end: int) -> bool:
        text = self.tokens[end - 1].text
        marked = self.case is LetterCase.SENTENCE and self.capital[end - 1]
        return not self.is_word(end) or text.endswith(".") or marked or len(text) > 4

    def adjoining_state(self, at: int) -> Concept | None:
        """The state that follows a town without a comma: Tulsa Oklahoma, Gary IN."""
        stated = self.state_at(at, not self.facts[at].closed or self.is_acronym(at))
        return stated[1] if stated else None

    def make(
        self, start: int, end: int, form: str, senses: Senses = (), head: str = "", named: range = range(0)
    ) -> Found:
        """One token for the words from `start` to `end`. Those of `named` are the name's own words."""
        parts = self.tokens[start:end]
        word = " ".join([part.word.rstrip(".") for part in parts if part.word[:1].isalnum()])
        token = Token(_as_written(parts), parts[0].start, parts[-1].end, word, "", form, senses, None, head)
        token.written = next((part.written for part in parts if part.written), "")
        names = [
            (part.word.replace(".", ""), part.start, part.end)
            for part in self.tokens[named.start : named.stop]
            if part.word[:1].isalnum() and part.word not in ("of", "the", "and")
        ]
        token.names = tuple(names)
        return Found(end, token)


def _as_written(tokens: list[Token]) -> str:
    """The words of an expansion count once."""
    text, before = tokens[0].text, tokens[0]
    for token in tokens[1:]:
        if token.start != before.start:
            text += " " + token.text if token.start > before.end else token.text
        before = token
    return text


def _bare(token: Token) -> str:
    return "" if token.form else fold(token.text).replace(".", "").replace(" ", "")
