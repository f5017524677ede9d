"""Where the items of a list start and end."""

from collections.abc import Callable
from itertools import pairwise

from msgspec import Struct

from marie.match.keys import Keys
from marie.match.query_keys import is_in
from marie.meaning import Kind, Meaning, Node
from marie.query.read.word_uses import usual_use
from marie.query.results import Span
from marie.words.data import fold
from marie.words.query_words import query_words
from marie.words.written_words import written_words

_MOST_ITEMS = 8
_LONGEST_ITEM = 4  # words between commas; more make a description
_SEPARATORS = ",;+"

PartParser = Callable[[Span], Meaning]  # parses a part of the query alone


class Item(Struct, frozen=True):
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


def cut_into_items(text: str, best: Meaning, parse: PartParser, keys: Keys) -> tuple[list[Item], Item | None]:
    """The items of a text, if it has any, and a place or date that closes it: "tram hill before 1950"."""
    end = len(text) if is_punctuated(text) else _closing_setting(text, best, keys)
    cut = _between_commas if is_punctuated(text) else _side_by_side
    spans = cut(text[:end].rstrip(), best, keys)
    if not 2 <= len(spans) <= _MOST_ITEMS or any(node.negated for node in best.nodes):
        return [], None
    items = [_item(text, span, parse) for span in spans]
    setting = _item(text, (end, len(text)), parse) if end < len(text) else None
    if not all(item.meaning.nodes for item in items) or (setting and not setting.meaning.nodes):
        return [], None
    return items if is_punctuated(text) else _with_compounds(items, text, parse, keys), setting


def is_punctuated(text: str) -> bool:
    return any(mark + " " in text for mark in _SEPARATORS)


def is_setting(node: Node, keys: Keys) -> bool:
    """Whether the word is a date or a known place."""
    if node.value:
        return node.value.type == "date"
    return bool(node.senses) and keys.lexicon.is_instance(node.concept) and is_in("region", node, keys)


def _item(text: str, span: Span, parse: PartParser) -> Item:
    return Item(text[slice(*span)], span, parse(span))


def _closing_setting(text: str, best: Meaning, keys: Keys) -> int:
    """Where the phrase starts that has only places and dates, or else the end of the text."""
    for word in written_words(text):
        if word.text in query_words("opens a setting"):
            after = [node for node in best.nodes if node.start > word.start and node.kind != Kind.NAME]
            return word.start if after and all(is_setting(node, keys) for node in after) else len(text)
    return len(text)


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


def _with_compounds(items: list[Item], text: str, parse: PartParser, keys: Keys) -> list[Item]:
    """A word that only says what sort of thing the next is stays with it: "stone bridge", "baby seal"."""
    joined = items[:1]
    for item in items[1:]:
        before = joined[-1]
        is_made = is_in("material", before.head, keys) and is_in("artifact", item.head, keys)
        if is_made or before.head.word in query_words("sort of"):
            joined[-1] = _item(text, (before.span[0], item.span[1]), parse)
        else:
            joined.append(item)
    return joined
