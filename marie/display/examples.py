"""Queries worth trying, made from a library's own captions."""

from collections import Counter
from collections.abc import Iterable, Iterator

from marie.library import Library
from marie.meaning import Kind, Meaning, Node, Role
from marie.store.selecting.rows import EVERYTHING
from marie.words.lexicon import Lexicon

_SAMPLE = 1000  # captions read
_TRIES = 24  # candidates searched for
_STEPS = 3  # how far up the hierarchy a word may be widened: F-18, fighter, airplane
_SPECIFIC = 9  # ancestors that a wider word needs: "aircraft" will do, "device" will not
_GAP = 4  # words between the two things
_FOREGROUND = 3  # the greatest depth of a thing in its caption

# What a photo can show, in WordNet's broad categories.
_ACTORS = {"noun.animal", "noun.person"}
_THINGS = _ACTORS | {"noun.artifact", "noun.food", "noun.object", "noun.plant"}
_PLACINGS = {"in", "on", "at", "under", "over", "near"}

Pairing = tuple[Node, str, Node]  # a thing, the word that joins it to another, and the other


def examples(library: Library, count: int = 6) -> list[str]:
    """The commonest ways in which two things are joined, then the commonest things. Each has a match."""
    lexicon = library.workspace.parser.lexicon
    library.workspace.keep_up()
    snapshot = library.workspace.snapshot()
    rows = snapshot.spread(EVERYTHING, _SAMPLE)
    texts = (caption.text for caption in snapshot.captions(rows))
    meanings = dict(zip(texts, snapshot.meanings(rows), strict=True))
    things = [node for meaning in meanings.values() for node in meaning.nodes if _is_visible(node, lexicon)]
    names = {node.concept: node.word for node in things}
    scenes = Counter(
        (word, joint, second.word)
        for text, meaning in meanings.items()
        for first, joint, second in _patterns(text, meaning, lexicon)
        for word in dict.fromkeys([first.word, *_wider_words(first, names, lexicon)])
        if word != second.word
    )
    nouns = Counter((node.word,) for node in things)
    return _varied(library, (words for words, _ in [*scenes.most_common(), *nouns.most_common()]), count)


def _varied(library: Library, candidates: Iterable[tuple[str, ...]], count: int) -> list[str]:
    """The first candidates that find something and share no word."""
    chosen: list[str] = []
    used: set[str] = set()
    tries = 0
    for words in candidates:
        if len(chosen) == count or tries == _TRIES:
            break
        if used.isdisjoint(words):
            tries += 1
            if library.search(" ".join(words), "exact", limit=1):
                chosen.append(" ".join(words))
                used.update(words)
    return chosen


def _patterns(text: str, meaning: Meaning, lexicon: Lexicon) -> Iterator[Pairing]:
    """Only what the text says in a few words running, where the parser is least likely to be wrong."""
    nodes = meaning.nodes
    links = [link for link in meaning.links if link.weight == 1 and not link.negated]
    agents = {link.source: nodes[link.target] for link in links if link.relation == "agent"}
    for link in links:
        source, target = nodes[link.source], nodes[link.target]
        first = agents.get(link.source, source)
        if source.negated or not (_is_visible(first, lexicon) and _is_visible(target, lexicon)):
            continue
        between = text[first.end : target.start].lower().split()
        verb = text[source.start : source.end].lower()
        acts = lexicon.category(first.concept) in _ACTORS
        if len(between) > _GAP:
            continue
        if link.relation == "object" and verb in between and verb.endswith("ing") and acts:
            yield first, verb, target
        elif link.relation in _PLACINGS and link.relation in between:
            yield first, link.relation, target


def _is_visible(node: Node, lexicon: Lexicon) -> bool:
    """Whether the node is a common noun for something in the picture."""
    if node.kind != Kind.THING or node.role != Role.SHOWN or node.negated or node.guessed or not node.senses:
        return False
    if node.depth > _FOREGROUND or node.field != "text":
        return False
    is_noun = node.word in map(str.lower, lexicon.synonyms(node.concept))  # a pronoun has a concept too
    return is_noun and lexicon.category(node.concept) in _THINGS and not lexicon.is_instance(node.concept)


def _wider_words(node: Node, names: dict[str, str], lexicon: Lexicon) -> Iterator[str]:
    """The words that these captions have for what the node is a kind of."""
    level = [node.concept]
    for _ in range(_STEPS):
        level = [parent for concept in level for parent in lexicon.parents(concept)]
        specific = (concept for concept in level if len(lexicon.ancestors(concept)) >= _SPECIFIC)
        yield from (names[concept] for concept in specific if concept in names)
