"""The likely set in the API, the download and the page's markup."""

import csv
import html
import io
import re

import pytest

from marie import Caption

pytestmark = pytest.mark.each_store


def downloaded(client, **parameters):
    text = client.get("/results.csv", query_string=parameters).data.decode("utf-8-sig")
    return [row["id"] for row in csv.DictReader(io.StringIO(text))]


def test_the_api_counts_and_marks_the_likely_set(client, banded):
    query, exact, likely, _ = banded
    answer = client.get("/api/search", query_string={"q": query}).json
    assert (answer["total"], answer["likely_total"]) == (len(exact), len(exact + likely))
    assert [hit["id"] for hit in answer["hits"] if hit["likely"]] == exact + likely
    assert all(0 <= hit["probability"] <= 1 for hit in answer["hits"])


@pytest.mark.parametrize("sort", ["relevance", "date", "-date"])
def test_the_download_has_the_likely_matches_only_when_asked(client, banded, sort):
    query, exact, likely, _ = banded
    assert sorted(downloaded(client, q=query, sort=sort)) == sorted(exact)
    assert sorted(downloaded(client, q=query, sort=sort, mode="likely")) == sorted(exact + likely)


def test_in_date_order_each_card_leads_to_its_own_place(client, banded):
    query, exact, likely, _ = banded
    page = client.get("/", query_string={"q": query, "sort": "date"}).text
    links = re.findall(r"/photo\?id=([\w-]+)&amp;at=(\d+)", page)
    hits = client.get("/api/search", query_string={"q": query, "sort": "date"}).json["hits"]
    assert links == [(hit["id"], str(place)) for place, hit in enumerate(hits)]
    assert (page.count("is-exact"), page.count("% likely")) == (len(exact), len(likely))


def test_close_matches_lie_open_where_there_is_no_answer(client_of):
    page = client_of("A goat chases a farmer").get("/?q=farmer+chasing+goat").text
    assert "No exact or likely match" in page and '<details class="close" open>' in page


def test_the_page_shows_no_tags(client_of):
    client = client_of(
        Caption("1", "<p>A <b>mill</b> by a weir</p>", "<i>Dawn</i>", fields={"a": "<p>b</p>"})
    )
    for path in "/?q=weir", "/photo?id=1&q=weir":
        page = client.get(path).text
        assert "A mill by a <mark>weir</mark>" in page and "&lt;" not in page


def test_a_large_library_sends_its_page_first_and_then_a_quick_count(client_of, monkeypatch):
    monkeypatch.setattr("marie.web.pages.COUNTED_FIRST", 10)
    monkeypatch.setattr("marie.web.pages.COUNTED_UNASKED", 20)
    client = client_of(*["a dog chasing a cat"] * 60)
    page = client.get("/?q=dog+chasing+cat").text
    assert "At least 48 exact matches" in page
    following = html.unescape(re.search('data-unasked="(.*?)"', page)[1])
    assert "tally=1" in following and "60 exact matches" in client.get(following).text
