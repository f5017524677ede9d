"""The plausible parses of a query, in the order in which a searcher would mean them."""

from collections.abc import Iterator
from itertools import islice, takewhile

from msgspec.structs import replace

from marie.match.keys import Keys, keys_of
from marie.match.query_keys import is_in
from marie.meaning import Kind, Meaning
from marie.parsing.parser import Parser
from marie.store.snapshot import Snapshot
from marie.words.concept_names import part_of_speech
from marie.words.data import fold
from marie.words.query_words import query_word

REPARSED_WORDS = 6  # a longer query keeps its best parse: its runners-up would only loosen it
_MOST_PARSES = 5
_MARGIN = 3.0  # the log weight by which a plausible parse may trail the best


def parses(text: str, parser: Parser, snapshot: Snapshot) -> Iterator[Meaning]:
    """The best parse and its rivals. There is always a first."""
    best, keys = parser.parse(text), keys_of(parser.lexicon)
    if len(best.meaning.nodes) == 1 and text.isalpha():
        yield from _of_one_word(text, best.meaning, parser)
        return
    if (verb := _hidden_verb(best.meaning, text, keys)) is not None:
        yield _helped(text, verb, query_word("verb cue"), parser)
    yield best.meaning
    if len(text.split()) <= REPARSED_WORDS:
        rivals = islice(parser.readings(text), 1, _MOST_PARSES)
        for rival in takewhile(lambda each: each.score >= best.score - _MARGIN, rivals):
            if _asks_as_much(rival.meaning, best.meaning):
                yield rival.meaning


def _helped(text: str, at: int, help_word: str, parser: Parser) -> Meaning:
    """The parse of a text with a word put in that leaves no node, its spans those of the text as typed."""
    meaning, shift = parser.parse(f"{text[:at]}{help_word} {text[at:]}").meaning, len(help_word) + 1
    nodes = [
        replace(node, start=max(node.start - shift, at), end=node.end - shift) if node.start >= at else node
        for node in meaning.nodes
    ]
    return Meaning(nodes, meaning.links)


def _of_one_word(word: str, best: Meaning, parser: Parser) -> list[Meaning]:
    """Alone, "saw" is a tool before it is a verb, and "orange" may be a fruit as well as a colour."""
    if best.nodes[0].kind not in (Kind.EVENT, Kind.QUALITY) or all(
        entry.pos != "n" for entry in parser.lexicon.entries(fold(word))
    ):
        return [best]
    noun = _helped(word, 0, query_word("noun cue"), parser)
    if [node.kind for node in noun.nodes] != [Kind.THING]:
        return [best]
    is_adjective = part_of_speech(best.nodes[0].concept) == "a"
    describes = is_adjective and not is_in("artifact", noun.nodes[0], keys_of(parser.lexicon))
    return [best, noun] if describes or fold(word).endswith("ing") else [noun, best]


def _hidden_verb(meaning: Meaning, text: str, keys: Keys) -> int | None:
    """Where the verb starts, if the parse takes "ship towing barge" or "woman painting" for a compound."""
    compounded = {end for link in meaning.links if link.word == "+" for end in (link.source, link.target)}
    by_start = {meaning.nodes[number].start: meaning.nodes[number] for number in compounded}
    for doer in by_start.values():
        verb = by_start.get(doer.end + 1)
        written = fold(text[verb.start : verb.end]) if verb else ""
        if verb and doer.kind == Kind.THING and written.endswith("ing") and any(keys.verbs_behind(written)):
            acts = is_in("actor" if verb.end + 1 in by_start else "animate", doer, keys)
            return verb.start if acts else None
    return None


def _asks_as_much(other: Meaning, best: Meaning) -> bool:
    """A parse that loses a word, a link or a denial, or blurs roles into a compound, would ask less."""

    def demands(meaning: Meaning) -> tuple[int, ...]:
        links = [link for link in meaning.links if link.weight == 1]
        denials = sum(node.negated for node in meaning.nodes) + sum(link.negated for link in links)
        compounds = sum(link.word == "+" for link in links)
        return len(meaning.nodes), len(links) - len(meaning.nodes), denials, -compounds

    return all(map(int.__ge__, demands(other), demands(best)))
