"""Files and photos to read, and the command that reads them."""

import io
import struct
from contextlib import closing
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from PIL import Image

import marie
from marie.caption import Caption
from marie.cli import main
from marie.sources.common.options import Options
from marie.sources.common.report import Report
from marie.sources.sync.file_sync import FileSync
from marie.sources.sync.identity import Ledger


@pytest.fixture(autouse=True)
def work_folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    with marie.Library(tmp_path_factory.mktemp("empty")) as library:
        yield library.workspace.store


@pytest.fixture
def read(tmp_path, empty_store):
    """Saves a file and reads it as `marie index` does, short of parsing its captions."""

    def read(content, name="photos.csv", **options):
        path = tmp_path / "work" / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        told = []
        report = Report(*[told.append] * 4)
        with closing(Ledger(empty_store)) as ledger:
            found = list(FileSync(ledger, report).captions(str(path), Options(**options), named=True))
        captions = [Caption(c.id, c.text, c.title, c.keywords, c.date, c.image, c.fields) for c in found]
        texts, ids = [c.text for c in captions], [c.id for c in captions]
        return SimpleNamespace(captions=captions, texts=texts, ids=ids, report=report, told="\n".join(told))

    return read


@pytest.fixture
def run(library):
    """Runs a command on the `library`."""

    def run(*arguments, input=None, code=0, folder=library.folder):
        result = CliRunner().invoke(main, ["--library", str(folder), *map(str, arguments)], input=input)
        assert result.exit_code == code and "Traceback" not in result.output, result.output
        return result

    return run


class Make:
    """Small photos and their metadata."""

    @staticmethod
    def xmp(caption=None, more="", attributes=""):
        languages = caption if isinstance(caption, dict) else {"x-default": caption} if caption else {}
        items = "".join(f'<rdf:li xml:lang="{code}">{text}</rdf:li>' for code, text in languages.items())
        return (
            '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
            '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
            '<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/"'
            ' xmlns:lr="http://ns.adobe.com/lightroom/1.0/"'
            f' xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/" {attributes}>'
            f"<dc:description><rdf:Alt>{items}</rdf:Alt></dc:description>{more}"
            "</rdf:Description></rdf:RDF></x:xmpmeta>"
        ).encode()

    @staticmethod
    def iptc(*datasets):
        return b"".join(struct.pack(">BBBH", 0x1C, 2, number, len(text)) + text for number, text in datasets)

    @staticmethod
    def exif(description=None, windows=None, comment=None, taken=None):
        exif = Image.Exif()
        exif[0x110] = "Boxflex 2"
        if description:
            exif[0x10E] = description
        if windows:
            exif[0x9C9C] = windows.encode("utf-16-le") + b"\0\0"
        if inner := {tag: value for tag, value in {0x9286: comment, 0x9003: taken}.items() if value}:
            exif[0x8769] = inner
        return exif.tobytes()

    @staticmethod
    def picture(format="JPEG", iptc=None, size=(8, 8), **metadata):
        file = io.BytesIO()
        Image.new("RGB", size, "teal").save(file, format, **metadata)
        if not iptc:
            return file.getvalue()
        resource = b"Photoshop 3.0\0" + b"8BIM\x04\x04\0\0" + struct.pack(">I", len(iptc)) + iptc
        return b"\xff\xd8\xff\xed" + struct.pack(">H", len(resource) + 2) + resource + file.getvalue()[2:]


@pytest.fixture
def make():
    return Make
