"""What close matching keeps of a query: its words once each, and the ties that may hold between them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marie.match.pattern import Pattern, Slot, Tie
from marie.meaning import Kind

ACTS_ON = "acts_on"  # from an event's agent to its object, whatever the event


class Outline(NamedTuple):
    """Ties and choices name slots by their positions."""

    slots: list[Slot]
    ties: list[Tie]  # those that the query states
    shortcuts: list[Tie]  # those that follow, and can hold when a caption has another verb
    choices: list[list[int]]  # the slots of each of the query's "or"s


def outline_of(options: Sequence[Pattern]) -> Outline:
    """Where options word the same stretch of the query in different ways, the first wording stands."""
    slots: dict[tuple[int, str], Slot] = {}
    ties: dict[tuple[int, int], Tie] = {}
    choices: list[list[int]] = []
    for option in options:
        keys = [(slot.node.start, slot.node.word) for slot in option.slots]
        taken = {start for start, _ in slots}
        if any(key[0] in taken and key not in slots for key in keys):
            continue
        slots = slots | dict(zip(keys, option.slots, strict=True)) | slots
        places = [list(slots).index(key) for key in keys]
        if any(set(places) <= set(earlier) for earlier in choices):
            continue
        choices.append(places)
        for relation, source, target in option.ties:
            ties.setdefault((places[source], places[target]), Tie(relation, places[source], places[target]))
    stated = list(ties.values())
    events = (number for number, slot in enumerate(slots.values()) if slot.node.kind == Kind.EVENT)
    shortcuts = [each for event in events for each in _shortcuts([t for t in stated if t.source == event])]
    return Outline(list(slots.values()), stated, shortcuts, choices)


def _shortcuts(ties: list[Tie]) -> Iterator[Tie]:
    """A cat that is placed on a mat is on the mat, and a dog that chases a man does something to him."""
    agents = [tie.target for tie in ties if tie.relation == "agent"]
    objects = [tie.target for tie in ties if tie.relation == "object"]
    yield from (Tie(ACTS_ON, agent, each) for agent in agents for each in objects)
    for relation, _, target in ties:
        if relation not in ("agent", "object", "property"):
            yield from (Tie(relation, subject, target) for subject in agents or objects if subject != target)
