"""Words side by side, read as a plain list: each item is to be shown or to be the setting, with no tie.

    old tram lisbon 1930s      old tram + lisbon + 1930s
    hotel pub tavern           hotel + pub/tavern           near-synonyms are one item, and any will do

A clause (`dog chasing man`) is no list, and nor is one thing (`green hat`, `fire engine`).
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

from msgspec.structs import replace

from marie.match.keys import NOUN_HOMONYMS, Keys, Keyset, lemma_key, proper_key
from marie.match.pattern import Pattern
from marie.match.query_keys import is_in
from marie.meaning import Kind, Meaning, Node
from marie.query.read.compile import compile_query
from marie.query.read.kinship import are_near_synonyms, is_defined_by, shared_senses
from marie.query.read.word_uses import is_known_name, usual_use
from marie.query.results import Span
from marie.words.data import fold
from marie.words.query_words import query_words

_MOST_ITEMS = 8
_LONGEST_ITEM = 4  # words between commas; more make a description
_MOST_OPTIONS = 24
_SEPARATORS = ",;+"


class Odds(IntEnum):
    """How a list stands to the compound that the same words make."""

    REMOTE = 0  # `aircraft wing`: the list is only offered
    EVEN = 1  # `soldier dog`: the library decides
    LIKELY = 2  # `tram lisbon`: the list comes first


@dataclass(frozen=True)
class Item:
    """One entry of a list, parsed alone. Its spans are those of the whole query."""

    words: str
    span: Span
    meaning: Meaning

    @property
    def head(self) -> Node:
        return min(self.meaning.nodes, key=lambda node: node.depth)

    @property
    def is_word(self) -> bool:
        return len(self.meaning.nodes) == 1


@dataclass(frozen=True)
class WordList:
    """Groups of near-synonyms, most of them of one item. A caption must have one of each group."""

    groups: list[list[Item]]
    odds: Odds

    @property
    def label(self) -> str:
        return " + ".join("/".join(item.words for item in group) for group in self.groups)

    @property
    def meaning(self) -> Meaning:
        """All the items' meanings as one."""
        whole = Meaning()
        for item in (item for group in self.groups for item in group):
            first = len(whole.nodes)
            whole.nodes += item.meaning.nodes
            whole.links += [
                replace(link, source=link.source + first, target=link.target + first)
                for link in item.meaning.links
            ]
        return whole

    def options(self, keys: Keys) -> list[Pattern]:
        """One pattern for each way of taking a wording from every group."""
        options = [Pattern()]
        for group in self.groups:
            wordings = _wordings(group, self._implying(group, keys), keys)
            wordings = wordings[: max(2, _MOST_OPTIONS // len(options))]
            options = [option.beside(wording) for wording in wordings for option in options]
        return options[: 2 * _MOST_OPTIONS]

    def _implying(self, group: list[Item], keys: Keys) -> list[Item]:
        """The other items that mean this one too: "sand" only explains "dunes". No creature is so implied."""
        items = [item for each in self.groups for item in each]
        words = [item.head.word for item in group if item.is_word and not is_in("animate", item.head, keys)]
        others = (item for item in items if item.is_word and item not in group and len(items) > 2)
        return [
            item for item in others if any(is_defined_by(item.head, word, keys.lexicon) for word in words)
        ]


def read_list(text: str, best: Meaning, parse: Callable[[Span], Meaning], keys: Keys) -> WordList | None:
    """The list that a text may be. `best` is its best parse, and `parse` gives that of a part of it."""
    if any(node.negated for node in best.nodes):
        return None
    is_punctuated = any(mark + " " in text for mark in _SEPARATORS)
    spans = _between_commas(text, best, keys) if is_punctuated else _side_by_side(text, best, keys)
    if not 2 <= len(spans) <= _MOST_ITEMS:
        return None
    items = [Item(text[slice(*span)], span, parse(span)) for span in spans]
    if not all(item.meaning.nodes for item in items) or len({item.words for item in items}) < len(items):
        return None
    if not is_punctuated and len(items := _with_compounds(items, text, parse, keys)) < 2:
        return None
    groups = _grouped(items, keys)
    if is_punctuated:
        return WordList(groups, Odds.LIKELY)
    piled = {item.head.start for group in groups if len(group) > 1 for item in group}
    if not piled.issuperset(_verbs_of_clauses(text, best)):  # "tent camping campsite" only looks like one
        return None
    return WordList(groups, Odds.LIKELY if piled else _odds(items, keys))


def _between_commas(text: str, best: Meaning, keys: Keys) -> list[Span]:
    """Each part must be a short phrase that can stand alone: "a tall, thin man" has none."""
    cuts = [at for at, mark in enumerate(text) if mark in _SEPARATORS and not _inside_word(at, at + 1, best)]
    spans = []
    for before, end in pairwise([-1, *cuts, len(text)]):
        part = text[before + 1 : end]
        words = fold(part).split()
        uses = [usual_use(word, keys.lexicon) for word in words]
        if not 0 < len(words) <= _LONGEST_ITEM or not query_words("joining").isdisjoint(words):
            return []
        is_dependent = uses[0] in ("function", "participle") and len(words) > 1 and before >= 0
        if is_dependent or (uses[-1] == "adjective" and end < len(text)):
            return []
        start = before + 1 + len(part) - len(part.lstrip())
        spans.append((start, start + len(part.strip())))
    return spans


def _side_by_side(text: str, best: Meaning, keys: Keys) -> list[Span]:
    """Each noun, name or date with the adjectives before it. There are none if a function word ties any."""
    spans: list[Span] = []
    start = 0
    is_open = False  # the last word waits for its noun
    for word in text.split(" "):
        end = start + len(word)
        use = usual_use(fold(word), keys.lexicon)
        continues = _inside_word(start - 1, start, best)
        if not (continues or _inside_word(end, end + 1, best)) and use in ("function", "punctuation"):
            return []
        spans.append((spans.pop()[0] if continues or is_open else start, end))
        is_date = any(node.value and node.value.type == "date" and node.end == end for node in best.nodes)
        describes = use in ("adjective", "adverb", "number") or (use == "participle" and word[-3:] != "ing")
        is_open = word.endswith(("'s", "s'")) or (describes and not (is_date or continues))
        start = end + 1
    return spans


def _inside_word(start: int, end: int, meaning: Meaning) -> bool:
    """Whether the span lies within one entry of the lexicon, name or date."""
    return any(node.start < start and end < node.end for node in meaning.nodes)


def _verbs_of_clauses(text: str, best: Meaning) -> Iterator[int]:
    """Where each verb starts that follows its subject in a form that fits: "batter swing" is two nouns."""
    for link in best.links:
        verb, noun = best.nodes[link.source], best.nodes[link.target]
        if verb.kind == Kind.EVENT and link.relation in ("agent", "object"):
            is_inflected = fold(text[verb.start : verb.end]) != verb.word
            follows = noun.start < verb.start and (is_inflected or noun.plural)
            if follows or (is_inflected and verb.start == 0):  # or "riding horses"
                yield verb.start


def _with_compounds(items: list[Item], text: str, parse: Callable[[Span], Meaning], keys: Keys) -> list[Item]:
    """A word that only says what sort of thing the next is stays with it: "stone bridge", "baby seal"."""
    joined = items[:1]
    for item in items[1:]:
        before = joined[-1]
        is_made = is_in("material", before.head, keys) and is_in("artifact", item.head, keys)
        if is_made or before.head.word in query_words("sort of"):
            span = before.span[0], item.span[1]
            joined[-1] = Item(text[slice(*span)], span, parse(span))
        else:
            joined.append(item)
    return joined


def _grouped(items: list[Item], keys: Keys) -> list[list[Item]]:
    """Two words alone are seldom a pile of wordings: "railway locomotive" is one thing."""
    groups: list[list[Item]] = []
    for item in items:
        akin = (each for each in groups if any(_say_the_same(item, other, keys) for other in each))
        if len(items) > 2 and (group := next(akin, None)):
            group.append(item)
        else:
            groups.append([item])
    return [[_in_shared_sense(item, group, keys) for item in group] for group in groups]


def _say_the_same(one: Item, other: Item, keys: Keys) -> bool:
    return one.is_word and other.is_word and are_near_synonyms(one.head, other.head, keys)


def _in_shared_sense(item: Item, group: list[Item], keys: Keys) -> Item:
    """Beside "bus", a coach trains nobody."""
    others = (other.head for other in group if other is not item)
    votes = Counter(sense for other in others for sense in shared_senses(item.head, other, keys.lexicon))
    shared = sorted(sense for sense, count in votes.items() if count == max(votes.values()))
    if not shared:
        return item
    node = replace(item.head, kind=Kind.THING, senses=tuple((concept, 1.0) for concept in shared))
    return Item(item.words, item.span, Meaning([node]))


def _odds(items: list[Item], keys: Keys) -> Odds:
    *modifiers, head = (item.head for item in items)
    if any(_is_setting(item.head, keys) for item in items):
        return Odds.LIKELY
    is_free = _stands_alone(head, keys) and not any(is_in(name, head, keys) for name in query_words("bound"))
    return Odds.EVEN if len(items) > 2 or (is_free and _stands_alone(modifiers[0], keys)) else Odds.REMOTE


def _is_setting(node: Node, keys: Keys) -> bool:
    if node.value:
        return node.value.type == "date"
    return bool(node.senses) and keys.lexicon.is_instance(node.concept) and is_in("region", node, keys)


def _stands_alone(node: Node, keys: Keys) -> bool:
    """Whether the word names something that can be pointed at."""
    if node.kind != Kind.THING or not node.senses:
        return node.kind == Kind.NAME
    return keys.lexicon.category(node.concept) in query_words("free-standing")


def _wordings(group: list[Item], implying: list[Item], keys: Keys) -> list[Pattern]:
    """The patterns of a group's items, those of one slot merged. One thing may fill several slots."""
    patterns = [each for item in group + implying for each in compile_query(item.meaning, keys).options]
    single = [each for each in patterns if each.plain and each.slots]
    if single:
        wants = frozenset().union(*(each.slots[0].wants for each in single), _in_any_use(group, keys))
        merged = Pattern((single[0].slots[0]._replace(wants=wants),))
        patterns = [merged, *(each for each in patterns if each not in single)]
    return [Pattern(tuple(slot._replace(distinct=False) for slot in p.slots), p.ties) for p in patterns]


def _in_any_use(group: list[Item], keys: Keys) -> Keyset:
    """A lone word counts in any of its senses, since the other items settle which is meant."""
    [item, *others] = group
    if others or not item.is_word:
        return frozenset()
    word = item.head.word
    as_name = [proper_key(word)] if is_known_name(word, keys.lexicon) else []
    return frozenset([*as_name, *(lemma_key(word, use) for use in (*NOUN_HOMONYMS, "quality", "verb"))])
