"""A record's date field."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie.words.formats.dates import read_date


@pytest.mark.parametrize(
    ("field", "first", "last"),
    [
        ("1952", 19520101, 19521231),
        ("c1905", 19050101, 19051231),
        ("[1887?]", 18870101, 18871231),
        ("1944-02", 19440201, 19440229),
        ("1944 Feb.", 19440201, 19440229),
        ("Summer 1961", 19610101, 19611231),
        ("19610412", 19610412, 19610412),
        ("1961-04-12T06:07:00+03:00", 19610412, 19610412),
        ("2004:06:01 12:30:00", 20040601, 20040601),
        ("4/11/75", 19750411, 19750411),
        ("25/12/1975", 19751225, 19751225),
        ("4.11.1975", 19751104, 19751104),
        ("c. 1930-1950", 19300101, 19501231),
        ("ca. 1930 \u2013 ca. 1940", 19300101, 19401231),
        ("between 1940 and 1945", 19400101, 19451231),
        ("1939-45", 19390101, 19451231),
        ("1911-12", 19110101, 19121231),
        ("1943-05-01/1943-06-15", 19430501, 19430615),
        ("28 Dec. - 3 Jan. 1996", 19951228, 19960103),
        ("1940s", 19400101, 19491231),
        ("[194-?]", 19400101, 19491231),
        ("late 1940's", 19450101, 19491231),
        ("18--", 18000101, 18991231),
        ("19th century", 18000101, 18991231),
        ("1492", 14920101, 14921231),
    ],
)
def test_a_field_gives_its_first_and_last_day(field, first, last):
    assert read_date(field).numbers == (first, last)


@pytest.mark.parametrize("field", ["", "n.d.", "unknown", "0000:00:00 00:00:00", "May 5", "123456", "7"])
def test_a_field_without_a_year_gives_nothing(field):
    assert read_date(field) is None


@given(
    st.dates(date(1700, 1, 1), date(2040, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%B %d, %Y", "%d %b %Y", "%m/%d/%Y"]),
)
def test_a_day_reads_back_from_any_spelling(day, spelling):
    assert read_date(day.strftime(spelling)).text == day.isoformat()


@given(
    st.lists(st.sampled_from([*"0123-/:. ", "19", "1943", "31", "feb", "s", "to", "'", "th", "٣"])).map(
        "".join
    )
)
def test_a_date_never_ends_before_it_begins(field):
    value = read_date(field)
    assert value is None or value.numbers[0] <= value.numbers[1]
