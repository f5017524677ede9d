"""Whose indices they are, who may use them, and what is said when the cluster will not serve."""

import logging
import ssl
from base64 import b64encode
from secrets import token_hex

import pytest
import trustme
from click.testing import CliRunner

from marie import Caption, Library, MarieError
from marie.cli import main
from marie.web.app import create_app

pytestmark = pytest.mark.opensearch


@pytest.fixture
def unused(library, name, engine):
    """A name that nothing in the cluster has, and its address."""
    other = f"other-{token_hex(4)}"
    yield other, library.folder.replace(name, other)
    for index in engine("GET", f"/{other}*"):
        engine("DELETE", f"/{index}")


@pytest.mark.parametrize(
    "command", ["search dog", "stats", "export", "check", "index - --dry-run", "parse dog"]
)
def test_only_indexing_makes_a_library(unused, engine, command):
    result = CliRunner().invoke(main, ["--library", unused[1], *command.split()], input="a dog\n")
    assert "There is no library" in result.output if command[0] not in "ip" else result.exit_code == 0
    assert engine("GET", f"/{unused[0]}*") == {}


@pytest.mark.parametrize(
    ("index", "alias"), [("", None), (".state", None), (".marie", None), (".state.marie", None), ("-2", "")]
)
def test_an_index_of_somebody_elses_is_left_alone(unused, engine, index, alias):
    name, address = unused
    engine("PUT", f"/{name}{index}", {"aliases": {} if alias is None else {name: {}}})
    before = engine("GET", f"/{name}*")
    with pytest.raises(MarieError, match=r"is in use.*Choose another name"):
        Library(address)
    assert engine("GET", f"/{name}*") == before


def test_shards_and_replicas_are_chosen_once(unused, engine, caplog):
    name, address = unused
    for options in "shards=4&replicas=2", "shards=5":
        with Library(f"{address}?{options}") as library:
            assert repr(library) == f"Library({address!r})"
    settings = engine("GET", f"/{name}")[f"{name}.marie"]["settings"]["index"]
    assert (settings["number_of_shards"], settings["number_of_replicas"]) == ("4", "2")
    assert "has shards=4" in caplog.text


def test_a_library_that_was_half_made_is_finished(library, name, engine):
    engine("DELETE", f"/{name}.marie")
    with pytest.raises(MarieError, match="There is no library"):
        Library(library.folder, create=False)
    with Library(library.folder) as again:
        assert again.add([Caption("1", "a dog")]).added == 1


@pytest.mark.parametrize(
    ("method", "path", "body", "said"),
    [
        ("PUT", "/{}/_mapping", {"_meta": {"marie": 99}}, "newer release"),
        ("DELETE", "/{}.state.marie", None, "lost its index"),
        ("DELETE", "/{0}.marie/_alias/{0}", None, "lost its alias"),
        ("POST", "/{}.marie/_close", None, "closed|not an open index"),
    ],
)
def test_a_library_that_cannot_be_opened_says_why(pets, name, engine, method, path, body, said):
    engine(method, path.format(name), body)
    with pytest.raises(MarieError, match=said), Library(pets.folder) as again:
        len(again)


def test_a_write_does_not_make_a_deleted_library_anew(pets, name, engine):
    def captions():
        yield Caption("hen", "A hen")
        engine("DELETE", f"/{name}.marie,{name}.state.marie")

    with pytest.raises(MarieError, match="has been deleted"):
        pets.add(captions())
    assert engine("GET", f"/{name}*") == {}


def test_a_full_disk_stops_writes_and_not_searches(pets, name, engine, found):
    engine("PUT", f"/{name}/_settings", {"index.blocks.read_only_allow_delete": True})
    with pytest.raises(MarieError, match=r"full disk.*Make room"):
        pets.add([Caption("hen", "A hen")])
    assert found(pets, "animal") == {"dog", "cat", "horse"}
    engine("PUT", f"/{name}/_settings", {"index.blocks.read_only_allow_delete": None})
    assert (pets.add([Caption("hen", "A hen")]).added, pets.check()) == (1, [])


@pytest.fixture
def secured(pets, relay, tmp_path):
    """The address of a library behind TLS and a password, with the file of its authority."""
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    writer = f"Basic {b64encode('ann-marie:hunter2-€'.encode()).decode()}"
    denied = (
        b'{"error": {"type": "security_exception", "reason": "no permissions for [indices:data/write/index]'
    )

    def guard(request, forward):
        given = request.headers.get("authorization")
        if given == "Bearer hunter2" and (request.command == "PUT" or "_refresh" in request.path):
            return 403, denied + b' and User [name=ann-marie]"}}'
        return forward() if given in (writer, "Bearer hunter2") else (401, f"No {given}".encode())

    return relay(pets.folder, guard, tls), str(tmp_path / "ca.pem")


def test_tls_is_verified_and_credentials_are_never_shown(secured, monkeypatch, caplog, found):
    address, authority = secured
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("MARIE_OPENSEARCH_USER", "ann-marie")
    monkeypatch.setenv("MARIE_OPENSEARCH_PASSWORD", "hunter2")
    with pytest.raises(MarieError, match=r"not trusted.*MARIE_OPENSEARCH_CA"):
        Library(address)
    monkeypatch.setenv("MARIE_OPENSEARCH_CA", authority)
    with pytest.raises(MarieError, match=r"\(401\). Set MARIE_OPENSEARCH_USER") as refusal:
        Library(address)
    monkeypatch.setenv("MARIE_OPENSEARCH_PASSWORD", "hunter2-€")
    with Library(address) as library:
        library.add([Caption("hen", "A hen")])
        assert found(library, "hen") == {"hen"}
        with library.workspace.writing():
            waybill = library.workspace.store.consign(1, {})(["hen"])
        shown = f"{library!r} {refusal.value} {caplog.text} {waybill}"
    assert not any(secret in shown for secret in ("hunter2", "ann-marie", "Basic"))


def test_the_wrong_scheme_is_named(secured, pets):
    with pytest.raises(MarieError, match="https or http"):
        Library(secured[0].replace("+https", "+http"))
    with pytest.raises(MarieError, match=r"write opensearch\+http|https or http"):
        Library(pets.folder.replace("+http", "+https"))


def test_a_user_who_may_only_read_searches_even_an_outdated_library(secured, pets, monkeypatch, found):
    with pets.workspace.teach(refresh=False) as lesson:
        lesson.touch_all()
    monkeypatch.setenv("MARIE_OPENSEARCH_CA", secured[1])
    monkeypatch.setenv("MARIE_OPENSEARCH_TOKEN", "hunter2")
    with Library(secured[0]) as library:
        assert (found(library, "dog"), library.outdated) == ({"dog"}, 3)
        with pytest.raises(MarieError, match=r"403, indices:data/write/index\). Ask for access") as refusal:
            library.remove(["dog"])
    assert "ann-marie" not in str(refusal.value)


def test_the_page_says_that_the_cluster_is_down(pets, relay, impatient):
    down = []
    with Library(relay(pets.folder, lambda _, forward: None if down else forward())) as library:
        page = create_app(library).test_client()
        down.append(True)
        reply = page.get("/api/search?q=dog")
        assert (reply.status_code, "Cannot reach" in reply.json["error"]) == (503, True)
        down.clear()
        assert page.get("/api/search?q=dog").status_code == 200
