import json
import math
from collections import Counter
from pathlib import Path

import pytest

from marie.errors import MarieError
from marie.learn.dialect.adaptation import shares
from marie.learn.senses.fitting import learn, remember
from marie.learn.senses.labels import SAMPLES_FILE, Label, Labelled, labelled_captions, uses
from marie.learn.senses.softmax import Choice, fit
from marie.parsing.parser import shipped_parser
from marie.parsing.senses.model import SenseModel
from marie.words.data import data_lines, significant_lines
from marie.words.lexicon import shipped

LEXICON = shipped()
LABELS = Path(__file__).parents[2] / "captions/labels"


def use(text, word, *right, source="made up"):
    caption = Labelled(source, text, [Label(text.lower().index(word), word, "n", right)])
    (found,) = uses(caption, shipped_parser())
    return found


def test_regression_recovers_the_odds_of_a_feature():
    choices = [Choice([{"shiny": 1}, {}], [right, not right]) for right in [True, True, True, False] * 20]
    assert fit(choices, 0)["shiny"] == pytest.approx(math.log(3), abs=0.02)
    assert 0 < fit(choices, 50)["shiny"] < 0.5


def test_a_choice_with_every_option_right_or_none_teaches_nothing():
    choices = [Choice([{"shiny": 1}, {}], [right, right]) for right in (True, False)]
    assert fit(choices, 1) == {"shiny": 0}


def test_labels_point_into_files_by_id_and_offset(tmp_path):
    (tmp_path / "c.jsonl").write_text(json.dumps({"id": "7", "text": "A seal on Seal Beach"}))
    (tmp_path / "l.tsv").write_text("[c.jsonl]\n7\t2\tseal\tn\tseal-9\n7\t10\tseal\tn\t-\n")
    (caption,) = labelled_captions(tmp_path / "l.tsv", tmp_path)
    assert caption.labels == [Label(2, "seal", "n", ("seal-9",)), Label(10, "seal", "n", ())]
    with pytest.raises(MarieError, match="missing"):
        list(labelled_captions(tmp_path / "l.tsv", tmp_path / "elsewhere"))


def test_one_collections_habit_counts_for_less_than_agreement_between_several():
    habit = [use("a pod on a jet", "pod", "pod-4")] * 4
    agreed = [use("a pod of peas", "pod", "pod-2", source=source) for source in "abcd"]
    examples = remember(habit + agreed, [])
    assert examples.seen("pod", "pod-4") == (2, False, ("jet",))
    assert examples.seen("pod", "pod-2").uses == 4


def test_context_is_trusted_as_far_as_the_labels_bear_it_out():
    birds = ["marsh", "swamp", "nest", "pond", "heron", "lake", "egret", "wetland"]
    machines = ["girder", "dock", "hoist", "factory", "truck", "cargo", "winch", "shipyard"]

    def bird_by_a_lagoon(with_birds, with_machines):
        labelled = [use(f"a crane by a {word}", "crane", with_birds) for word in birds]
        labelled += [use(f"a crane by a {word}", "crane", with_machines) for word in machines]
        examples, weights = learn(labelled, [], LEXICON)
        entries = use("a crane by a lagoon", "crane").entries
        return dict(SenseModel(LEXICON, examples=examples, weights=weights).in_context(entries)[0]).get(
            "crane-5", 0
        )

    assert bird_by_a_lagoon("crane-5", "crane-4") > 0.7
    assert bird_by_a_lagoon("crane-4", "crane-5") < 0.3


def test_labels_and_illustrations_name_senses_of_their_words():
    named = [line.partition(": ")[0].split(" = ") for _, line in data_lines(SAMPLES_FILE)]
    for file in LABELS.glob("senses*.tsv"):
        rows = (line.split("\t") for _, line in significant_lines(file.read_text(encoding="utf-8")))
        named += [(row[2], concept) for row in rows if len(row) > 1 for concept in row[4].strip("-").split()]
    assert len(named) > 5000
    strays = {(w, c) for w, c in named if all(s.concept != c for e in LEXICON.entries(w) for s in e.senses)}
    assert strays == set()


def test_a_use_that_gives_no_clue_has_no_say_in_a_collections_prior():
    prior = {"crane-4": 0.8, "crane-5": 0.2}
    clueless, bird = tuple(prior.items()), (("crane-5", 0.99),)
    assert shares(prior, Counter({clueless: 10})) == pytest.approx(prior)
    assert shares(prior, Counter({clueless: 10, bird: 5}))["crane-5"] > 0.8
