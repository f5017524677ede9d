"""Finds the mistakes in definitions that their form does not show."""

from collections.abc import Iterable, Iterator

from marie.errors import MarieError
from marie.limits import DEFINITION_CHARACTERS
from marie.words.concept_names import part_of_speech, split_name, word_key
from marie.words.definitions.statements import (
    INSTANCE_OF,
    KIND_OF,
    NOT_KIND_OF,
    PREFER,
    REWRITING,
    SAME_AS,
    Definition,
    read_definitions,
)
from marie.words.lexicon import Lexicon, shipped
from marie.words.wordnet.reader import wordnet


def mistakes(definitions: Iterable[Definition], lexicon: Lexicon) -> Iterator[MarieError]:
    """An error for each faulty statement. The lexicon is one that holds the statements."""
    for definition in definitions:
        if problem := next(_problems(definition, lexicon), None):
            yield definition.mistake(problem)


def subjects(definition: Definition, lexicon: Lexicon) -> set[str]:
    """The concepts whose parents or wholes a statement changes."""
    if lexicon.glossary.about_senses(definition):
        return {concept for name in definition.words if (concept := lexicon.glossary.resolve(name))}
    if definition.relation in (KIND_OF, INSTANCE_OF):
        return {lexicon.glossary.new_concept(definition)}
    return set()


def _problems(definition: Definition, lexicon: Lexicon) -> Iterator[str]:
    yield from _spelling_problems(definition)
    if definition.relation in REWRITING:
        if word_key(definition.targets[0]) in map(word_key, definition.words):
            yield f"{definition.targets[0]!r} cannot stand for itself"
        return
    about_senses = lexicon.glossary.about_senses(definition)
    for name in (*definition.targets, *(definition.words if about_senses else ())):
        if not lexicon.glossary.resolve(name):
            yield _no_such_sense(name, lexicon)
    targets = [lexicon.concept(name) for name in definition.targets]
    if definition.relation not in (PREFER, SAME_AS):
        word, number = split_name(definition.words[0])
        if not about_senses and number and word.islower() and len(word) > 2 and lexicon.commonness(word):
            yield f"{_no_such_sense(definition.words[0], lexicon)}; a name needs a capital or no hyphen"
        for subject in sorted(subjects(definition, lexicon)):
            for target in targets:
                yield from _link_problems(subject, definition.relation, target, lexicon)


def _spelling_problems(definition: Definition) -> Iterator[str]:
    text = str(definition)
    if len(text) > DEFINITION_CHARACTERS:
        yield f"a statement may have {DEFINITION_CHARACTERS:,} characters, and this has {len(text):,}"
    if not " ".join(text.split()).isprintable():
        yield "the statement holds a control character"
    for word in (*definition.words, *definition.targets):
        if not any(map(str.isalnum, word_key(word))):
            yield f"{word!r} has no letter or digit"
    try:
        intact = [each[:4] for each in read_definitions(text, "")] == [definition[:4]]
    except MarieError:
        intact = False
    if not intact:
        yield "a word cannot hold a comma, a bar, a line break or a lone #"


def _no_such_sense(name: str, lexicon: Lexicon) -> str:
    word = word_key(split_name(name)[0])
    if lexicon.entries(word):
        return f"there is no sense {name}; `marie lexicon show {word!r}` lists those of the word"
    correction = lexicon.correct(word)
    return f"{word!r} is not a known word; " + (f"is it {correction!r}?" if correction else "define it too")


def _link_problems(subject: str, relation: str, target: str, lexicon: Lexicon) -> Iterator[str]:
    if part_of_speech(subject) != part_of_speech(target):
        yield f"{subject} and {target} are different parts of speech"
    if relation == NOT_KIND_OF:
        if target not in wordnet().related(subject, "parents") + shipped().parents(subject):
            yield f"{target} is not a parent of {subject}"
    elif subject == target or (relation in (KIND_OF, INSTANCE_OF) and lexicon.is_a(target, subject)):
        yield f"this makes {subject} a {relation} itself"
