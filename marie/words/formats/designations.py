"""Equipment designations, read by the systems in lexicon/formats/designations.txt.

A designation's concept is its standard spelling with the sense number 0. A variant is a kind of its model,
and a model of its type: yf-104a-0, f-104a-0, f-104-0, fighter-2.
"""

from functools import cache, lru_cache
from typing import NamedTuple

from marie.meaning import Concept
from marie.words.data import data_sections, fold
from marie.words.patterns import lazily
from marie.words.word_lists import named_sense

Kinds = dict[str, tuple[Concept, ...]]

_NUMBERED = lazily(
    r"([a-z]{1,9}|[a-z]{1,2}/[a-z]{1,3})([- ]?)([1-9]\d{0,3})-?([a-z]{0,2})(?:/[a-z])?(-\d{1,2})?"
)
_ROMAN = lazily(r"([a-z]+)[- ](x?)(ix|iv|v?i{0,3})")
_UNITS = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
_SOLID = lazily(r"([xy]?)(.+?)(-\d[a-z]?)?")
_ELECTRONICS = lazily(r"an/[a-z]([a-z])[a-z]")
_LONGEST = 16
_SURE_NUMBER = 10  # below this, an unlisted model needs its hyphen: a1 and t2 are seldom aircraft


class _Systems(NamedTuple):
    prefixes: Kinds
    series: Kinds
    status: frozenset[str]
    missions: Kinds
    adaptable: frozenset[str]
    electronics: Kinds
    models: Kinds
    solid: Kinds
    aliases: dict[str, str]


def series() -> frozenset[str]:
    """The words that make a designation with a number after them, as Apollo does."""
    return frozenset(_systems().series)


@lru_cache(maxsize=1 << 14)
def read(written: str) -> Concept | None:
    """The concept of a designation in any spelling or letter case, singular or plural."""
    if len(written) > _LONGEST:
        return None
    # A capital S is a variant, as in AH-1S.
    name = _standard(fold(written.removesuffix("s").removesuffix("'")))
    return f"{name}-0" if name else None


@lru_cache(maxsize=4096)
def parents(concept: Concept) -> tuple[Concept, ...]:
    """What a designation is directly a kind of. Any other concept has no parents here."""
    name = concept.removesuffix("-0")
    if name == concept or _standard(name) != name:
        return ()
    systems = _systems()
    if solid := _solid(name):
        status, model, variant = solid
        return (f"{model}-0",) if status or variant else systems.solid[model]
    prefix, _, number, variant, block = _numbered(name)
    model = f"{prefix}-{number}"
    if block:
        return (f"{model}{variant}-0",)
    own = (f"{model}-0",) if variant else systems.models.get(model, ())
    if plainer := _plainer(prefix, number):
        return (*own, f"{plainer}{variant}-0", *systems.missions.get(prefix[0], ()))
    return own or _type(prefix)


@lru_cache(maxsize=4096)
def _standard(word: str) -> str | None:
    """The standard spelling of a folded word, if it is a designation."""
    if _solid(word):
        return word
    systems = _systems()
    if (roman := _ROMAN.fullmatch(word)) and roman[1] in systems.series:
        word = f"{roman[1]}-{10 * len(roman[2]) + _UNITS.index(roman[3])}"
    prefix, hyphen, number, variant, block = _numbered(word)
    if not prefix:
        return None
    if prefix in systems.series:
        return f"{prefix}-{number}{variant}" if len(number) <= 3 else None
    if f"an/{prefix}" in systems.prefixes:
        prefix = f"an/{prefix}"
    model = systems.aliases.get(f"{prefix}-{number}", f"{prefix}-{number}")
    listed = model in systems.models
    if not listed:
        typed = _type(prefix) or _plainer(prefix, number)
        if not typed or len(number) > 3 or (hyphen != "-" and (hyphen or int(number) < _SURE_NUMBER)):
            return None
    return model + variant + block


def _numbered(word: str) -> tuple[str, ...]:
    """Prefix, hyphen, number, variant and block; all are empty if the word has another shape."""
    found = _NUMBERED.fullmatch(word)
    return found.groups("") if found else ("",) * 5


def _solid(word: str) -> tuple[str, ...]:
    """Status, model and variant of a designation such as XF6F-3."""
    found = _SOLID.fullmatch(word)
    return found.groups("") if found and found[2] in _systems().solid else ()


def _type(prefix: str) -> tuple[Concept, ...]:
    systems = _systems()
    if prefix not in systems.prefixes and (letters := _ELECTRONICS.fullmatch(prefix)):
        return systems.electronics.get(letters[1], (named_sense("electronics"),))
    return systems.prefixes.get(prefix) or systems.series.get(prefix, ())


def _plainer(prefix: str, number: str) -> str | None:
    """The model without the first letter of its prefix, if that only gives a status or a mission."""
    systems = _systems()
    first, rest = prefix[0], prefix[1:]
    if not rest or _type(prefix):
        return None
    model = systems.aliases.get(f"{rest}-{number}", f"{rest}-{number}")
    if first in systems.status and len(rest) <= 2:
        known = model in systems.models or bool(_type(rest) or _plainer(rest, number))
    else:
        known = first in systems.missions and rest in systems.adaptable
    return model if known else None


@cache
def _systems() -> _Systems:
    sections = data_sections("formats/designations.txt")
    aliases = {}
    for line in sections["models"]:
        first, *others = line.partition(":")[0].split(", ")
        aliases.update(dict.fromkeys(others, first))
    status, adaptable = (frozenset(" ".join(sections.pop(name)).split()) for name in ("status", "adaptable"))
    tables = {name: _kinds(lines) for name, lines in sections.items()}
    return _Systems(status=status, adaptable=adaptable, aliases=aliases, **tables)


def _kinds(lines: list[str]) -> Kinds:
    rows = (line.split(": ") for line in lines)
    return {name: tuple(kinds.split(", ")) for names, kinds in rows for name in names.split(", ")}
