"""What "and" and "or" mean in a query, beyond what its parse says."""

from msgspec.structs import replace

from marie.match.keys import Keys
from marie.meaning import Kind, Link, Meaning, Node
from marie.query.read.kinship import are_near_synonyms
from marie.words.data import fold
from marie.words.query_words import query_words


def as_choices(meaning: Meaning) -> Meaning:
    """The meaning with "or" for each "and", except between qualities: "black and white" is one colouring."""
    links = [replace(link, relation="or") if _joins_things(link, meaning) else link for link in meaning.links]
    return replace(meaning, links=links)


def subjects_joined(meaning: Meaning, text: str) -> list[Node]:
    """The nouns of a heading such as "parks and gardens", which may ask for pictures of each.

    It has no verb, and its nouns are bare plurals or mass nouns: "a man and a dog" asks for both.
    """
    joints = [link for link in meaning.links if _joins_things(link, meaning)]
    members = {end for link in joints for end in (link.source, link.target)}
    nouns = [meaning.nodes[number] for number in sorted(members)]
    if not query_words("together").isdisjoint(fold(text).split()) or any(node.count for node in nouns):
        return []
    is_heading = all(
        link.relation in ("and", "or") or link.source in members or link.target not in members
        for link in meaning.links
    )
    return (
        nouns
        if is_heading and all(node.kind != Kind.EVENT or node in nouns for node in meaning.nodes)
        else []
    )


def are_alternatives(nouns: list[Node], keys: Keys) -> bool:
    """Whether one photo is not expected to show them all: they say much the same, or are places or events."""
    category = keys.lexicon.category

    def fills_a_photo(node: Node) -> bool:
        kinds = query_words("fills a photo")
        return bool(node.senses) and (
            category(node.concept) in kinds or not kinds.isdisjoint(keys.lexicon.ancestors(node.concept))
        )

    is_general = all(node.plural or node.word.endswith("ing") for node in nouns)
    return (is_general and all(map(fills_a_photo, nouns))) or all(
        are_near_synonyms(nouns[0], other, keys) for other in nouns[1:]
    )


def may_be_alternatives(nouns: list[Node]) -> bool:
    """Whether they are general enough: "cats and dogs" may be a heading, and "cat and dog" is one photo."""
    return any(node.plural or node.word.endswith("ing") for node in nouns)


def _joins_things(link: Link, meaning: Meaning) -> bool:
    return link.relation == "and" and meaning.nodes[link.target].kind != Kind.QUALITY
