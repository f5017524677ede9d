"""XML that is of no known format, and XML of any format as people save it."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import limits
from marie.sources.formats.xml_stream import elements, escape_ampersands, events

ONE, TWO = (
    f"<photo><id>{id}</id><caption>{text}</caption></photo>"
    for id, text in [("07", "A café"), ("8", "A tug")]
)
LAYOUTS = {
    "plain": f"<photos>{ONE}{TWO}</photos>",
    "no root": f"{ONE}\n{TWO}",
    "two documents": f'\n <?xml version="1.0"?><a>{ONE}</a>\n<?xml version="1.0"?>\n<a>{TWO}</a>',
    "envelope": f"<x><title>Album</title><links><a>1</a><a>2</a></links><in><all>{ONE}{TWO}</all></in></x>",
    "attributes": '<a><b id="07" caption="A café"/><b id="8" caption="A tug"/></a>',
    "texts": '<a><b id="07">A caf&eacute;</b><b id="8"><![CDATA[A tug]]></b></a>',
    "marked up": f"<a>{ONE.replace('A caf', 'A <i>caf</i>')}{TWO.replace('A tug', '<p>A tug</p>')}</a>",
    "named fields": re.sub(
        "<(id|caption)>([^<]*)<[^>]*>", r'<field name="\1">\2</field>', f"<t>{ONE}{TWO}</t>"
    ),
    "a feed": f"<rss><channel><title>News</title>{ONE}{TWO}</channel></rss>".replace("photo", "item"),
    "control codes": f"<a>\x0b{ONE}{TWO}</a>\x1a",
    "declared": f'<?xml version="1.0" encoding="macintosh"?><a>{ONE}{TWO}</a>'.encode("mac_roman"),
    "wrongly declared": f'<?xml version="1.0" encoding="ISO-8859-1"?><a>{ONE}{TWO}</a>',
    "undeclared": f"<a>{ONE}{TWO}</a>".encode("cp1252"),
}


@pytest.mark.parametrize("name", ["a.xml", "a.txt"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_captions(read, layout, name):
    result = read(LAYOUTS[layout], name)
    assert (result.ids, result.texts) == (["07", "8"], ["A café", "A tug"])


def test_one_record_keeps_its_lists(read):
    sets = "<set><title>Boats</title></set><set><title>Docks</title></set>"
    (caption,) = read(
        f"<a>\n<title>A tug</title>\n<tags><tag>fog</tag><tag>ropes</tag></tags>{sets}</a>"
    ).captions
    assert (caption.text, caption.keywords, len(caption.fields["set"])) == ("A tug", ("fog", "ropes"), 2)


def test_albums_give_their_photos_and_paragraphs_stay_together(read):
    photos = "".join(f'<photo file="{word}.jpg" caption="A {word}"/>' for word in ("tug", "hen"))
    albums = f"<a><album><title>X</title>{photos}</album><album><title>Y</title>{photos}</album></a>"
    assert read(albums).texts == ["A tug", "A hen"] * 2
    assert read("<record><caption>A tug.</caption><caption>Fog.</caption></record>").texts == ["A tug.\nFog."]


def test_the_element_of_the_records_may_be_named(read):
    text = f"<a>{ONE}{TWO}<slide><title>A barge</title></slide></a>"
    assert read(text, table="slide").texts == ["A barge"]
    assert "Its elements are: a, photo, id" in read(text, table="print").told


def test_captions_that_start_with_a_bracket_are_still_text(read):
    assert len(read("<unknown> man on a pier\nA tug\n", "a.txt").texts) == 2
    assert len(read("<b>Fog</b> on the river\nA tug\n", "a.txt").texts) == 2


def test_a_bare_ampersand_is_text(read):
    text = "Salt & tar &amp; <![CDATA[rope & oakum]]> R&D"
    photo = f'<photo id="7" page="p?a=1&copy=2"><caption>{text}</caption></photo>'
    (caption,) = read(f"<a><!-- <![CDATA[ -->{photo}</a>", "a.xml").captions
    assert (caption.text, caption.fields) == ("Salt & tar & rope & oakum R&D", {"page": "p?a=1&copy=2"})


@given(
    st.lists(st.sampled_from(["&", "amp;", "#38;", "<![CDATA[", "]]>", "]", "<!--", "-->", "a"])),
    st.integers(1, 9),
)
def test_ampersands_are_escaped_alike_wherever_the_chunks_end(pieces, size):
    text = "".join(pieces) + ">"
    chunks = [text[at : at + size] for at in range(0, len(text), size)]
    assert "".join(escape_ampersands(chunks)) == "".join(escape_ampersands([text]))


def test_records_before_the_damage_are_read(read):
    result = read(f"<a>\n{ONE}\n{TWO}\n<photo><caption>Salt < tar</caption></photo></a>", "a.xml")
    assert result.ids == ["07", "8"] and "damaged at line 4" in result.told and result.report.failed


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><a>&d;</a>', "entities"),
        ("<a>" * 500 + "</a>" * 500, "nested deeper"),
        ("<a><title>A tug", "ends too soon"),
        ('<x:xmpmeta xmlns:x="adobe:ns:meta/"/>', "Give its photo"),
        ("<table><tr><td>A tug</td></tr></table>", "web page"),
        (f"Exported on Monday\n<a>{ONE}</a>", "before its first tag"),
    ],
    ids=range(6),
)
def test_bad_xml_is_refused_with_the_reason(read, text, why):
    result = read(text, "a.xml")
    assert result.captions == [] and result.report.failed and why in result.told


def test_nothing_that_a_file_links_to_is_read(read):
    Path("other.txt").write_text("barge")
    head = f'<!DOCTYPE a SYSTEM "other.txt" [<!ENTITY b SYSTEM "{Path("other.txt").absolute().as_uri()}">]>'
    assert read(f"{head}<a><caption>A tug &b;</caption></a>", "a.xml").texts == ["A tug"]


def test_a_record_past_the_limit_costs_only_itself(read, monkeypatch):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 1_000)
    long = TWO.replace("A tug", "A tug " * 500)
    result = read(f"<a>{ONE}\n{long}\n{TWO * 30}</a>", "a.xml")
    assert result.ids == ["07", "8"] and "line 2: it is longer than the limit" in result.told


def test_the_tree_does_not_grow_with_the_records():
    chunks = ["<a>", *[f"<b><c/>{ONE}</b>\n"] * 200, "</a>"]
    found = elements(events(chunks), lambda node: node.name == "photo")
    sizes = [len(list(node.parent.parent.descend())) for node, *_ in found]
    assert len(sizes) == 200 and max(sizes) == sizes[1]


@given(st.lists(st.text(st.sampled_from("aé<&> 語"), max_size=6), min_size=1, max_size=4), st.integers(1, 40))
@settings(max_examples=60, derandomize=True, deadline=None)
def test_the_stream_gives_what_was_written_wherever_the_chunks_end(texts, size):
    root = Element("a")
    for text in texts:
        SubElement(root, "b", title=text).text = text
    written = ('<?xml version="1.0"?>' + tostring(root, "unicode") + "\n") * 2
    chunks = (written[at : at + size] for at in range(0, len(written), size))
    found = [
        (node.value, node.attribute("title"))
        for node, *_ in elements(events(chunks), lambda n: n.name == "b")
    ]
    assert found == [(text, text) for text in texts] * 2
