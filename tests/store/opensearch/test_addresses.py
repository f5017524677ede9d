"""Addresses, credentials and servers that are wrong. None of this needs a cluster."""

import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from marie import Library, MarieError
from marie.cli import main
from marie.store import locate
from marie.store.opensearch import documents


@pytest.fixture
def nowhere():
    """An address at a port of this test's, on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"opensearch+http://127.0.0.1:{held.getsockname()[1]}/photos"


def refusal(address, *command):
    result = CliRunner().invoke(main, ["--library", address, *(command or ["search", "dog"])])
    assert result.exit_code == 2 and "Traceback" not in result.output, result.output
    return result.output


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("opensearch+https://Search.test/photos/", "opensearch+https://search.test:9200/photos"),
        ("opensearch+http://a:1,[::1]:2/x_1?shards=6", "opensearch+http://a:1,[::1]:2/x_1?shards=6"),
    ],
)
def test_an_address_is_spelt_one_way(given, meant):
    assert locate(given) == meant


@pytest.mark.parametrize("folder", ["opensearch", "photos: 1950", "c:/photos", "a/http://b"])
def test_a_folder_may_have_a_colon(folder):
    assert locate(folder).name


@pytest.mark.parametrize(
    ("address", "said"),
    [
        ("opensearch+https://ann:hunter2@HOST/photos", "MARIE_OPENSEARCH_PASSWORD"),
        ("https://ann:hunter2/x@HOST/photos", "MARIE_OPENSEARCH_PASSWORD"),
        ("opensearch+https://HOST/photos?password=hunter2", "only options"),
        ("opensearch+https://ann:hunter2/photos", "a host and a port"),
        ("https://HOST/photos", "must start with opensearch+https://"),
        ("opensearch+http:/HOST/photos", "must start with"),
        ("opensearch+http://127.0.0.1:99999/photos", "a host and a port"),
        ("opensearch+http://HOST/photos?shards=0", "only options"),
        *((f"opensearch+http://HOST{name}", "end in a name") for name in ("", "/", "/*", "/_all", "/a,b")),
        *(
            (f"opensearch+http://HOST/{name}", "end in a name")
            for name in ("A", "a.state", "a/b", "-a", "a%2c")
        ),
    ],
)
def test_a_bad_address_is_refused_and_never_shown(address, said, nowhere, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output = refusal(address.replace("HOST", nowhere.split("/")[2]), "index", "--text", "a dog")
    assert said in output and "hunter2" not in output and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "command", ["search dog", "stats", "parse dog", "lexicon show dog", "index --text a"]
)
def test_nothing_listens(nowhere, command):
    assert "refused. Check that OpenSearch runs" in refusal(nowhere, *command.split())


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        ((200, b"<html>"), "is not OpenSearch"),
        ((200, b"\xff\xfe"), "is not OpenSearch"),
        ((200, b'{"hello": 1}'), "is not OpenSearch"),
        ((200, b"{}"), "is not OpenSearch"),
        ((404, b"hunter2"), "is not OpenSearch"),
        ((302, b""), "is not OpenSearch"),
        (None, "no answer in HTTP"),
    ],
)
def test_another_kind_of_server(relay, nowhere, reply, said):
    output = refusal(relay(nowhere, lambda *_: reply))
    assert said in output and "hunter2" not in output


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"PASSWORD": "hunter2"}, "Set both"),
        ({"TOKEN": "hunter2\nhunter2"}, "one line of ASCII"),
        ({"CA": "no-such-file"}, "MARIE_OPENSEARCH_CA must name"),
        ({"CERTIFICATE": __file__}, "unencrypted key"),
    ],
)
def test_bad_credentials_are_refused_and_never_shown(nowhere, monkeypatch, settings, said):
    for name, value in settings.items():
        monkeypatch.setenv(f"MARIE_OPENSEARCH_{name}", value)
    output = refusal(nowhere.replace("+http", "+https"))
    assert said in output and "hunter2" not in output


def test_the_extra_is_named_if_it_is_missing(nowhere, monkeypatch):
    monkeypatch.setitem(sys.modules, "opensearchpy", None)
    with pytest.raises(MarieError, match=r"pip install 'marie\[opensearch\]'"):
        Library(nowhere)


def test_a_folder_loads_nothing_of_the_cluster(tmp_path):
    code = "import marie, sys; l = marie.Library(sys.argv[1]); l.add([marie.Caption('1', 'a dog')])"
    code += "; l.search('dog'), l.search('dog', 'keyword'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True).stdout
    assert "marie.store.sqlite" in loaded and "opensearch" not in loaded


TERMS = st.text("a% \n\t\x1f\u2003é\U0001f600", min_size=1, max_size=6) | st.text(
    "a ", min_size=40, max_size=130
)


@given(st.lists(TERMS, unique=True))
def test_terms_that_are_joined_split_into_a_token_each(terms):
    tokens = documents._joined(terms).split()
    assert tokens == list(map(documents.token, terms)) and len(set(tokens)) == len(terms)
    assert all(len(token.encode("utf-16-le")) <= 2 * 255 for token in tokens)
