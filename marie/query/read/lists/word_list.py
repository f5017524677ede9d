"""Words side by side, read as a plain list: each item is to be shown or to be the setting, with no tie.

    old tram lisbon 1930s      old tram + lisbon + 1930s
    couch settee window        couch/settee + window    near-synonyms are one item, and any will do

A clause (`dog chasing man`) is no list, and nor is one thing (`green hat`, `fire engine`).
"""

from collections import Counter
from collections.abc import Iterator
from enum import IntEnum

from msgspec import Struct
from msgspec.structs import replace

from marie.match.keys import NOUN_HOMONYMS, Keys, Keyset, lemma_key, proper_key
from marie.match.pattern import Pattern
from marie.match.query_keys import is_in
from marie.match.subjects import subjects
from marie.meaning import Kind, Meaning, Node
from marie.query.read.compile import compile_query
from marie.query.read.kinship import are_near_synonyms, is_defined_by, shared_senses
from marie.query.read.lists.items import Item, PartParser, cut_into_items, is_punctuated, is_setting
from marie.query.read.word_uses import is_known_name, usual_use
from marie.words.data import fold
from marie.words.query_words import query_words

_MOST_OPTIONS = 24


class Odds(IntEnum):
    """How a list stands to the phrase that the same words make."""

    REMOTE = 0  # `aircraft wing`: the list is only offered
    SECOND = 1  # `kite flying park`: the list is taken if the phrase finds nothing
    EVEN = 2  # `soldier dog`: the library decides
    LIKELY = 3  # `tram lisbon`: the list comes first


class WordList(Struct, frozen=True):
    """Groups of near-synonyms, most of them of one item. A caption must have one of each group."""

    groups: list[list[Item]]
    odds: Odds
    compound: str = ""  # the words that might instead name one thing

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
        others = (item for item in items if item not in group and len(items) > 2)
        return [
            item for item in others if any(is_defined_by(item.head, word, keys.lexicon) for word in words)
        ]


def read_list(text: str, best: Meaning, parse: PartParser, keys: Keys) -> WordList | None:
    """The list that a text may be, given its best parse."""
    items, setting = cut_into_items(text, best, parse, keys)
    if len(items) < 2 or len({item.words for item in items}) < len(items):
        return None
    groups = _grouped(items, keys)
    piled = {item.head.start for group in groups if len(group) > 1 for item in group}
    # "Tent camping campsite" only looks like a clause, and "man resting, dog" has one within an item.
    phrases = [item for item in items if is_punctuated(text) and not item.is_word]
    own = piled | {node.start for item in phrases for node in item.meaning.nodes}
    clauses = [(verb, noun) for verb, noun in _clauses(text, best) if verb.start not in own]
    if any(verb.start < noun.start or _can_act(noun, keys) for verb, noun in clauses):
        return None
    if any(usual_use(fold(text[verb.start : verb.end]), keys.lexicon) != "noun" for verb, _ in clauses):
        odds = Odds.SECOND if len(items) > 2 else Odds.REMOTE
    elif is_punctuated(text):
        is_address = all(is_setting(item.head, keys) and not item.head.value for item in items)
        odds = Odds.SECOND if is_address else Odds.LIKELY
    else:
        odds = Odds.LIKELY if piled else _odds(items, keys)
    return WordList([*groups, [setting]] if setting else groups, odds, text[: items[-1].span[1]])


def _can_act(noun: Node, keys: Keys) -> bool:
    """Only the likeliest sense counts: a kite may be a bird, but "kite flying" is seldom a clause."""
    return is_in("actor", replace(noun, senses=noun.senses[:1]), keys)


def _clauses(text: str, best: Meaning) -> Iterator[tuple[Node, Node]]:
    """Each verb with its subject, if its form fits ("batter swing" is two nouns), or its object."""
    for link in best.links:
        verb, noun = best.nodes[link.source], best.nodes[link.target]
        if verb.kind == Kind.EVENT and link.relation in ("agent", "object"):
            written = fold(text[verb.start : verb.end])
            follows = noun.start < verb.start and (written != verb.word or noun.plural)
            if follows or (verb.start == 0 and written.endswith("ing")):
                yield verb, noun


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
    if any(is_setting(item.head, keys) for item in items):
        return Odds.LIKELY
    if len(items) == 2 and any(keys.lexicon.is_a(modifiers[0].concept, kind) for kind, _ in head.senses):
        return Odds.SECOND  # an "oak tree" is one thing
    is_free = _stands_alone(head, keys) and not any(is_in(name, head, keys) for name in query_words("bound"))
    return Odds.EVEN if len(items) > 2 or (is_free and _stands_alone(modifiers[0], keys)) else Odds.REMOTE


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
        if len(group) > 1:  # the words name one thing, and not the whole field of one of them
            wants = frozenset(key for key in wants if key.partition("c:")[2] not in subjects())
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
