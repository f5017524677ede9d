"""Inverted names."""

import pytest

from marie import Caption
from marie.words.names.headings import in_direct_order, split_list


@pytest.mark.parametrize(
    ("heading", "spoken"),
    [
        ("Tindall, Mary", "Mary Tindall"),
        ("Oyelaran, T. K.", "T. K. Oyelaran"),
        ("van Dorn, Peter, Jr., 1880-1951", "Peter van Dorn Jr."),
        ("Zwerin, Q. (Quill), b. 1902", "Q. Zwerin"),
    ],
)
def test_a_name_stays_whole_in_a_list_and_is_read_as_it_is_spoken(heading, spoken):
    assert split_list(f"boats, {heading}, Docks") == ["boats", heading, "Docks"]
    assert in_direct_order(heading) == spoken


@pytest.mark.parametrize(
    "text", ["Boats, Docks", "Anna, Peter", "boats, mary", "Atlanta, Georgia", "Parade, Main Street, 1931"]
)
def test_other_lists_are_split(text):
    assert split_list(text) == text.split(", ") and in_direct_order(text) == text


def test_a_heading_is_found_by_the_name_and_its_years_do_not_date_the_photo(library_of, found):
    library = library_of(Caption("1", "A portrait", keywords=("Tindall, Mary, 1880-1951",)))
    assert found(library, "Mary Tindall") == {"1"}
    assert not list(library.search("portrait", since="1870"))
