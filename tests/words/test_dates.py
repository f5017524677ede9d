"""A record's date field."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie import Caption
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
    st.lists(
        st.sampled_from([*"0123-/:. X?~[]", "after ", "19", "1943", "31", "feb", "s", "to", "'", "th", "٣"])
    ).map("".join)
)
def test_a_date_never_ends_before_it_begins(field):
    value = read_date(field)
    assert value is None or value.numbers[0] <= value.numbers[1]


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("1962?", "1962"),
        ("1962-08~", "1962-08"),
        ("?1962-08-%17", "1962-08-17"),
        ("196X", "1960s"),
        ("18XX", "1800/1899"),
        ("1962-XX-XX", "1962"),
        ("1962-1X", "1962-10/1962-12"),
        ("1962-08-XX", "1962-08"),
        ("1962-23", "1962"),
        ("2002-22", "2002"),
        ("1914-22", "1914/1922"),
        ("1962-34", "1962-04/1962-06"),
        ("1850S2", "1800/1899"),
        ("1962~/1971-03?", "1962-01/1971-03"),
        ("1962/..", "1962/.."),
        ("/1962-08", "../1962-08"),
        ("[1931,1934..1937]", "1931/1937"),
        ("{1931,1933-05}", "1931-01/1933-05"),
        ("[..1931]", "../1931"),
        ("[19]62", "1962"),
        ("1962 [i.e. 1963]", "1963"),
        ("[not before 1902]", "1902/.."),
        ("pre-1914", "../1914"),
        ("before ca. May 1914", "../1914-05"),
        ("after 1902, before 1914", "1902/1914"),
        ("1902-", "1902/.."),
        ("[1902?]-[1914?]", "1902/1914"),
        ("[1902 or 1903]", "1902/1903"),
        ("[between 192- and 193-?]", "1920s/1930s"),
        ("19uu", "1900/1999"),
        ("late 19th c.", "1850/1899"),
        ("1962.08.17 - 1963.01.02", "1962-08-17/1963-01-02"),
        ("1510-1520", "1510/1520"),
    ],
)
def test_edtf_and_uncertain_dates(field, text):
    assert read_date(field).text == text


def test_a_record_is_found_and_filtered_by_such_a_date(library_of, found):
    dates = ["196X", "[1962-08~]", "before 1931", "1902, 1968"]
    library = library_of(*(Caption(date, "A barn", date=date) for date in dates))
    assert found(library, "barn in the 1960s") == {"196X", "[1962-08~]", "1902, 1968"}
    assert {hit.id for hit in library.search("barn", until="1940")} == {"before 1931", "1902, 1968"}
    assert [hit.id for hit in library.search("barn", since="1961")] == ["[1962-08~]"]
