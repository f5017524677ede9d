import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Caption
from marie.store.sqlite.folder import STORE
from marie.web.app import create_app
from marie.web.guard import Hosts

pytestmark = pytest.mark.each_store


def test_search_answers_as_the_library_does(client, sample_library):
    answer = client.get("/api/search?q=aircraft+on+runway&mode=exact&limit=3&offset=1").json
    expected = sample_library.search("aircraft on runway", "exact", 3, offset=1)
    assert (answer["total"], answer["more"]) == (expected.total, True)
    assert [hit["id"] for hit in answer["hits"]] == [hit.id for hit in expected]
    assert answer["hits"][0].keys() >= {"id", "text", "image", "score", "exact"}


def test_explanations_and_facets_come_on_request(client):
    plain, full = (
        client.get(f"/api/search?q=aircraft{more}").json for more in ("", "&explain=1&facets=true")
    )
    assert "why" not in plain["hits"][0] and "kinds" not in plain
    assert full["hits"][0]["why"] and full["hits"][0]["spans"]
    kind, year = full["kinds"][0], full["years"][0]
    assert client.get(f"/api/search?q=aircraft&kind={kind['key']}").json["likely_total"] == kind["count"]
    dates = f"since={year['year']}&until={year['year']}"
    assert client.get(f"/api/search?q=aircraft&{dates}").json["likely_total"] == year["count"]


def test_finding_nothing_is_no_error(client):
    answer = client.get("/api/search?q=walrus&mode=exact")
    assert (answer.status_code, answer.json["total"], answer.json["hits"]) == (200, 0, [])


def test_a_photo_and_those_like_it(client):
    assert "a_kind_of(v1, dog-1)" in client.get("/api/photo?id=pet-01").json["meaning"]
    assert "pet-02" in [hit["id"] for hit in client.get("/api/similar?id=pet-01&limit=4").json["hits"]]


@pytest.mark.parametrize(
    ("address", "status", "message"),
    [
        ("search", 400, "Give a query"),
        ("search?q=dog&mode=fuzzy", 400, "best, likely, exact"),
        ("search?q=dog&sort=size", 400, "relevance"),
        ("search?q=dog&limit=-1", 400, "limit"),
        ("search?q=dog&limit=²", 400, "limit"),
        ("search?q=dog&offset=1e3", 400, "offset"),
        ("search?q=dog&explain=maybe", 400, "explain"),
        ("search?q=dog&since=whenever", 400, "whenever"),
        ("search?q=dog&where=colour", 400, "FIELD=VALUE"),
        ("search?q=" + "dog+" * 500, 400, "too long"),
        ("photo", 400, "id"),
        ("photo?id=nope", 404, "nope"),
        ("nothing", 404, "not found"),
    ],
)
def test_a_bad_request_gets_a_message(client, address, status, message):
    answer = client.get(f"/api/{address}")
    assert answer.status_code == status and message in answer.json["error"]


def test_no_address_causes_a_server_error(client):
    names = "q mode sort reading kind since until where field value page at id limit offset count"
    values = st.text(max_size=8) | st.sampled_from(
        ["1", "99999", "likely", "np", "keyword", "1940s", "a=b", "air-01"]
    )

    @settings(max_examples=120)
    @given(
        st.sampled_from(["/", "/photo", "/results.csv", "/thumbnail", "/api/search", "/api/similar"]),
        st.dictionaries(st.sampled_from(names.split()), values, max_size=2),
    )
    def ask(path, parameters):
        assert client.get(path, query_string={"q": "kite", "id": "day-13"} | parameters).status_code < 500

    ask()


def test_requests_at_the_same_time_get_their_own_answers(client):
    def ask(query):
        return client.application.test_client().get("/api/search", query_string={"q": query}).json

    queries = ["dog chasing man", "red car", "aircraft on runway", "crane"] * 4
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(ask, queries)) == list(map(ask, queries))


def test_it_is_read_only(client):
    assert {method for rule in client.application.url_map.iter_rules() for method in rule.methods} == {
        "GET",
        "HEAD",
        "OPTIONS",
    }
    refusal = client.delete("/api/photo?id=air-01")
    assert refusal.status_code == 405 and "GET" in refusal.headers["Allow"]


@pytest.mark.parametrize(
    ("hosts", "header", "status"),
    [
        (Hosts(), "localhost:8000", 200),
        (Hosts(), "127.0.0.1", 200),
        (Hosts(), "[::1]:8000", 200),
        (Hosts(), "example.org", 400),
        (Hosts(), "localhost.example.org", 400),
        (Hosts(), "example.org@localhost", 400),
        (Hosts(), "192.0.2.7", 400),
        (Hosts(frozenset({"Desk.example"})), "desk.EXAMPLE:80", 200),
        (Hosts(any_address=True), "192.0.2.7:8000", 200),
        (Hosts(any_address=True), "example.org", 400),
    ],
)
def test_a_foreign_host_is_refused(sample_library, hosts, header, status):
    client = create_app(sample_library, hosts).test_client()
    for path in "/api/search?q=kite", "/thumbnail?id=air-01", "/static/icon.svg":
        with client.get(path, environ_overrides={"HTTP_HOST": header}) as answer:
            assert answer.status_code == status


def test_every_answer_has_a_content_security_policy(client):
    for path in "/?q=kite", "/nothing", "/api/search", "/thumbnail?id=air-01":
        assert "default-src 'none'; img-src 'self';" in client.get(path).headers["Content-Security-Policy"]


def test_an_id_may_be_any_text(client_of):
    id = "../a b/c?d&e#é%00"
    assert client_of(Caption(id, "a dog")).get("/api/photo", query_string={"id": id}).json["id"] == id


def test_any_record_can_be_shown(library):
    client = create_app(library).test_client()
    odd = st.text(st.characters(exclude_categories=()) | st.sampled_from("&#;<\udce9\0/ "), max_size=6)
    values = odd | st.integers() | st.none() | st.lists(odd, max_size=2)

    @settings(max_examples=25)
    @given(odd, odd, st.none() | odd, st.dictionaries(odd, values, max_size=2))
    def show(id, text, other, fields):
        library.remove([caption.id for caption in library])
        library.add([Caption(f"7{id}", f"A dog. {text}", other, [text], other, other, fields)])
        (caption,) = library
        for path in "/", "/photo", "/results.csv", "/api/search", "/api/photo":
            assert client.get(path, query_string={"q": "dog", "id": caption.id}).status_code == 200
        assert client.get("/").status_code == 200

    show()


@pytest.mark.folder_only
def test_a_library_damaged_while_it_is_served_is_not_the_requests_fault(library_of):
    library = library_of("a dog")
    with closing(sqlite3.connect(library.folder / STORE)) as store, store:
        store.execute("DROP TABLE postings")
    answer = create_app(library).test_client().get("/api/search?q=dog")
    assert answer.status_code == 500 and "damaged" in answer.json["error"]
