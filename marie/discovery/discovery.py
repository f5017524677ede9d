"""Finds what a collection's unknown words stand for, from the collection itself (MARIE-2, section 3).

A finding is sure, and applies at once, or it is doubtful and waits for the user.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from marie.discovery.acronyms import defined_acronyms
from marie.discovery.places import located_places
from marie.discovery.spelling import Finding, Speller
from marie.discovery.survey import Survey, Usage
from marie.words.concept_names import word_key
from marie.words.definitions.statements import SHORT_FOR, Definition
from marie.words.lexicon import Lexicon
from marie.words.word_classes import word_classes


def discover(survey: Survey, lexicon: Lexicon) -> list[Finding]:
    """What the surveyed texts suggest about the words that the lexicon lacks, and about their places."""
    acronyms = {finding.definition.words[0].lower(): finding for finding in _acronyms(survey, lexicon)}
    found = {**Speller(survey, lexicon).findings(), **acronyms}
    places = list(located_places(survey.texts, lexicon))
    named = {word_key(finding.definition.words[0]) for finding in places}
    return [found[word] for word in sorted(found.keys() - named) if not lexicon.expansion(word)] + places


def _acronyms(survey: Survey, lexicon: Lexicon) -> Iterator[Finding]:
    phrases: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for text in survey.texts:
        for acronym, phrase in defined_acronyms(text, word_classes().closed) if "(" in text else ():
            phrases[acronym.lower()].append((acronym, phrase))
    for word, pairs in phrases.items():
        pairs.sort()  # so that a tie does not depend on the captions' order
        votes = Counter(_gist(phrase) for _, phrase in pairs)
        gist, count = votes.most_common(1)[0]
        acronym, phrase = Counter(pair for pair in pairs if _gist(pair[1]) == gist).most_common(1)[0][0]
        if _already_means(word, phrase, lexicon):
            continue
        usage = survey.usages.get(word, Usage())
        doubts = {
            "it is also a word": bool(lexicon.entries(word)) or word in word_classes().closed,
            "it is also written as a word or name": usage.lower + usage.capitalised > usage.upper / 10,
            "it is defined in other ways too": count < 2 / 3 * len(pairs),
            "it is short": len(word) < 3,
        }
        doubt = next((f", but {doubt}" for doubt, holds in doubts.items() if holds), "")
        yield Finding(Definition((acronym,), SHORT_FOR, (phrase,)), not doubt, f"defined in a caption{doubt}")


def _gist(phrase: str) -> tuple[str, ...]:
    """The same for phrases that differ in case, hyphens, small words and endings."""
    return tuple(word[:4] for word in word_key(phrase).split() if word not in word_classes().closed)


def _already_means(acronym: str, phrase: str, lexicon: Lexicon) -> bool:
    """Whether the lexicon has the acronym as the phrase, or as a kind of the phrase's last word."""

    def concepts(word: str) -> set[str]:
        return {sense.concept for entry in lexicon.entries(word) for sense in entry.senses}

    meant = concepts(phrase) | concepts(word_key(phrase).rpartition(" ")[2])
    return any(not meant.isdisjoint(lexicon.ancestors(concept)) for concept in concepts(acronym))
