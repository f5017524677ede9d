"""From tokens to the word senses that enter the chart.

A place in the chart is a token, or several that make one entry ("in front of", "fire engine").
"""

import math
from collections.abc import Sequence
from typing import Final

from marie.meaning import Senses
from marie.parsing.chart.bans import Bans
from marie.parsing.chart.edges import Choice, Word
from marie.parsing.chart.lookup import Chooser
from marie.parsing.tokens.token import Token
from marie.words.lexicon import Entry
from marie.words.word_classes import word_classes

RIVAL_SENSE: Final = 0.8  # a sense this likely, beside the best, enters the chart too
_BEFORE_A_VERB: Final = ("NN", "VB", "CC", ",", "PRP")


class Position:
    def __init__(self, token: Token, tag: str, choices: list[Choice]) -> None:
        self.token = token
        self.tag = tag
        self.choices = choices
        self.senses: Senses = ()  # of the first choice, in the caption's context


def positions(tokens: list[Token], tags: list[str], chooser: Chooser) -> list[Position]:
    """The places of a clause, whose stand-ins the tagger has given these tags."""
    words = ["" if token.form else token.word for token in tokens]
    spelled = [token.text.lower() if token.form == "number" else token.word for token in tokens]
    found: list[Position] = []
    start = 0
    while start < len(tokens):
        token, end = tokens[start], start + 1
        closed = _closed_phrase(spelled, start, chooser)  # "one another" holds no number
        if token.form and not closed:
            choice = chooser.formatted(token)
            found.append(Position(token, choice.tag, [choice]))
        else:
            end = closed or _open_phrase(words, tags, start, chooser) or end
            if end > start + 1:
                token = _merged(tokens[start:end], " ".join(spelled[start:end]))
            found.append(Position(token, tags[end - 1], chooser.choices(token.word, tags[end - 1])))
        start = end
    _prune(found, chooser)
    return found


def stand_ins(tokens: list[Token]) -> list[str]:
    """What the tagger is shown: the words, with a typical one in place of each name, date or number."""
    formats = word_classes().formats
    return [formats[token.form].stand_in if token.form else token.word for token in tokens]


def _closed_phrase(words: list[str], start: int, chooser: Chooser) -> int:
    for end in range(min(len(words), start + chooser.classes.longest.get(words[start], 0)), start + 1, -1):
        if " ".join(words[start:end]) in chooser.classes.closed:
            return end
    return 0


def _open_phrase(words: list[str], tags: list[str], start: int, chooser: Chooser) -> int:
    """Where the longest noun that the lexicon lists from here ends, if the tags allow it."""
    longest = 0
    for end, entries in chooser.lexicon.phrases(words, start):
        if end > longest and any(entry.pos == "n" and chooser.senses.prior(entry) for entry in entries):
            closed = chooser.classes.closed
            if (words[start] in closed and words[start] not in chooser.classes.also) or "DT" in tags[
                start:end
            ]:
                continue
            # "man riding horse" holds no riding horse, and "the dog races" no dog race.
            acts = words[start].endswith("ing") and start > 0 and tags[start - 1].startswith(_BEFORE_A_VERB)
            if (
                not acts
                and tags[start] not in ("VBZ", "VBD")
                and tags[end - 1] not in ("VBZ", "VBD", "VBG", "MD", "IN", "PRP$")
            ):
                longest = end
    return longest


def _merged(tokens: list[Token], word: str) -> Token:
    merged = Token(" ".join(token.text for token in tokens), tokens[0].start, tokens[-1].end, word)
    merged.written = next((token.written for token in tokens if token.written), "")
    return merged


def _prune(found: list[Position], chooser: Chooser) -> None:
    """Drop the choices that the grammar's context rules forbid. If none is left, try a noun."""
    earlier: set[str] = set()
    certain = ""
    for place in found:
        if not place.token.form:
            allowed = [choice for choice in place.choices if _is_allowed(choice, certain, earlier)]
            place.choices = allowed or chooser.choices(place.token.word, "NN")
        certain = place.choices[0].category.name if len(place.choices) == 1 else ""
        for choice in place.choices:
            earlier.add(choice.category.name)


def _is_allowed(choice: Choice, certain: str, earlier: set[str]) -> bool:
    category = choice.category
    if category.choosy and certain in category.never_after:
        return False
    return len(category.needs) == 0 or not earlier.isdisjoint(category.needs)


def settle_senses(caption: Sequence[Position], chooser: Chooser) -> None:
    """Let the whole caption weigh the senses of each word."""
    for place in caption:
        place.senses = place.choices[0].senses
    content = content_words(caption, chooser)
    capitalised = [place.token.text[:1].isupper() for place, _ in content]
    settled = chooser.senses.in_context([entry for _, entry in content], capitalised)
    for (place, _), senses in zip(content, settled, strict=True):
        place.senses = senses or place.senses


def content_words(caption: Sequence[Position], chooser: Chooser) -> list[tuple[Position, Entry]]:
    """The places that tell what a caption is about, each with its likeliest entry."""
    content: list[tuple[Position, Entry]] = []
    for place in caption:
        choice = place.choices[0]
        if choice.entry is not None:
            content.append((place, choice.entry))
        elif place.token.form and choice.senses:
            content.append((place, chooser.entry_of(place.token.word, choice.senses)))
    return content


def words(found: list[Position], chooser: Chooser, bans: Bans | None) -> list[list[Word]]:
    """The senses that enter the chart at each place."""
    entered: list[list[Word]] = []
    tags = ["<", *[place.tag for place in found], ">"]
    gaps = [chooser.gaps.between(tags[number], tags[number + 1]) for number in range(len(found) + 1)]
    for number, place in enumerate(found):
        capital = number > 0 and place.token.text[:1].isupper()
        entered.append(_enter(number, place, chooser, bans) or _enter(number, place, chooser, None))
        for word in entered[-1]:
            word.before, word.after, word.capital = gaps[number], gaps[number + 1], capital
    return entered


def _enter(number: int, place: Position, chooser: Chooser, bans: Bans | None) -> list[Word]:
    entered: list[Word] = []
    for choice in place.choices:
        senses = place.senses if choice is place.choices[0] else choice.senses
        if len(choice.lent):
            senses += choice.lent
        if not senses:
            entered.append(Word(number, place.token, choice, chooser.lexeme(choice, ""), senses))
            continue
        best = senses[0][1]
        if bans is not None:
            senses = bans.allowed_senses(senses, choice, place.token.start)
        family = ""
        for rank in range(min(2, len(senses))):
            concept, likelihood = senses[rank]
            if rank and likelihood < RIVAL_SENSE * senses[0][1]:
                break
            lexeme = chooser.lexeme(choice, concept)
            # No rule tells two senses of one family apart, so the likelier stands for both.
            if lexeme.family != family:
                family = lexeme.family
                ranked = _promoted(senses) if rank else senses
                entered.append(Word(number, place.token, choice, lexeme, ranked))
                entered[-1].likelihood = math.log(likelihood / best)
    return entered


def _promoted(senses: Senses) -> Senses:
    """The second sense in the first's place."""
    (first, high), (second, low) = senses[:2]
    return ((second, high), (first, low), *senses[2:])
