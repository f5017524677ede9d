"""Toponym resolution: which of the places that bear a name a caption means.

An address settles it (Perth, Scotland). Otherwise each bearer counts by its prominence, and for more
where the caption names other places near it. A small town must also outweigh the namesakes that are too
small to be listed: where none is likely, the name stays that of some place, which lies in no country.
"""

from typing import Final

from marie.meaning import Concept, Senses
from marie.parsing.tokens.names.facts import FAMOUS, WordFacts
from marie.parsing.tokens.names.places import ANYWHERE
from marie.parsing.tokens.token import Token

_UNLISTED: Final = 25_000.0  # the prominence of all the namesakes that the gazetteer lacks, together
_NEARBY: Final = 10.0  # how much a bearer gains for each division that it shares with another place
_ELSEWHERE: Final = 8.0  # how much the unlisted ones gain in a caption that names another place
_LIKELY: Final = 0.3  # the share that keeps one bearer
_ENOUGH: Final = 0.55  # the share that those kept must have together
_MOST_CONSULTED: Final = 12  # of a caption's other places


def resolve(sentences: list[list[Token]], known: WordFacts) -> None:
    """Replace the bearers of each place's name by the likely ones."""
    places: list[Token] = []
    addressed: list[Token] = []
    for tokens in sentences:
        for at in range(len(tokens) - 1, -1, -1):
            if _is_listed(tokens[at]):
                places.append(tokens[at])
                if at + 2 < len(tokens) and tokens[at + 1].word == "," and _is_listed(tokens[at + 2]):
                    _fit_address(tokens[at], tokens[at + 2], known)
                    addressed += [tokens[at], tokens[at + 2]]
    settled, spans = {place.word: place.senses for place in addressed}, {place.start for place in addressed}
    for place in places:
        if place.start not in spans:  # a name means one place throughout
            place.senses = settled.get(place.word, place.senses)
    places = [place for place in places if place.senses != ANYWHERE]
    divisions = {place.word: _divisions(place.senses, known) for place in places[:_MOST_CONSULTED]}
    for place in places:
        others = [shares for word, shares in divisions.items() if word != place.word]
        place.senses = _likely(place.senses, others, known) or ANYWHERE
    for tokens in sentences:
        for token in tokens:
            if token.senses == ANYWHERE and not token.names:
                token.names = tuple([(word, token.start, token.end) for word in token.word.split()])
            elif token.written and _is_listed(token):
                token.word = token.senses[0][0].rpartition("-")[0].replace("_", " ")  # WA, whichever it is


def _is_listed(token: Token) -> bool:
    return token.form == "place" and not token.head and token.senses != ANYWHERE


def _fit_address(inner: Token, outer: Token, known: WordFacts) -> None:
    """Keep the bearers of two names in a row that can lie one in the other."""
    first, prominence = inner.senses[0]
    pairs = [
        (near, far) for near in inner.senses for far in outer.senses if far[0] in known.around(near[0])[1:]
    ]
    if not pairs and known.is_town(first):  # a suburb before its city, or a town before its county
        likely = [
            far for far in outer.senses if far[1] >= _LIKELY * outer.senses[0][1] or known.is_area(far[0])
        ]
        pairs = [(near, far) for near in inner.senses for far in likely if known.may_lie_in(near[0], far[0])]
    if pairs:
        inner.senses = tuple({near[0]: FAMOUS * near[1] for near, _ in pairs}.items())
        outer.senses = tuple({far[0]: FAMOUS * far[1] for _, far in pairs}.items())
    elif known.is_town(first) and (prominence < FAMOUS or not known.is_town(outer.senses[0][0])):
        inner.senses = ANYWHERE  # Moscow, Kansas; but Paris, London and Rome are a list


def _divisions(bearers: Senses, known: WordFacts) -> dict[Concept, float]:
    """How likely the place is to be in each region and country, by prominence alone."""
    total = _UNLISTED + sum(prominence for _, prominence in bearers)
    shares: dict[Concept, float] = {}
    for place, prominence in bearers:
        for outer in known.around(place):
            if known.is_division(outer):
                shares[outer] = shares.get(outer, 0.0) + prominence / total
    return shares


def _likely(bearers: Senses, others: list[dict[Concept, float]], known: WordFacts) -> Senses:
    weights: dict[Concept, float] = {}
    for place, prominence in bearers:
        for outer in known.around(place) if others else ():
            prominence *= 1 + _NEARBY * max([shares.get(outer, 0.0) for shares in others])
        weights[place] = prominence
    total = _UNLISTED * (_ELSEWHERE if others else 1.0) + sum(weights.values())
    likely = [place for place in weights if weights[place] >= _LIKELY * total]
    likely.sort(key=weights.__getitem__, reverse=True)
    kept = sum([weights[place] for place in likely])
    return tuple([(place, round(weights[place] / kept, 2)) for place in likely if kept >= _ENOUGH * total])
