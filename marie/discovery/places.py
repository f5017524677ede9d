"""Where a collection's own small places are, from the addresses in its captions.

Captions that write "Francis Street, Northbridge, Perth" teach that Northbridge lies in Perth, and those that
write "Portland, Maine" which Portland the collection means. A collection whose places are mostly in one
region means that region's Albany.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from marie.discovery.spelling import Finding
from marie.meaning import Concept
from marie.parsing.tokens.names.facts import FAMOUS, Facts, WordFacts, word_facts
from marie.parsing.tokens.sentences import sentences
from marie.words.concept_names import concept_name
from marie.words.data import fold
from marie.words.definitions.statements import INSTANCE_OF, PART_OF, PREFER, Definition
from marie.words.lexicon import Lexicon
from marie.words.word_lists import named_sense

_NAME = r"[A-ZÀ-Þ][^\W\d_]+(?:[ -][A-ZÀ-Þ][^\W\d_]+){0,2}"
# A name after a comma or a preposition, or at the start, and the name that follows it after a comma.
_MENTION = re.compile(rf"(?:^|(?<=[,.] )|(?P<placed>\b(?:in|near) ))(?P<inner>{_NAME})(?=[,.;]|$)")
_OUTER = re.compile(rf", ({_NAME})(?=[,.;:)]|$| \d)")
_FEWEST_ADDRESSES = 2
_AGREEING = 0.75  # the share of a name's addresses that must give the same place
_FEWEST_AT_HOME = 20
_AT_HOME = 0.6  # the share of a collection's well-known places that make a region its home
_BEYOND_DOUBT = 2 * FAMOUS  # a place this prominent keeps its name in any collection's home


class _Mentions:
    """The names that stand where a place's would."""

    def __init__(self, texts: Iterable[str], known: WordFacts) -> None:
        self.counts: Counter[str] = Counter()
        self.outers: dict[str, Counter[str]] = defaultdict(Counter)
        self.placed: set[str] = set()  # those that follow "in" or a street somewhere
        for text in texts:
            for mention in _MENTION.finditer(text):
                name = mention["inner"]
                self.counts[name] += 1
                if outer := _OUTER.match(text, mention.end()):
                    self.outers[name][outer[1]] += 1
                before = fold(text[max(mention.start() - 20, 0) : mention.start()]).rpartition(" ")[0]
                head = (
                    known.lists.heads.get(before.rpartition(" ")[2].rstrip(".,"))
                    if "," in before[-1:]
                    else None
                )
                if mention["placed"] or (head and head.is_place):
                    self.placed.add(name)


def located_places(texts: Iterable[str], lexicon: Lexicon) -> Iterator[Finding]:
    """The statements that put the collection's places where it has them."""
    known = word_facts(lexicon)
    mentions = _Mentions(texts, known)
    home = _home(mentions, known)
    for name in sorted(mentions.counts):
        facts = known.of(fold(name))
        if not _may_be_small_place(name, facts, known) or lexicon.expansion(fold(name)):
            continue
        outer, count = _usual_outer(mentions.outers[name], lexicon)
        if outer:
            evidence = f"{count} captions put it in {lexicon.spellings(outer)[0]}"
            if bearer := _bearer_in(outer, facts, known):
                yield from _preference(name, bearer, lexicon, evidence)
            elif name in mentions.placed or known.is_area(outer):
                yield from _new_place(name, outer, evidence)
        elif home and not mentions.outers[name] and (bearer := _bearer_in(home, facts, known)):
            evidence = f"most of the collection's places are in {lexicon.spellings(home)[0]}"
            yield from _preference(name, bearer, lexicon, evidence) if name in mentions.placed else ()


def _may_be_small_place(name: str, facts: Facts, known: WordFacts) -> bool:
    """A statement holds wherever its word stands, so the word must be no person's and no common one."""
    words = [known.of(word) for word in fold(name).split()]
    if facts.common or facts.adjective or facts.prominence >= _BEYOND_DOUBT or len(name) < 4:
        return False
    if any(word.isupper() for word in name.split()):
        return False
    if facts.people or words[0].given or (len(words) == 1 and facts.surname):
        return False
    if facts.bearers:
        return known.is_town(facts.bearers[0][0]) and any(word.only_name for word in words)
    is_headed = (
        fold(name).rpartition(" ")[2] in known.head_endings or fold(name).split()[0] in known.lists.openers
    )
    return not (facts.proper or is_headed or words[0].sex) and all(word.only_name for word in words)


def _usual_outer(outers: Counter[str], lexicon: Lexicon) -> tuple[Concept, int]:
    """The place that most of a name's addresses give, with their number."""
    votes: Counter[Concept] = Counter()
    for name, count in outers.items() if outers.total() >= _FEWEST_ADDRESSES else ():
        if place := _meant(name, lexicon):
            votes[place] += count
    for place, _ in votes.most_common(1):
        around = word_facts(lexicon).around(place)
        count = sum(each for other, each in votes.items() if other in around)
        if count >= max(_FEWEST_ADDRESSES, _AGREEING * votes.total()):
            return place, count
    return "", 0


def _meant(name: str, lexicon: Lexicon) -> Concept:
    """The one known place that a name stands for at the end of an address."""
    place = sentences(f"a farm in Zzyzzx, {name}", lexicon)[0].tokens[-1]
    is_known = place.form == "place" and len(place.senses) == 1 and lexicon.is_instance(place.senses[0][0])
    return place.senses[0][0] if is_known and place.text == name else ""


def _home(mentions: _Mentions, known: WordFacts) -> Concept:
    """The smallest region or country that holds most of the well-known places."""
    votes: Counter[Concept] = Counter()
    total = 0
    for name, count in mentions.counts.items():
        facts = known.of(fold(name))
        if facts.only_name and facts.prominence >= _BEYOND_DOUBT:
            total += count
            votes.update(dict.fromkeys(filter(known.is_division, known.around(facts.bearers[0][0])), count))
    homes = [place for place, count in votes.items() if count >= max(_FEWEST_AT_HOME, _AT_HOME * total)]
    return max(sorted(homes), key=lambda place: len(known.around(place)), default="")


def _bearer_in(outer: Concept, facts: Facts, known: WordFacts) -> Concept:
    """The one place of this name that can lie in another."""
    inside = [place for place, _ in facts.bearers if known.may_lie_in(place, outer)]
    return inside[0] if len(inside) == 1 else ""


def _preference(name: str, bearer: Concept, lexicon: Lexicon, evidence: str) -> Iterator[Finding]:
    if _meant(name, lexicon) != bearer:
        yield Finding(Definition((name,), PREFER, (bearer,)), True, evidence)


def _new_place(name: str, outer: Concept, evidence: str) -> Iterator[Finding]:
    yield Finding(Definition((name,), INSTANCE_OF, (named_sense("anywhere"),)), True, evidence)
    yield Finding(Definition((concept_name(name, "n"),), PART_OF, (outer,)), True, evidence)
