"""The keys that each word of a query wants."""

from marie.english.tables import inflect
from marie.match.doings import doers, is_trade
from marie.match.keys import (
    NOUN_HOMONYMS,
    Keys,
    Keyset,
    concepts_of,
    dimensions,
    lemma_key,
    name_key,
    value_keys,
    year_key,
)
from marie.match.mentions import also_mentioned, as_mentioned, need_not_be_pictured
from marie.match.path_rules import has_class, link_rules
from marie.match.scene import ASIDE, DENIED, GENERIC
from marie.match.subjects import subjects
from marie.meaning import Kind, Node, Value
from marie.words.morphology import with_s
from marie.words.query_words import query_words

_EARLIEST, _LATEST = 1700, 2100  # the years that an open range of dates is looked for in


def wants(node: Node, keys: Keys) -> Keyset:
    """What answers the word. A name, or the dog of "dog park", is also answered by a mere mention."""
    wanted = _own_wants(node, keys)
    return also_mentioned(wanted) if need_not_be_pictured(node) else wanted


def _own_wants(node: Node, keys: Keys) -> Keyset:
    if node.value:
        return _value_wants(node.value)
    if node.kind == Kind.NAME or node.guessed or not node.senses:
        spellings = [node.word, with_s(node.word)] if node.plural else [node.word]  # "Ames" is no plural
        return frozenset(key for word in spellings for key in (*any_use(word), ASIDE + name_key(word)))
    if node.word in query_words("variable") and node.kind == Kind.THING:
        return frozenset(["is:thing"])
    if is_in("reciprocal", node, keys):
        return link_rules().classes["reciprocal"]
    concepts = concepts_of(node)
    wanted = {lemma_key(node.word, keys.homonym(concept)) for concept in concepts}
    named = [subjects()[concept] for concept in concepts if concept in subjects()]
    # A subject with exceptions overrules WordNet, whose own kinds would let them in again.
    wanted.update(*map(keys.equivalents, [each.concept for each in named if each.exceptions] or concepts))
    wanted.update(f"{GENERIC}c:{subject.concept}" for subject in named if subject.is_field)
    if any(subject.is_field for subject in named) and is_in("action", node, keys):
        wanted.add(name_key(node.word))  # a wedding gown belongs to weddings
    if node.kind == Kind.QUALITY:
        wanted.update(lemma_key(verb.lemma, "verb") for verb in keys.verbs_behind(node.word))
    if keys.lexicon.is_instance(node.concept):
        wanted.add(name_key(node.word))
    return frozenset(wanted)


def modifier_wants(node: Node, keys: Keys) -> Keyset:
    """What answers a word that modifies another: also a mere modifier, or the word in any use at all."""
    wanted = _own_wants(node, keys)
    if node.value:
        return wanted
    if node.plural:  # a name keeps its s: Kings Cross
        wanted |= {name_key(with_s(node.word))}
    return also_mentioned(
        wanted
        | {GENERIC + key for key in wanted if key.startswith("c:")}
        | (any_use(node.word) | other_uses(node, keys))
    )


def any_use(word: str) -> Keyset:
    """The word as any part of speech, or within a name."""
    return frozenset(
        [name_key(word), *(lemma_key(word, each) for each in (*NOUN_HOMONYMS, "quality", "verb"))]
    )


def other_uses(node: Node, keys: Keys) -> Keyset:
    """An action's word as a noun if it is a verb and as a verb if it is a noun, in whichever sense."""
    if node.kind == Kind.EVENT:
        nouns = [inflect(node.word, "present participle"), *keys.action_words(node.word, "v")]
        return frozenset(lemma_key(noun, "thing") for noun in nouns) | _doer_keys(node, keys)
    if node.kind == Kind.THING and is_in("action", node, keys):
        verbs = [
            node.word,
            *(verb.lemma for verb in keys.verbs_behind(node.word)),
            *keys.action_words(node.word, "n"),
        ]
        return frozenset(lemma_key(verb, "verb") for verb in verbs)
    return frozenset()


def _doer_keys(verb: Node, keys: Keys) -> Keyset:
    """The people whose very name says that they do it: hikers are hiking."""
    found: set[str] = set()
    for concept in concepts_of(verb):
        for person, words in doers(concept, keys.lexicon).items():
            if not is_trade(person, keys.lexicon):
                found.update([f"c:{person}"], (lemma_key(word, "person") for word in words))
    return frozenset(found)


def is_in(name: str, node: Node, keys: Keys) -> bool:
    """Whether a word belongs to a class of lexicon/inference/classes.txt."""
    return has_class(name, keys.offered(node.kind, node.word, concepts_of(node)))


def also_denied(wanted: Keyset) -> Keyset:
    """The same keys, whether the caption asserts them or denies them."""
    return wanted | {DENIED + key for key in wanted}


def _value_wants(value: Value) -> Keyset:
    if value.type == "date" and value.numbers:
        first, last = (int(day) // 10000 for day in (value.numbers[0], value.numbers[-1]))
        years = frozenset(map(year_key, {first, *range(max(first, _EARLIEST), min(last, _LATEST) + 1)}))
        if first == last:  # one year is found wherever it stands, but a period asks when the photo was taken
            years |= as_mentioned(years)
        return years | {name_key(value.text)} if _may_be_number(value) else years
    found = value_keys(value)
    return found | {ASIDE + key for key in found}


def _may_be_number(value: Value) -> bool:
    """Whether a date is one round year, which may also be a model's number: Mirage 2000."""
    is_round = value.type == "date" and value.text.isdigit() and value.text.endswith("00")
    return is_round and all(day // 10000 == int(value.text) for day in value.numbers)


def value_fits(wanted: Value, offered: Value) -> bool:
    """A date must lie within the one asked for, ends included. Numbers and stated units must agree."""
    if offered.type == "number" and _may_be_number(wanted):
        return wanted.text == offered.text
    if wanted.type == "date" and wanted.numbers:
        is_dated = offered.type == "date" and bool(offered.numbers)
        return (
            is_dated and wanted.numbers[0] <= offered.numbers[0] and offered.numbers[-1] <= wanted.numbers[-1]
        )
    if wanted.text == offered.text:
        return True
    same_unit = wanted.unit == offered.unit or not wanted.unit or (not offered.unit and wanted.type == "code")
    numbers = dimensions(wanted)
    if not numbers:
        return same_unit and wanted.text.rpartition(" ")[2] == offered.text.rpartition(" ")[2]
    return numbers == dimensions(offered) and (same_unit or (len(numbers) > 1 and not offered.unit))
