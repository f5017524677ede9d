import gzip
import json

import pytest

from marie.errors import MarieError
from marie.learn.parser.agreement import Example
from marie.learn.tagging.caption_tags import tagged_captions
from marie.learn.tagging.tagger import read_tagged, rebuild, retrain
from marie.parsing.tagging.brill import Transformation
from marie.parsing.tagging.tagger import Tagger, shipped_tagger

DIALECT = """
# In this signal log, "splash" is a verb after a call sign, and "feet" an adverb.
eagle/NNP splash/VBD bogey/NN
eagle/NNP splash/VBD two/CD
viper/NNP splash/VBD bandit/NN
a/DT splash/NN astern/RB
the/DT splash/NN ahead/RB
one/CD splash/NN seen/VBN
big/JJ splash/NN seen/VBN
tally/UH f/a-18/NNP
"""


def test_a_dialect_is_learned_on_top_of_the_shipped_tagger():
    tagger = shipped_tagger().extended(retrain(read_tagged(DIALECT)))
    assert shipped_tagger().tag(["viper", "splash", "bogey"])[1] != "VBD"
    assert tagger.tag(["viper", "splash", "bogey"])[1] == "VBD"
    assert tagger.tag(["a", "splash", "of", "paint"])[1] == "NN"
    assert tagger.options("f/a-18") == {"NNP": 1}
    assert tagger.tag(["a", "man", "rides", "a", "horse"]) == ["DT", "NN", "VBZ", "DT", "NN"]


def test_a_few_sentences_outweigh_a_common_words_shipped_tag():
    sentences = read_tagged("the/DT will/NN\nhis/PRP$ will/NN\nwill/NN signed/VBN")
    assert shipped_tagger().extended(retrain(sentences)).options("will")["NN"] > 0.5


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("a/DT dog/NN\na/DT dog", "line 2"),
        ("dog/NOUN", "'dog/NOUN'"),
        ("/NN", "line 1"),
        ("\n", "no sentences"),
    ],
)
def test_mistakes_in_tagged_text_are_located(text, complaint):
    with pytest.raises(MarieError, match=complaint):
        read_tagged(text)


def test_a_scene_graph_corrects_a_captions_tags_and_gives_it_a_present_tense():
    naive = Tagger({"a": "DT 1", "bear": "VB 9 NN 1", "is": "VBZ 1", "fish": "VB 2 NN 1"}, [])
    caption, twin = tagged_captions("a bear is catching fish", [["bear", "catch", "fish"]], naive)
    assert caption[1] == ["DT", "NN", "VBZ", "VBG", "NN"]
    assert twin == (["a", "bear", "catches", "fish"], ["DT", "NN", "VBZ", "NN"])


def test_rebuilding_learns_both_sorts_of_rule_and_repeats_itself(tmp_path):
    lines = [f"the/DT park/NN is/VBZ {a}{b}zish/JJ" for a in "bcdfg" for b in "aeiou"]
    lines += ["we/PRP want/VBP to/TO park/VB"] * 12
    rows = [{"words": words, "tags": tags} for words, tags in read_tagged("\n".join(lines))]
    (tmp_path / "train").mkdir()
    (tmp_path / "tagger").mkdir()
    for name, records in ("treebank", rows), ("graphs", [{"text": "the park", "triples": [["park"]]}]):
        text = "".join(json.dumps(record) + "\n" for record in records)
        (tmp_path / f"train/{name}.jsonl.gz").write_bytes(gzip.compress(text.encode()))

    def learned():
        rebuild(tmp_path, tmp_path, lambda data, tagger: [Example("a dove> on the ruins>")])
        return {path.name: path.read_text().splitlines()[3:] for path in (tmp_path / "tagger").iterdir()}

    files = learned()
    rules = [
        Transformation.parse(line) for line in files["lexical-rules.txt"] + files["contextual-rules.txt"]
    ]
    tagger = Tagger(dict(line.split("\t") for line in files["words.txt"]), rules)
    assert tagger.tag(["the", "park", "is", "kyzish"]) == ["DT", "NN", "VBZ", "JJ"]
    assert tagger.tag(["we", "want", "to", "park"])[-1] == "VB"
    assert tagger.counts("dove") == {"NN": 1}
    assert learned() == files
