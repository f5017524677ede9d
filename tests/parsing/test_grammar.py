"""The grammar and the cases as data files."""

import pytest

from marie import MarieError
from marie.parsing.grammar.cases import Cases, shipped_cases
from marie.parsing.grammar.rules import SEMANTICS, Grammar, shipped_grammar
from marie.parsing.semantics import interpreter
from marie.parsing.statistics.shipped import shipped_model
from marie.words.lexicon import shipped
from marie.words.word_classes import word_classes


def numbered(text):
    return list(enumerate(text.splitlines(), 1))


def test_a_variable_stands_for_one_rule_a_value():
    grammar = Grammar(numbered("$N = noun name\ncaption -> det *$N : determine"))
    assert [rule.name for rule in grammar.rules if "->" in rule.name] == [
        "caption -> det *noun",
        "caption -> det *name",
    ]


@pytest.mark.parametrize(
    "line", ["np det noun", "np -> det noun : determine", "np -> det *noun", "np -> det *noun : guess"]
)
def test_a_bad_rule_is_reported_with_its_line(line):
    with pytest.raises(MarieError, match=r"grammar\.txt, line 2: cannot read"):
        Grammar(numbered(f"caption -> np\n{line}"))


@pytest.mark.parametrize("line", ["person -> wears", "person, hat -> wears", "*, * => wears"])
def test_a_bad_case_is_reported_with_its_line(line):
    with pytest.raises(MarieError, match=r"cases\.txt, line 4: cannot read"):
        Cases(numbered(f"[classes]\nperson = person-1\n[in]\n{line}"))


def test_every_semantic_rule_is_used_and_builds_a_meaning():
    assert {rule.semantics for rule in shipped_grammar().rules} == SEMANTICS.keys()
    assert SEMANTICS.keys() - interpreter._RULES.keys() == {"activate"}  # which only unary rules have


def test_every_category_can_be_made():
    grammar, classes = shipped_grammar(), word_classes()
    made = {rule.parent.name for rule in grammar.rules if "->" in rule.name}
    formats = {each.category for each in classes.formats.values()}
    assert grammar.categories.keys() <= made | formats | classes.tags.keys()


def test_numbers_fit_the_rankers_keys():
    roles = shipped_cases().roles.values()
    assert len(shipped_grammar().rules) < 1 << 10
    assert len(roles) < 1 << 7
    assert all(len(role.cases) < 1 << 5 for role in roles)


def test_the_data_files_name_concepts_by_their_standard_names():
    concepts = [*shipped_cases().roots, *word_classes().guesses]
    assert [shipped().concept(concept) for concept in concepts] == concepts


def test_every_row_of_pairs_is_found_by_bisection():
    pairs = shipped_model().pairs
    assert len(pairs) > 1000
    assert all(key in pairs for key in pairs)
    assert "agent" not in pairs


def test_a_grammar_too_large_for_the_scorers_keys_is_refused():
    def grammar(rules):  # each of the two categories has a rule of its own
        return Grammar(numbered("\n".join(["caption -> np"] * (rules - 2))))

    assert len(grammar(1024).rules) == 1024
    with pytest.raises(MarieError, match=r"1025 rules.*room for 1024.*RULE_BITS"):
        grammar(1025)


def test_the_grammar_declares_kinds_of_node_and_the_order_of_fitting():
    grammar = Grammar(numbered("caption -> act\ncaption -> it\nnode event act\nfitted head act > other"))
    act, it = grammar.categories["act"], grammar.categories["it"]
    assert (act.kind.name, it.kind.name) == ("EVENT", "THING")
    assert act.head_rank < it.head_rank


def test_a_declaration_about_an_unknown_category_is_refused():
    with pytest.raises(MarieError, match="no rule has the category vrb"):
        Grammar(numbered("caption -> verb\nnode event vrb"))
