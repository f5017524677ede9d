"""A sentence as the rules for names see it: what each word can be, and what its capitals tell."""

from enum import Enum, auto
from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.tokens.names.facts import Facts, WordFacts
from marie.parsing.tokens.token import NameWord, Token
from marie.words.data import fold

_LONGEST_STATE: Final = 4
_BETWEEN_SEGMENTS: Final = frozenset([",", ";", ":", "--", "|", "(", ")"])
_SAINT: Final = ("st", "saint")


class Found:
    """A name, and the position after its last word. `lead` are the tokens before it, such as a title."""

    def __init__(self, end: int, token: Token) -> None:
        self.end = end
        self.token = token
        self.lead: list[Token] = []


def longer(first: Found | None, second: Found | None) -> Found | None:
    """Of two names as long, the first."""
    return second if first is None or (second is not None and second.end > first.end) else first


class LetterCase(Enum):
    """How a sentence uses capitals."""

    LOWER = auto()  # at most for its first word
    SENTENCE = auto()  # for names
    TITLE = auto()
    UPPER = auto()


class NameSentence:
    """Every list has a few blank items after the last token, so that rules may look ahead freely."""

    def __init__(self, tokens: list[Token], known: WordFacts, cast: dict[str, Token]) -> None:
        self.tokens = tokens
        self.cast = cast  # the people and places named so far, by the words that can stand for them
        self.size = len(tokens)
        self.known = known
        self.lexicon = known.lexicon
        self.lists = known.lists
        self.done: list[Token] = []  # the result, up to the word in hand
        ahead = 8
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
        if self.case is LetterCase.LOWER and self.facts[at + 1].only_name and not self.facts[at].closed:
            return True  # east timor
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
        if (state := self.lists.states.get(text.lower().rstrip(".") + ".")) and state.sure:
            return False  # U.S.
        if len(text) == 1:
            return not self.facts[at].closed
        return text.count(".") == len(self.bare[at])

    def is_acronym(self, at: int) -> bool:
        return self.case is not LetterCase.UPPER and self.tokens[at].text.isupper()

    def is_word(self, at: int) -> bool:
        return self.facts[at].common or self.facts[at].only_name

    def is_content(self, at: int) -> bool:
        """Whether it is a word, and no function word."""
        return self.is_word(at) and not self.facts[at].closed

    def after_place(self) -> bool:
        """Whether a place and a comma come just before the word in hand."""
        done, at = self.done, len(self.done) - 2
        if at < 0 or done[-1].word != ",":
            return False
        if done[at].word == ")":
            at = next((n - 1 for n in range(at, max(at - 12, 0), -1) if done[n].word == "("), at)
        return done[at].form == "place"

    def is_segment(self, start: int, end: int) -> bool:
        """Whether the words stand alone after a comma, or as a dateline before a dash."""
        if not start:
            return self.words[end] in ("--", "(") and self.tokens[0].text.isupper()
        closed = end >= self.size or self.words[end] in _BETWEEN_SEGMENTS or self.tokens[end].form == "date"
        return closed and self.words[start - 1] == ","

    def after_locative(self, at: int) -> bool:
        return at > 0 and self.words[at - 1] in self.lists.before_places

    def state_at(self, at: int, in_address: bool) -> tuple[int, tuple[Concept, ...]] | None:
        """Where a state's name that starts here ends, and the states that have it."""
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
            if state and (
                state.sure or self._is_marked(at, key) or (in_address and cased and self._ends_address(end))
            ):
                return end, state.concepts
        return None

    def _is_marked(self, at: int, key: str) -> bool:
        """Whether US is no pronoun: by its capitals, or because it opens a noun phrase."""
        opens = not at or self.words[at - 1] == "the"
        return key in self.lists.marked_states and (
            self.is_acronym(at) or (opens and self.is_content(at + 1))
        )

    def _ends_address(self, end: int) -> bool:
        text = self.tokens[end - 1].text
        marked = self.case is LetterCase.SENTENCE and self.capital[end - 1]
        return not self.is_word(end) or text.endswith(".") or marked or len(text) > 4

    def adjoining_state(self, at: int) -> tuple[Concept, ...]:
        """The state that follows a town without a comma: Tulsa Oklahoma, Gary IN."""
        stated = self.state_at(at, not self.facts[at].closed or self.is_acronym(at))
        return stated[1] if stated else ()

    def make(
        self, start: int, end: int, form: str, senses: Senses = (), head: str = "", named: range = range(0)
    ) -> Found:
        """One token for the words from `start` to `end`. Those of `named` are the name's own words."""
        parts = self.tokens[start:end]
        word = " ".join([part.word.rstrip(".") for part in parts if part.word[:1].isalnum()])
        token = Token(_as_written(parts), parts[0].start, parts[-1].end, word, "", form)
        token.senses, token.head = senses, head
        token.written = next((part.written for part in parts if part.written), "")
        token.names = _name_words(self.tokens[named.start : named.stop])
        return Found(end, token)

    def is_saints(self, at: int) -> bool:
        """Whether this is the ending of St George's."""
        return self.words[at] == "'s" and at > 1 and self.bare[at - 2] in _SAINT


def _name_words(tokens: list[Token]) -> tuple[NameWord, ...]:
    """Saint George's is spelled as St Georges."""
    names: list[NameWord] = []
    for token in tokens:
        word = token.word.replace(".", "")
        if word == "'s" and len(names) > 1 and names[-2][0] == _SAINT[0]:
            names[-1] = (names[-1][0] + "s", names[-1][1], token.end)
        elif word[:1].isalnum() and word not in ("of", "the", "and"):
            names.append((_SAINT[0] if word in _SAINT else word, token.start, token.end))
    return tuple(names)


def _as_written(tokens: list[Token]) -> str:
    """The words of an expansion count once."""
    text, before = tokens[0].text, tokens[0]
    for token in tokens[1:]:
        if token.start != before.start:
            text += " " + token.text if token.start > before.end else token.text
        before = token
    return text


def _bare(token: Token) -> str:
    if token.form:
        return ""
    text = token.text
    return text.lower() if text.isascii() and text.isalpha() else fold(text).replace(".", "").replace(" ", "")
