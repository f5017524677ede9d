"""The shipped definitions are sound."""

from marie.words.checks import mistakes
from marie.words.definitions.statements import REWRITING, shipped_definitions
from marie.words.lexicon import shipped


def test_every_statement_passes_the_checks():
    found = [str(error) for error in mistakes(shipped_definitions(), shipped())]
    assert not found, "\n".join(found)


def test_no_word_is_rewritten_in_two_ways():
    meant = {}
    for definition in shipped_definitions():
        for word in definition.words if definition.relation in REWRITING else ():
            meant.setdefault(word.lower(), set()).add(definition.targets[0].lower())
    assert meant
    assert not {word: targets for word, targets in meant.items() if len(targets) > 1}


def test_real_words_are_not_expanded_blindly():
    for word in ("no.", "in.", "fig.", "st.", "sat.", "us", "am", "lab", "mach"):
        assert shipped().expansion(word) is None
