"""What is left to find of something that a caption mentions and its photo does not show."""

from marie.match.keys import YEAR, Keyset
from marie.meaning import Kind, Meaning, Node, Role
from marie.words.lexicon import Lexicon

MENTIONED = "o:"  # before the keys of what is only mentioned
# A node is set aside below this probability of being pictured. It is under a half because researchers
# accept a photo that bears on what they ask for: above it, most of the matches lost were judged right.
CUT_OFF = 0.3
_QUERY_CUT_OFF = 0.5  # higher, so that a phrase finds itself wherever it stands in a caption

_OF_NAMES = ("m:", "n:", "t:", "v:")


def only_mentioned(node: Node) -> bool:
    """Whether a node is probably not pictured. A place or date of the whole photo always counts."""
    return node.pictured < CUT_OFF and node.role == Role.SHOWN


def unseen_nodes(meaning: Meaning) -> set[int]:
    """The nodes that are only mentioned, with what happened after the photo, and the dates of them all."""
    nodes = meaning.nodes
    unseen = {number for number, node in enumerate(nodes) if only_mentioned(node)}
    if not any(node.value is not None for node in nodes):
        return unseen
    dated = [(link, _days(nodes[link.target])) for link in meaning.links if _days(nodes[link.target])]
    own = [(nodes[link.target].start, days[-1]) for link, days in dated if link.source not in unseen]
    if len(own) > 1:  # "Corner shop, May 1970. Demolished in 1985"
        acting = {link.source for link in meaning.links if link.relation == "agent"}
        later = {link.source for link, days in dated if days[0] > min(own)[1]}
        unseen |= {number for number in later - acting if nodes[number].kind == Kind.EVENT}
    of_the_photo = {link.target for link, _ in dated if link.source not in unseen}
    others = {link.target for link, _ in dated if nodes[link.target].role == Role.SHOWN} - of_the_photo
    return unseen | others


def _days(node: Node) -> tuple[float, ...]:
    """The first and last day of a date in the text."""
    is_dated = node.field == "text" and node.role != Role.ASIDE
    return node.value.numbers if is_dated and node.value and node.value.type == "date" else ()


def need_not_be_pictured(asked: Node) -> bool:
    """Whether a query's word is a name, or is one that the query itself may only mention."""
    return asked.kind == Kind.NAME or asked.guessed or (asked.pictured < _QUERY_CUT_OFF and not asked.negated)


def also_mentioned(wanted: Keyset) -> Keyset:
    """The keys of a query's word, whether the photo shows it or not."""
    return wanted | as_mentioned(frozenset(key for key in wanted if key[0] in "clmt"))


def as_mentioned(keys: Keyset) -> Keyset:
    """The same keys, as a caption offers them for what it only mentions."""
    return frozenset([MENTIONED + key for key in keys])


def naming(keys: Keyset, lexicon: Lexicon) -> Keyset:
    """The keys that find a name as a name: Honolulu as Honolulu and as part of Hawaii, but not as a city."""
    if "is:named" not in keys and "is:unknown" not in keys:
        return frozenset()
    return frozenset(
        key
        for key in keys
        if (key.startswith(_OF_NAMES) and not key.startswith(YEAR))
        or (key[0] == "c" and lexicon.is_instance(key[2:]))
    )
