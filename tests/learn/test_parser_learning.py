"""Learning the parser's counts and weights, on a corpus small enough to read."""

import gzip
import json

import pytest
from click.testing import CliRunner

from marie import MarieError
from marie.learn import queries
from marie.learn.__main__ import main
from marie.learn.parser import bootstrap, tables
from marie.learn.parser.agreement import DependencyTree, Example, GraphAnnotation, annotations, examples
from marie.learn.parser.conventions import count_conventions
from marie.learn.parser.weights import Fitter, agreeing
from marie.parsing.chart.scorer import PAIR
from marie.parsing.parser import Parser, shipped_parser
from marie.parsing.statistics.shipped import Model, shipped_model

GRAPH = {
    "text": "a cook stirs soup with a spoon",
    "triples": [["cook", "stir", "soup"], ["cook", "stir with", "spoon"]],
}
TREE = {
    "words": ["The", "tide", "covered", "the", "rocks", "."],
    "tags": ["DT", "NN", "VBD", "DT", "NNS", "."],
    "heads": [2, 3, 0, 5, 3, 3],
}


def host_of_with(parser, text):
    meaning = parser.parse(text).meaning
    return next(meaning.nodes[k.source].word for k in meaning.links if k.relation == "with" and k.weight == 1)


@pytest.mark.parametrize(("marked", "host"), [("sees", "see"), ("goat", "goat")])
def test_the_weights_learn_either_attachment(marked, host):
    example = Example(f"a girl>sees sees! a goat>sees with a bell>{marked}")
    fitter = Fitter(weights := {})
    for _ in range(4):
        fitter.learn([example], Parser(model=Model(weights)))
    assert host_of_with(Parser(model=Model(weights)), example.text) == host


@pytest.mark.parametrize("annotation", [GraphAnnotation(GRAPH), DependencyTree(TREE)], ids=["graph", "tree"])
def test_an_annotation_guides_an_untrained_parser(annotation):
    counts = bootstrap.count_annotated([annotation], Parser(model=Model()))
    assert {"agent", "object"} <= {label for label, _, _ in counts.pairs}
    assert counts.rules["s -> np *vp.fin"] == 1


def uncovered(some, parser):
    return [e.text for e in some if not list(agreeing(e, parser.prepare(e.text), parser.chooser))]


def test_the_grammar_covers_the_shipped_examples():
    assert uncovered(examples(), shipped_parser()) == []


def test_the_grammar_covers_the_shipped_queries():
    assert uncovered(examples("queries")[::4], shipped_parser().for_queries) == []


def test_priors_are_learned_on_top_of_the_parser_and_leave_it_alone():
    parser, text = shipped_parser(), "a girl sees a goat with a bell"
    usual = host_of_with(parser, text)
    marked, host = ("goat", "goat") if usual == "see" else ("sees", "see")
    priors = queries.learn([Example(f"a girl>sees sees! a goat> with a bell>{marked}")] * 5, [], parser)
    assert host_of_with(parser.adapted(priors), text) == host
    assert host_of_with(Parser(), text) == usual


def test_a_warm_start_moves_the_weights_but_not_that_of_the_pairs():
    text, model = "a girl sees a goat with a bell", shipped_model()
    marked, host = ("goat", "goat") if host_of_with(shipped_parser(), text) == "see" else ("sees", "see")
    refitted = bootstrap.refit([], [Example(f"a girl>sees sees! a goat> with a bell>{marked}")] * 5, model)
    assert host_of_with(Parser(model=refitted), text) == host
    assert (refitted.weights[PAIR], refitted.pairs) == (model.weights[PAIR], model.pairs)


def test_an_example_with_a_wrong_head_is_reported():
    with pytest.raises(MarieError, match="No marked word is spelled 'sat'"):
        Example("a cat>sat sits!")


def test_a_rebuild_repeats_and_holds_no_sentence(tmp_path):
    (tmp_path / "train").mkdir()
    for name, record in [("graphs", GRAPH), ("treebank", TREE)]:
        (tmp_path / f"train/{name}.jsonl.gz").write_bytes(
            gzip.compress(f"{json.dumps(record)}\n".encode() * 6)
        )
    written = []
    for run in "ab":
        model = bootstrap.learn(annotations(tmp_path), examples()[:10], ["Cook stirring soup"] * 3, print)
        (tmp_path / run).mkdir()
        tables.write(model, tmp_path / run)
        written.append({file.name: file.read_text(encoding="utf-8") for file in (tmp_path / run).iterdir()})
    assert written[0] == written[1]
    assert "soup-1" in written[0]["pairs.tsv"]
    assert not any(GRAPH["text"] in text for text in written[0].values())


def test_conventions_are_counted():
    graph = {"text": "a mug beneath a shelf", "triples": [["mug", "under", "shelf"]]}
    assert count_conventions([graph] * 2, shipped_parser())["under: beneath"] == "S,under,O\t2"


def test_the_command_names_the_data_that_is_missing(tmp_path):
    result = CliRunner().invoke(main, [str(tmp_path)])
    assert result.exit_code == 2
    assert "lacks train/treebank.jsonl.gz" in result.output
