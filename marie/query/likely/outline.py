"""What soft unification keeps of a query: its words once each, and the ties that may hold between them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from marie.match.keys import Keys
from marie.match.pattern import Pattern, Question, Slot, Tie
from marie.match.query_keys import modifier_wants
from marie.meaning import Kind, Meaning, Node
from marie.query.likely.cast import shown

ACTS_ON = "acts_on"  # from an event's agent to its object, whatever the event

_TELLING_WORDS = 12  # of a caption, that others are compared with


class Outline(NamedTuple):
    """Ties and choices name slots by their positions."""

    slots: list[Slot]
    ties: list[Tie]  # those that the query states
    shortcuts: list[Tie]  # those that follow, and can hold when a caption has another verb
    choices: list[list[int]]  # the slots of each of the query's "or"s
    spare: range  # the slots of words that an exact match can do without, such as "scenery"
    wordings: list[tuple[Slot, ...]]  # the slots of every way to match exactly
    meaning: Meaning
    is_list: bool = False


def outline_of(question: Question, meaning: Meaning, keys: Keys, *, is_list: bool = False) -> Outline:
    """Where options word the same stretch of the query in different ways, the first wording stands."""
    slots: dict[tuple[int, str], Slot] = {}
    ties: dict[tuple[int, int], Tie] = {}
    choices: list[list[int]] = []
    for option in question.options:
        own = {(slot.node.start, slot.node.word): slot for slot in option.slots}
        fresh = [slot.node for key, slot in own.items() if key not in slots]
        if choices and (not fresh or _overlap(fresh, list(slots.values()))):
            continue
        slots = slots | own | slots
        places = [list(slots).index((slot.node.start, slot.node.word)) for slot in option.slots]
        choices.append(list(dict.fromkeys(places)))
        for relation, source, target in option.ties:
            ties.setdefault((places[source], places[target]), Tie(relation, places[source], places[target]))
    wordings = [option.slots for option in question.options if option.slots]
    asked = [_unmerged(slot, keys) if is_list else _widened(slot, wordings) for slot in slots.values()]
    choices = _sharing_the_tail(choices, asked)
    taken = asked + [slot for exclusion in question.exclusions for slot in exclusion.slots]
    left = [node for node in shown(meaning) if not _overlap([node], taken)] if asked else []
    added = range(len(asked), len(asked) + len(left))
    asked += [Slot(node, modifier_wants(node, keys), distinct=False) for node in left]
    stated = list(ties.values())
    events = (number for number, slot in enumerate(asked) if slot.node.kind == Kind.EVENT)
    shortcuts = [each for event in events for each in _shortcuts([t for t in stated if t.source == event])]
    choices, spare = [[*each, *added] for each in choices], range(0) if is_list else added
    return Outline(asked, stated, shortcuts, choices, spare, wordings, meaning, is_list)


def _unmerged(slot: Slot, keys: Keys) -> Slot:
    """An exact match takes any of a list's near-synonyms for all. Here each gives evidence of its own."""
    return slot._replace(wants=modifier_wants(slot.node, keys))


def _widened(slot: Slot, wordings: list[tuple[Slot, ...]]) -> Slot:
    """What answers a whole phrase answers each of its words: a whale, both of "marine life"."""
    start, end = slot.node.start, slot.node.end
    wholes = (
        other.wants
        for wording in wordings
        for other in wording
        if other.node.start <= start
        and end <= other.node.end
        and other.node.end - other.node.start > end - start
    )
    return slot._replace(wants=slot.wants.union(*wholes))


def _sharing_the_tail(choices: list[list[int]], slots: list[Slot]) -> list[list[int]]:
    """In "cats or dogs on sofas", whatever the parse, the cats are probably meant to be on sofas too."""
    own = [slot for slot in choices[-1] if slot not in choices[0]] if choices else []
    if not own:
        return choices
    head = min((slots[slot].node for slot in own), key=lambda node: (node.depth, node.start))
    tail = [
        slot for slot in own if slots[slot].node.start > head.start and slots[slot].node.depth > head.depth
    ]
    return [list(dict.fromkeys([*choice, *tail])) for choice in choices]


def gist_of(meaning: Meaning, keys: Keys, weight: Callable[[str], float]) -> Outline:
    """A caption as a query: its most telling words, and the links among them."""
    first = {node.word: node for node in reversed(list(shown(meaning)))}
    telling = sorted(first, key=lambda word: -weight(word) * first[word].pictured / (2 + first[word].depth))
    del telling[_TELLING_WORDS:]
    slots = [Slot(first[word], modifier_wants(first[word], keys)) for word in telling]
    ends = (
        (link.relation, meaning.nodes[link.source].word, meaning.nodes[link.target].word)
        for link in meaning.links
        if link.weight == 1 and not link.negated and link.relation not in ("and", "or", "same")
    )
    ties = [
        Tie(relation, *map(telling.index, words)) for relation, *words in ends if set(words) <= {*telling}
    ]
    nodes = Meaning([slot.node for slot in slots])
    return outline_of(Question([Pattern(tuple(slots), tuple(ties))]), nodes, keys)


def _overlap(nodes: Sequence[Node], slots: Sequence[Slot]) -> bool:
    return any(node.start < slot.node.end and slot.node.start < node.end for node in nodes for slot in slots)


def _shortcuts(ties: list[Tie]) -> Iterator[Tie]:
    """A cat that is placed on a mat is on the mat, and a dog that chases a man does something to him."""
    agents = [tie.target for tie in ties if tie.relation == "agent"]
    objects = [tie.target for tie in ties if tie.relation == "object"]
    yield from (Tie(ACTS_ON, agent, each) for agent in agents for each in objects)
    for relation, _, target in ties:
        if relation not in ("agent", "object", "property"):
            yield from (Tie(relation, subject, target) for subject in agents or objects if subject != target)
