"""Tokens, sentences, formats and asides."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie.parsing.tokens.asides import set_apart
from marie.parsing.tokens.plain_text import PlainText
from marie.parsing.tokens.sentences import sentences
from marie.parsing.tokens.tokeniser import Tokeniser
from marie.words.definitions.statements import SHORT_FOR, Definition
from marie.words.lexicon import Lexicon, shipped


def tokens(text, lexicon=None):
    return [token for sentence in sentences(text, lexicon or shipped()) for token in sentence.tokens]


def words(text, lexicon=None):
    return " ".join(token.word for token in tokens(text, lexicon))


def values(text):
    return [f"{token.value.type} {token.value.text}" for token in tokens(text) if token.value]


def stretches(text, *, aside=False):
    found = [sentence.tokens for sentence in sentences(text, shipped()) if sentence.aside == aside]
    return [text[each[0].start : each[-1].end] for each in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the dog's bowl isn't full; it's dry", "the dog 's bowl is n't full ; it 's dry"),
        ("the girls' hats (red) - a well-worn set", "the girls ' hats ( red ) -- a well-worn set"),
        ("a sign, 'no dogs', on a gate", 'a sign , " no dogs " , on a gate'),
        ("the dog\u2019s \u201cden\u201d\u2014empty", 'the dog \'s " den " -- empty'),
        ("the dog?s den", "the dog 's den"),
        ("<p>a <b>caf&eacute;</b> &amp;amp; bar</p>", "a cafe and bar"),
        ("weight <b and height >a", "weight < b and height > a"),
        ("visit/dedication w/cake and/or tea w/o milk", "visit and dedication w/ cake and/or tea w/o milk"),
        ("a 4-engine plane", "a four-engine plane"),
        ("left- and right-hand doors", "left and right-hand doors"),
        ("a cellar? with a stove", "a cellar with a stove"),
        ("outside the y.m.c.a. at night", "outside the ymca at night"),
        ("model in w.t. near bldg. entrance", "model in wind tunnel near building entrance"),
        ("a model in the W. T. at night", "a model in the wind tunnel at night"),
        ("a bust of W. T. Sherman", "a bust of w t sherman"),
        ("a missle on a trailer", "a missile on a trailer"),
    ],
)
def test_words(text, expected):
    assert words(text) == expected


@pytest.mark.parametrize("written", ["F/A-18C", "AN/APQ-89", "F86-A", "A-7B/E", "D-558-2", "B&O", "U. S."])
def test_a_code_stays_whole(written):
    assert [token.text for token in tokens(f"the {written} here")] == ["the", written, "here"]


def test_offsets_point_into_the_original():
    text = "<i>Caf&eacute;</i> \ufb01re in Straße, ne\u0301e"
    run = Tokeniser(plain := PlainText(text), shipped()).runs()[0]
    spans = [text[slice(*plain.span(token.start, token.end))] for token in run]
    assert spans == ["Caf&eacute;", "\ufb01re", "in", "Straße", ",", "ne\u0301e"]
    assert [token.word for token in run] == ["cafe", "fire", "in", "strasse", ",", "nee"]
    assert text[tokens(text)[-1].start :] == "ne\u0301e"


def test_an_expansion_keeps_the_written_word():
    found = [(token.word, token.written, token.start, token.end) for token in tokens("a w.t. fan")]
    assert found[1:3] == [("wind", "", 2, 6), ("tunnel", "w.t.", 2, 6)]


def test_a_name_is_not_corrected():
    assert "balloon" not in words("a party for Ballon")


def test_a_library_adds_abbreviations_of_one_word_or_several():
    own = Lexicon(
        [
            Definition(("trngl",), SHORT_FOR, ("triangle",)),
            Definition(("b to t",), SHORT_FOR, ("bottom to top",)),
        ]
    )
    assert words("a trngl, b to t", own) == "a triangle , bottom to top"


@pytest.mark.parametrize(
    "parts",
    [
        ["Model in the w.t. with flaps down", "Rear view"],
        ["A farm in Fresno, Calif.", "Workers rest"],
        ["Mine no. 4 of the U. S. Steel company", "A cart"],
        ["old duplex stor. lot", "cars at left"],
        ["Dr. J. R. Doe and Mrs. Roe at Mt. Hood", "Snow falls"],
        ["Washington, D.C.", "Boys at play"],
        ["A mast of 12 ft.", "The crew looks up"],
        ["A 12 ft. Pressure Tunnel"],
        ["Cows on the N.C. Doe farm"],
        ["A 2.5 ton truck", "It is green"],
    ],
)
def test_sentences_end_where_they_should(parts):
    assert stretches(" ".join(part if part.endswith(".") else part + "." for part in parts)) == parts


def test_a_paragraph_ends_a_sentence():
    assert stretches("a dog<br>a cat\r\n\r\na cow\nin a field") == ["a dog", "a cat", "a cow\nin a field"]


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        ("number 24", ["24", "twenty-four", "Twenty four", "two dozen"]),
        ("number 1205", ["1,205", "one thousand two hundred and five", "twelve hundred five"]),
        ("number 2.5", ["2.5", "2 1/2", "2½", "two and a half"]),
        ("number 3/4", ["3/4 view", "¾ view", "three-quarter view", "3/4-scale", "3/4th scale"]),
        ("ordinal 42nd", ["42nd", "42d", "forty-second"]),
        (
            "measure 12 foot",
            ["12ft", "12-foot", "12 FT.", "twelve feet", "12'", "12-foot-tall", "model 12ft"],
        ),
        ("measure 24 inch", ["twenty-four inch", '24"', "24in", "24-in. pipe", "24 in. pipe", "2 ft. 0 in."]),
        (
            "measure 40x80 foot",
            ["40x80ft", "40 by 80 foot", "40- by 80-foot", "40' \u00d7 80'", "40-by-80-Foot"],
        ),
        ("measure 40x80", ["40x80", "40 X 80", "forty by eighty"]),
        ("measure -45 degree", ["-45 deg.", "\u221245°"]),
        ("measure 5 year old", ["5-year-old", "five years old"]),
        ("measure 4.5 dollar", ["$4.50", "4.5 dollars"]),
        ("range 10-20 metre", ["10-20m", "ten to twenty meters", "10\u201320 m"]),
        ("time 18:30", ["6:30 p.m.", "18:30", "6:30:15PM"]),
        ("position 34.5,-118.25 degree", ["34.5N, 118.25W", "34°30' north, 118°15' west"]),
        ("position 900,-40 foot", ["900' n x 40' w"]),
        ("date 1993-02-21", ["02/21/93", "21 Feb 1993", "February 21st, 1993", "1993-02-21", "21-feb-93"]),
        ("date 1943-07", ["July 1943", "jul. '43", "July of 1943", "7/1943"]),
        ("date 1920s", ["1920s", "circa 1920's", "the '20s", "the twenties"]),
        ("date 1939/1945", ["1939-45", "1939 to 1945", "c. 1939\u20131945"]),
        ("date 1996-06-20/1996-07-07", ["20 June - 7 July 1996", "June 20 to July 7, 1996"]),
        ("date --05-27", ["May 27", "on may 27th", "27th of May"]),
        ("code hangar 1", ["Hangar 1", "hangar one", "hangar no. 1", "hangar #1", "hangar-1"]),
        ("code pad 39a", ["Pad 39A", "pad 39-a"]),
        ("code bureau 147781", ["bu# 147781", "BuNo 147781", "Bu. No. 147781"]),
        ("code 4", ["no. 4", "no 4", "#4", "number four"]),
        ("code 1932", ["at 1932 elm street"]),
    ],
)
def test_spellings_share_one_value(expected, spellings):
    for spelling in spellings:
        assert values(spelling) == [expected], spelling


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("men building two houses", ["number 2"]),
        ("they run 5 miles", ["measure 5 mile"]),
        ("2000 workers", ["number 2000"]),
        ("soldiers march 10 abreast", ["number 10"]),
        ("a woman in her 30s", []),
        ("first aid for no one", []),
        ("3 in a boat", ["number 3"]),
        ("one foot on a ladder", ["number 1"]),
        ("a dog on two feet", ["number 2"]),
        ("a hole two feet deep", ["measure 2 foot"]),
        ("two by two", ["number 2", "number 2"]),
        ('a shirt marked "23"', ["number 23"]),
        ("two quarters", ["number 2"]),
        ("room 12, 3 chairs", ["code room 12", "number 3"]),
    ],
)
def test_what_only_looks_like_a_format(text, expected):
    assert values(text) == expected


def test_a_list_shares_its_label_or_unit():
    assert values("rooms 355, 356, and 360") == ["code room 355", "code room 356", "code room 360"]
    assert values("with 75- and 155-mm guns") == ["measure 75 millimetre", "measure 155 millimetre"]
    assert words("at lbl 355, 356").count("lbl") == 2
    assert words("children aged 6 and 8").count("aged") == 1


def test_a_label_heads_its_code_unless_it_ends_a_phrase():
    assert [token.head for token in tokens("in hangar 2")] == ["", "hangar"]
    assert words("launch pad 5") == "launch pad pad 5"


@pytest.mark.parametrize(
    ("text", "shown", "asides"),
    [
        ("A dog. Photo credit: City Archive", ["A dog"], ["Photo credit: City Archive"]),
        ("A dog (photo by J. Doe)", ["A dog"], ["photo by J. Doe"]),
        ("A dog. Negative no. 4471-B.", ["A dog"], ["Negative no. 4471-B"]),
        ("A dog. Published in Kennel News, p. 4", ["A dog"], ["Published in Kennel News, p. 4"]),
        ("A dog at https://example.org/a.b", ["A dog at"], ["https://example.org/a.b"]),
        ("K71-20456 (May 1971) a dog", ["(May 1971) a dog"], ["K71-20456"]),
        ("Photo by Surveyor 3 Crater rim at dawn", ["Crater rim at dawn"], ["Photo by Surveyor 3"]),
        ("Photo by Surveyor 3 Moon", ["Moon"], ["Photo by Surveyor 3"]),
        ("Photo: steel shaft", ["Photo: steel shaft"], []),
        ("picture by the window", ["picture by the window"], []),
        ("a credit card and a courtesy car", ["a credit card and a courtesy car"], []),
    ],
)
def test_asides(text, shown, asides):
    assert (stretches(text), stretches(text, aside=True)) == (shown, asides)


PIECES = [
    *"0123 .,-/'\"()x#&;<>\n½ßé",
    "19",
    "ft",
    "no",
    "room ",
    "may ",
    "one ",
    "&amp;",
    "<b>",
    "photo by ",
    " and ",
]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_gives_tokens_that_lie_within_it(text):
    for token in tokens(text):
        assert token.word
        assert 0 <= token.start <= token.end <= len(text)


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_no_letter_or_digit_is_lost(text):
    plain = PlainText(text)
    runs = Tokeniser(plain, shipped()).runs()
    kept = [
        token
        for run in runs
        for sentence in set_apart(run, plain.text, shipped())
        for token in sentence.tokens
    ]
    covered = sorted(place for token in kept for place in range(token.start, token.end))
    wanted = [place for place, character in enumerate(plain.text) if character.isalnum()]
    assert [place for place in covered if plain.text[place].isalnum()] == wanted


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a Mirage 2000 fighter", ["number 2000"]),
        ("an Origin 2000 Computer", ["number 2000"]),
        ("mirage 2000 fighter", ["number 2000"]),
        ("a red 2000 truck", ["date 2000"]),
        ("an Expo 2000 bus", ["date 2000"]),
        ("a Chicago 1900 streetcar", ["date 1900"]),
        ("the Harvest 2000 dinner", ["date 2000"]),
        ("inside Bldg. K-12", ["code building k12"]),
        ("a model F-18", []),
    ],
)
def test_the_number_of_a_model_or_a_building(text, expected):
    assert values(text) == expected


def test_a_position_ends_its_sentence_in_lower_case_too():
    assert stretches("hit at 90' n x 8' w. sled stopped") == ["hit at 90' n x 8' w.", "sled stopped"]
    assert len(stretches("hit at 90' n x 8' w. of the tower")) == 1


def test_an_abbreviation_has_a_plural():
    lexicon = Lexicon(
        [Definition(("mtr",), SHORT_FOR, ("motor",)), Definition(("btry",), SHORT_FOR, ("battery",))]
    )
    assert words("two mtrs and some BTRYs", lexicon) == "2 motors and some batteries"
    assert words("the MTRS", lexicon) == "the mtrs"


def test_a_letter_after_looking_is_a_direction():
    assert words("a pier, looking NW from a tower") == "a pier , looking northwest from a tower"
