import pytest

from marie import MarieError
from marie.discovery.vocabulary_files import read_vocabulary
from marie.words.checks import mistakes
from marie.words.lexicon import Lexicon, shipped

TURTLE = """\
# A small thesaurus
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix : <http://example.org/> .
:all a skos:ConceptScheme ; skos:prefLabel "Things" .
:boats skos:prefLabel "Boats"@en, "Bateaux"@fr ; skos:narrower :zoomers .
:zoomers skos:prefLabel "Zoomers"@en-GB ; skos:altLabel "Zoom skiffs" ; skos:definition "Fast: very." .
"""
RDF_XML = """\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE rdf:RDF [<!ENTITY base "http://example.org/">]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://www.w3.org/2004/02/skos/core#">
  <Concept rdf:about="&base;boats"><prefLabel xml:lang="en">Boats</prefLabel></Concept>
  <Concept rdf:about="&base;zoomers">
    <prefLabel>Zoomers</prefLabel><altLabel>Zoom skiffs</altLabel><broader rdf:resource="&base;boats"/>
  </Concept>
</rdf:RDF>
"""
LIGHTROOM = "[Boats]\n\tZoomers\n\t\t{Zoom skiffs}\n"


@pytest.fixture
def imported(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "words.txt").write_bytes(text.encode(encoding))
        lexicon = Lexicon(read_vocabulary(tmp_path / "words.txt", shipped()))
        assert not list(mistakes(lexicon.definitions, lexicon))
        return lexicon

    return read


def first_sense(lexicon, word):
    senses = [sense for entry in lexicon.entries(word) if entry.pos == "n" for sense in entry.senses]
    return min(senses, key=lambda sense: sense.preferred or 99).concept


@pytest.mark.parametrize("text", [TURTLE, RDF_XML, LIGHTROOM], ids=["turtle", "xml", "lightroom"])
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n")])
def test_each_form_gives_kinds_and_synonyms(imported, text, encoding, newline):
    lexicon = imported(text.replace("\n", newline), encoding)
    assert first_sense(lexicon, "zoomer") == first_sense(lexicon, "zoom skiff")
    assert lexicon.is_a(first_sense(lexicon, "zoomer"), "boat-1")
    assert "bateau" not in str(lexicon.definitions).lower()


def test_a_broader_term_settles_the_sense(imported):
    lexicon = imported("Birds\n\tCranes (wading)\n\tGeese\n")
    assert lexicon.is_a(first_sense(lexicon, "crane"), "bird-1")
    assert all("goose" not in str(each) or "prefer" in str(each) for each in lexicon.definitions)


def test_a_known_word_gains_a_sense_where_none_fits(imported):
    lexicon = imported("Boats\n\tWasps\n")
    assert lexicon.is_a(first_sense(lexicon, "wasp"), "boat-1")
    assert not lexicon.is_a("wasp-2", "boat-1")


def test_places_are_parts_and_people_are_instances(imported):
    lexicon = imported("France\n\tParis\n\tZogville\n\t\tZog Harbor\nPeople\n\tZogson, Zed\n")
    assert lexicon.wholes(first_sense(lexicon, "zogville")) == ("france-1",)
    assert lexicon.wholes(first_sense(lexicon, "zog harbor")) == ("zogville-0",)
    assert not lexicon.is_a("paris-1", "france-1")
    assert lexicon.is_instance(first_sense(lexicon, "zed zogson"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Boats\n\t\t\tZoomers\n", "line 2: 'Zoomers' must be one tab deeper"),
        (TURTLE + ':x skos:prefLabel "open .\n', "line 7: this is not valid Turtle"),
        (RDF_XML.replace("</Concept>\n</rdf", "</Other>\n</rdf"), "line 7: this is not valid RDF/XML"),
        (TURTLE + ":boats skos:broader :zoomers .", "broader than itself"),
        ("@prefix : <http://example.org/> .\n:a :b :c .", "no SKOS concept"),
        ("zoomer: kind of boat-1\nzoomer - boat\n", "line 2: expected a word"),
    ],
    ids=["indent", "turtle", "xml", "circle", "empty", "definitions"],
)
def test_a_bad_file_is_reported(imported, text, message):
    with pytest.raises(MarieError, match=f"words.txt.*{message}"):
        imported(text)


def test_xml_entities_read_no_file(imported, tmp_path):
    (tmp_path / "other.txt").write_text("zzprivate")
    entity = f'<!ENTITY other SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    lexicon = imported(RDF_XML.replace("]>", entity).replace("Zoom skiffs", "skiff &other;"))
    assert lexicon.definitions and "zzprivate" not in str(lexicon.definitions)


SKOS = """\
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://example.org/> .
@prefix iso: <http://purl.org/iso25964/skos-thes#> .
:carts skos:prefLabel "carts"@en . :zoomers skos:prefLabel "zoomers"@en .
"""


@pytest.mark.parametrize(
    "between",
    [
        ':zoomers skos:broader :x . :x skos:prefLabel "Karren"@de . :carts skos:narrower :x .',
        ":zoomers skos:broader :x . :x skos:broader :y . :y skos:broader :x, :carts .",
        ':zoomers skos:broader :x . :x a skos:Collection ; skos:prefLabel "by speed" ; skos:broader :carts .',
        ':x skos:prefLabel "by speed" ; skos:member :zoomers ; iso:superOrdinate :carts .',
        ':zoomers skos:broader :carts . :x a skos:OrderedCollection ; skos:prefLabel "by speed" .',
        ":zoomers skos:broaderTransitive :carts .",
    ],
)
def test_the_hierarchy_passes_through_what_is_no_english_term(imported, between):
    lexicon = imported(SKOS + between)
    assert lexicon.is_a(first_sense(lexicon, "zoomer"), first_sense(lexicon, "cart"))
    assert "speed" not in str(lexicon.definitions)
