"""Reads and writes files of words: MARIE's definitions, SKOS, and Lightroom's keyword lists."""

import logging
import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from marie.discovery.thesaurus import Term, definitions_of
from marie.errors import MarieError
from marie.limits import VOCABULARY_BYTES
from marie.store.lessons import Statement
from marie.words.data import significant_lines
from marie.words.definitions.statements import Definition, read_definitions
from marie.words.lexicon import Lexicon

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.term import Node

_BY_SUFFIX = {".ttl": "turtle", ".nt": "turtle", ".rdf": "rdf-xml", ".xml": "rdf-xml", ".owl": "rdf-xml"}
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?RDF\b)")
_TURTLE = re.compile(r"(@prefix|@base|PREFIX|BASE)\s.*<|<\w+:")
_XML_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")
_DEFINITION = re.compile(r":\s*\w+ (of|as|for)\b|:\s*prefer\b|:.*-\d")
_GROUPING = re.compile(r"#(?:ConceptScheme|(?:Ordered)?Collection|ThesaurusArray|ConceptGroup|GuideTerm)$")
_ISO_THESAURUS = "http://purl.org/iso25964/skos-thes#"
_HEADINGS = {
    "user": "Your definitions.",
    "discovered": "Found in the captions, and in force.",
    "doubtful": "Found in the captions, but doubtful. To accept one, remove its # and import this file.",
    "rejected": "Rejected.",
}


def read_vocabulary(path: Path, lexicon: Lexicon, form: str | None = None) -> list[Definition]:
    """The statements that a file makes. Its form is told from its name and contents unless it is given."""
    text, source = read_text(path), str(path)
    form = form or _form(path, text)
    if form == "marie":
        return read_definitions(text, source)
    terms = _lightroom(text, source) if form == "lightroom" else _skos(text, form, source)
    return definitions_of(terms, lexicon, source)


def exported(statements: Sequence[Statement]) -> Iterator[str]:
    """The lines of a commented file of definitions. What is not in force is commented out."""
    yield "# Words for MARIE, one statement a line. `marie lexicon import FILE` reads them."
    for status, heading in _HEADINGS.items():
        if chosen := [statement for statement in statements if statement.status == status]:
            yield from ("", f"# {heading}")
            mark = "" if status in ("user", "discovered") else "# "
            yield from (mark + line + (f"  # {note}" if note else "") for line, _, note in chosen)


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(VOCABULARY_BYTES + 1)
    if len(data) > VOCABULARY_BYTES:
        raise MarieError(f"{path} has more than {VOCABULARY_BYTES:,} bytes. Import it in parts.")
    try:
        text = data.decode("utf-16" if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise MarieError(f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8.") from None
    return re.sub("\r\n?", "\n", text)


def _form(path: Path, text: str) -> str:
    if _XML.match(text):
        return "rdf-xml"
    lines = [line for _, line in significant_lines(text)]
    if lines and _TURTLE.match(lines[0]):
        return "turtle"
    if form := _BY_SUFFIX.get(path.suffix.lower()):
        return form
    indented = text.startswith("\t") or "\n\t" in text
    stated = sum(bool(_DEFINITION.search(line)) for line in lines)
    return "lightroom" if indented and stated < len(lines) / 2 else "marie"


def _lightroom(text: str, source: str) -> dict[str, Term]:
    """A keyword a line, indented by tabs under its parent. {Braces} mark a synonym, [brackets] a heading."""
    terms: dict[str, Term] = {}
    path: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not (label := line.strip()):
            continue
        depth = len(line) - len(line.lstrip("\t"))
        is_synonym = label.startswith("{") and label.endswith("}")
        if depth > len(path) or (is_synonym and not depth):
            raise MarieError(f"{source}, line {number}: {label!r} must be one tab deeper than its keyword")
        if is_synonym:
            terms[path[depth - 1]].labels.append(label[1:-1])
        else:
            terms[str(number)] = Term([label.strip("[]~ ")], path[:depth][-1:], line=number)
            path[depth:] = [str(number)]
    return terms


def _skos(text: str, form: str, source: str) -> dict[str, Term]:
    from rdflib import RDF, SKOS

    graph = _graph(text, form, source)
    groups = {node for node, kind in graph.subject_objects(RDF.type) if _GROUPING.search(str(kind))}
    groups.update(graph.subjects(SKOS.member), graph.subjects(SKOS.memberList))
    named = {
        node for node in graph.subjects(SKOS.prefLabel) if _english(graph, node, SKOS.prefLabel)
    } - groups
    terms = {}
    for node in named:
        kinds = (SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel)
        labels = [label for kind in kinds for label in _english(graph, node, kind)]
        gloss = next(iter(_english(graph, node, SKOS.definition)), "")
        terms[str(node)] = Term(labels, sorted(map(str, _nearest_broader(graph, node, named))), gloss)
    if not terms:
        raise MarieError(f"{source} has no SKOS concept with a prefLabel in English or in no language.")
    return dict(sorted(terms.items(), key=lambda item: (item[1].labels, item[0])))


def _nearest_broader(graph: "Graph", concept: "Node", named: set["Node"]) -> set["Node"]:
    """The terms above a concept, reached through any that have no English label or only group others."""
    from rdflib import SKOS, URIRef

    found: set[Node] = set()
    waiting = [concept]
    for node in waiting:
        above = {*graph.objects(node, SKOS.broader), *graph.subjects(SKOS.narrower, node)}
        above.update(graph.objects(node, URIRef(f"{_ISO_THESAURUS}superOrdinate")))
        above.update(graph.subjects(URIRef(f"{_ISO_THESAURUS}subordinateArray"), node))
        # A collection that is placed under a concept places those of its members that have no place.
        above = above or {*graph.objects(node, SKOS.broaderTransitive), *graph.subjects(SKOS.member, node)}
        found |= above & named
        waiting += (above - named).difference(waiting)
    return found


def _english(graph: "Graph", node: "Node", predicate: "Node") -> list[str]:
    values = graph.objects(node, predicate)
    return sorted(
        str(each) for each in values if (getattr(each, "language", None) or "en").lower()[:2] == "en"
    )


def _graph(text: str, form: str, source: str) -> "Graph":
    from rdflib import Graph

    logging.getLogger("rdflib").setLevel(logging.CRITICAL)  # it logs odd dates and addresses with tracebacks
    try:
        if form == "turtle":
            return Graph().parse(data=text, format="turtle")
        return Graph().parse(data=_XML_DECLARATION.sub("", text), format="xml")  # the text is decoded already
    except Exception as error:  # rdflib's parsers share no class of error
        found = re.search(r"at line (\d+)|:(\d+):\d+:", str(error))
        place = f"{source}, line {found[1] or found[2]}" if found else source
        problem = getattr(error, "_why", None) or str(error).rpartition(": ")[2] or type(error).__name__
        name = "Turtle" if form == "turtle" else "RDF/XML"
        raise MarieError(f"{place}: this is not valid {name} ({problem})") from error
