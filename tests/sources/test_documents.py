"""JSON in its many layouts."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Caption, limits
from marie.sources.common.json_stream import JsonStream, Malformed

RECORDS = [{"id": "007", "caption": "A café [closed]"}, {"id": "8", "caption": 'A "dog" {wet}'}]
LINES = [json.dumps(record) for record in RECORDS]
LAYOUTS = {
    "lines": "\n".join(LINES),
    "lines with commas and a comment": "// photos\n" + ",\n\n".join(LINES) + ",\n",
    "array": json.dumps(RECORDS),
    "array, a record a line": "[\n" + ",\n".join(LINES) + ",\n]",
    "indented": json.dumps(RECORDS, indent=2),
    "one after another": "".join(json.dumps(record, indent=2) for record in RECORDS),
    "envelope": json.dumps({"title": "Album", "links": [{"a": 1}], "reply": {"items": RECORDS}}, indent=1),
    "wrapped": json.dumps([{"id": r["id"], "fields": {"caption": r["caption"]}} for r in RECORDS]),
    "records by id": json.dumps({r["id"]: {"caption": r["caption"]} for r in RECORDS}),
    "captions by id": json.dumps({r["id"]: r["caption"] for r in RECORDS}),
    "arrays": json.dumps([["id", "caption"], *([*r.values()] for r in RECORDS)]),
    "split": json.dumps({"columns": ["id", "caption"], "data": [[*r.values()] for r in RECORDS]}),
    "columns": json.dumps({name: [r[name] for r in RECORDS] for name in RECORDS[0]}),
    "columns by row": json.dumps({name: dict(enumerate(r[name] for r in RECORDS)) for name in RECORDS[0]}),
    "utf-16": json.dumps(RECORDS, ensure_ascii=False).encode("utf-16"),
}


@pytest.mark.parametrize("name", ["a.json", "a.txt"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_captions_whatever_the_extension(read, layout, name):
    assert read(LAYOUTS[layout], name).captions == [Caption(r["id"], r["caption"]) for r in RECORDS]


def test_one_record_is_not_mistaken_for_an_envelope(read):
    record = {"id": 5, "title": "A mill", "images": [{"image_url": "https://example.org/5?size=large"}]}
    (caption,) = read(json.dumps(record, indent=1), "a.json").captions
    assert (caption.id, caption.text, caption.image) == ("5", "A mill", "https://example.org/5?size=large")


def test_the_title_of_an_item_in_a_list_is_not_the_records(read):
    record = {"id": 5, "text": "A mill", "exhibitions": [{"title": "Country life", "date": "1999"}]}
    assert read(json.dumps([record]), "a.json").told == "a.json: caption = text, id = id"


def test_coco_gives_a_caption_for_each_annotation(read, tmp_path):
    (tmp_path / "val2017").mkdir()
    (tmp_path / "val2017" / "1.jpg").touch()
    coco = {
        "info": {"description": "Farm animals"},
        "annotations": [
            {"id": n, "image_id": 1, "caption": text} for n, text in enumerate(["A cow", "A calf"])
        ],
        "images": [{"id": 1, "file_name": "1.jpg"}],
    }
    image = str(tmp_path / "val2017" / "1.jpg")
    captions = read(json.dumps(coco), "captions_val2017.json").captions
    assert [(c.id, c.text, c.image) for c in captions] == [("0", "A cow", image), ("1", "A calf", image)]


BAD = {
    "not valid JSON": '{"id": 1, "caption": oops}',
    "not a JSON object": "17",
    "nested deeper": '{"id": 1, "caption": "x", "a": ' + "[" * 5000 + "]" * 5000 + "}",
    "longer than the limit": json.dumps({"id": 1, "caption": '\\"] ' * 30_000}),
}


@pytest.mark.parametrize("why", BAD)
@pytest.mark.parametrize(("layout", "place"), [("{}\n{}\n{}", "line 2"), ("[{}, {}, {}]", "record 2")])
def test_a_bad_record_costs_only_itself(read, monkeypatch, why, layout, place):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 20_000)
    result = read(layout.format(LINES[0], BAD[why], LINES[1]), "a.json")
    assert result.ids == ["007", "8"]
    assert f"{place}: it is {why}" in result.told


@pytest.mark.parametrize("first", ["oops", "[" * 500, '{"id": "1", "caption": "cut'], ids=range(3))
def test_a_bad_first_line_does_not_hide_that_the_rest_are_json(read, first):
    result = read("\n".join([first, *LINES]), "piped")
    assert result.ids == ["007", "8"] and "line 1" in result.told


def test_an_array_that_is_cut_short_gives_its_whole_records(read):
    result = read(json.dumps(RECORDS)[:-9], "a.json")
    assert (result.ids, result.report.errors) == (["007"], 1)


def test_names_that_first_appear_late_are_recognised(read):
    records = [{"id": n, "text": "A dog"} for n in range(1200)] + [
        {"id": "z", "caption": "A cat", "tags": ["pet"]}
    ]
    assert read(json.dumps(records), "a.json").captions[-1] == Caption(
        "z", "A cat", keywords=("pet",), fields={"caption from": "caption"}
    )


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text('a"\\/[]{},: é'),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text('a"]'), inner, max_size=3),
    max_leaves=8,
)


@settings(max_examples=100)
@given(st.lists(VALUES, max_size=5), st.integers(1, 9), st.sampled_from([None, 2]))
def test_the_scanner_agrees_with_json_wherever_the_chunks_end(values, size, indent):
    text = json.dumps(values, indent=indent)
    scanner = JsonStream(text[at : at + size] for at in range(0, len(text), size))
    assert [scanner.value() for _ in scanner.items()] == values
    assert scanner.peek() == ""


@pytest.mark.parametrize("size", range(1, 8))
def test_the_scanner_finds_the_end_of_a_value_that_it_does_not_keep(monkeypatch, size):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 10)
    text = json.dumps({"a": '\\"]}' * 40, "b": ["x" * 30]}) + " 5"
    scanner = JsonStream(text[at : at + size] for at in range(0, len(text), size))
    with pytest.raises(Malformed, match="longer than the limit"):
        scanner.value()
    assert scanner.value() == 5
