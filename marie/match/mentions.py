"""What is left to find of something that a caption mentions and its photo does not show."""

from marie.match.keys import Keyset
from marie.meaning import Kind, Node, Role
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
        key for key in keys if key.startswith(_OF_NAMES) or (key[0] == "c" and lexicon.is_instance(key[2:]))
    )
