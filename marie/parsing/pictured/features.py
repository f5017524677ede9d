"""The evidence for whether a node is pictured, as named features.

It is read off the words in their order, and off the node's own links. A long caption's tree is often
wrong, but the last verb, conjunction and preposition before a word still say whose scope it is in.
"""

from typing import Final

from marie.meaning import Kind, Link, Role
from marie.parsing.pictured.clause import AUXILIARIES, Term, cues, frames, main_verb, mark_tenses, read_terms
from marie.parsing.semantics.assemble import Parse
from marie.parsing.semantics.builder import MeaningBuilder

FRAME: Final = "within"  # opens the features of lexicon/pictured/frames.txt

_OPENERS: Final = frozenset(["relative", "before or after", "meanwhile", "reason", "condition"])
_DETERMINERS: Final = frozenset(["DT", "PRP$", "CD", "POS"])
_PREPOSITIONS: Final = frozenset(["IN", "TO"])
_PICTURED: Final = frozenset([Kind.THING, Kind.EVENT, Kind.QUALITY])
_ASIDE: Final = Role.ASIDE
_SUBSTANTIAL: Final = 6  # words; a shorter sentence without a verb is a heading


class Stretch:
    """A clause's features, which all its nodes share, and each node's own."""

    def __init__(self, shared: list[str], own: list[tuple[int, list[str]]]) -> None:
        self.shared = shared
        self.own = own


class _Discourse:
    """What the caption has said before the clause in hand."""

    def __init__(self) -> None:
        self.statements = 0  # clauses that were more than headings
        self.headings = 0
        self.first_tense = "none"
        self.last_tense = "none"
        self.describes = False  # it opens as in "The image shows"
        self.words: set[str] = set()

    @property
    def place(self) -> str:
        if self.statements:
            return f"{'described' if self.describes else 'later'}{min(self.statements, 2)}"
        return "headed" if self.headings else "first"

    def add(self, terms: list[Term], tense: str) -> None:
        if not self.words and tense != "none" and any(term.cue == "pointing" for term in terms[:3]):
            self.describes = True
        if tense == "none" and len(terms) < _SUBSTANTIAL:
            self.headings += 1
        else:
            self.statements += 1
        if self.first_tense == "none":
            self.first_tense = _time(tense)
        self.last_tense = _time(tense)
        self.words.update([term.lemma for term in terms if term.nodes])


class _Scope:
    """What governs a word, as far as the words before it in its clause tell."""

    def __init__(self) -> None:
        self.opener = "main"  # the class of the last subordinator
        self.opening = ""  # its word
        self.tense = "none"
        self.verb = ""
        self.form = ""  # the tag of that verb
        self.preposition = ""
        self.governor = ""  # the word before that preposition
        self.determiner = ""
        self.cues: list[str] = []
        self.last_cue = ""
        self.frame = ""
        self.words = 0
        self._frames = frames()
        self._cues = cues()

    def advance(self, term: Term, before: Term | None, after: Term | None) -> None:
        self.words += 1
        self._follow_frame(term, before)
        if term.cue in _OPENERS and term.tag != "DT":
            self.opener, self.opening, self.preposition = term.cue, term.word, ""
        elif term.word == "to" and after is not None and after.tag == "VB":
            self.opener, self.opening, self.preposition = "to", f"{before.lemma if before else ''} to", ""
        elif term.tag in _PREPOSITIONS:
            if term.word != "of" or not self.preposition:
                self.preposition, self.governor = term.word, before.lemma if before else ""
            self.determiner = ""
        elif term.tag in _DETERMINERS:
            self.determiner = term.word if term.tag == "DT" else term.tag
        elif term.tag.startswith("VB"):
            self.verb, self.form, self.preposition, self.determiner = term.lemma, term.tag, "", ""
        if term.tense:
            self.tense = term.tense
        self.last_cue = term.cue or self.last_cue
        if term.cue and term.cue not in self.cues:
            self.cues.append(term.cue)

    def _follow_frame(self, term: Term, before: Term | None) -> None:
        if before is None:
            return
        if term.tag in _PREPOSITIONS:
            opened = self._frames.get(f"{before.lemma} {term.word}") or self._frames.get(
                f"{before.word} {term.word}"
            )
            self.frame = opened or (self.frame if term.word == "of" else "")
        elif term.word == "," or term.tense:
            self.frame = ""
        else:
            self.frame = self._frames.get(before.lemma) or self._frames.get(before.word, self.frame)

    def features(self, place: str) -> list[str]:
        opener, tense, preposition = self.opener, self.tense, self.preposition
        found = [
            f"opener {opener}",
            f"opener {opener} {_time(tense)}",
            f"opening {self.opening}",
            f"last tense {tense}",
            f"last tense {_time(tense)} {place}",
            f"verb {self.verb}",
            f"verb form {self.form} {opener}",
            f"verb class {self._cues.get(self.verb, '')}",
            f"determiner {self.determiner}",
            f"preposition {preposition}",
            f"word {min(self.words // 5, 6)} {place}",
        ]
        if self.frame:
            found += [FRAME, f"{FRAME} {self.frame}"]
        if preposition:
            found.append(f"after {self.governor} {preposition}")
            found.append(f"after class {self._cues.get(self.governor, '')} {preposition}")
        for cue in self.cues:
            found.append(f"follows {cue}")
        if self.cues:
            found.append(f"last cue {self.last_cue} {opener}")
        return found


def stretches(text: str, parses: list[Parse], builder: MeaningBuilder) -> list[Stretch]:
    """The features of every thing, event and quality outside the credit lines, clause by clause."""
    nodes = builder.nodes
    at: dict[int, list[int]] = {}
    for number, node in enumerate(nodes):
        if node.kind in _PICTURED and node.role is not _ASIDE:
            at.setdefault(builder.words[number].token.start, []).append(number)
    governing = {link.target: link for link in builder.meaning.links if link.weight == 1}
    quoted = _quotations(text)
    discourse = _Discourse()
    found: list[Stretch] = []
    for parse in parses:
        terms = read_terms(parse, at, builder)
        if parse.clause.aside or not terms:
            continue
        mark_tenses(terms)
        main = main_verb(terms)
        tense = terms[main].tense if main >= 0 else "none"
        place, scope = discourse.place, _Scope()
        own: list[tuple[int, list[str]]] = []
        for index, term in enumerate(terms):
            if index == main and scope.opener != "main":
                scope = _Scope()  # the subordinate clause is over
            before = terms[index - 1] if index else None
            scope.advance(term, before, terms[index + 1] if index + 1 < len(terms) else None)
            for number in term.nodes:
                features = scope.features(place)
                features += _of_node(number, governing.get(number), builder)
                if scope.verb == "be" and not scope.preposition:
                    features.append(f"predicate {builder.lexemes[number].family} {_time(scope.tense)}")
                if term.lemma in discourse.words:
                    features.append("repeated")
                if quoted and any(start < term.start < end for start, end in quoted):
                    features.append(f"quoted {_time(tense)}")
                own.append((number, features))
        found.append(Stretch(_of_clause(terms, main, tense, discourse, parse.clause.host >= 0), own))
        if parse.clause.host < 0:
            discourse.add(terms, tense)
    return found


def _time(tense: str) -> str:
    return tense.partition(" ")[0]


def _of_clause(terms: list[Term], main: int, tense: str, discourse: _Discourse, bracketed: bool) -> list[str]:
    place, time = discourse.place, _time(tense)
    verbs = [term for term in terms[max(main, 0) :] if term.tag.startswith("VB")]
    verb = next((term for term in verbs if term.lemma not in AUXILIARIES), None)
    found = [
        "bias",
        f"place {place}",
        f"tense {tense}",
        f"tense {tense} {place}",
        f"time {time} {place}",
        f"time {time} first {discourse.first_tense}",
        f"time {time} after {discourse.last_tense}",
        f"length {min(len(terms) // 5, 5)}",
        f"opens {terms[0].word}",
        f"opens tag {terms[0].tag} {time} {place}",
    ]
    if verb is not None:
        found += [f"main verb {verb.lemma}", f"main class {verb.cue}"]
    if tense != "none":
        subject = next((term for term in terms if term.tag.startswith(("NN", "PRP"))), terms[0])
        given = "given" if subject.lemma in discourse.words else "new"
        found += [f"subject {subject.lemma}", f"subject {subject.tag} {given} {time}"]
    if bracketed:
        found.append("bracketed")
    for cue in sorted({term.cue for term in terms if term.cue} - _OPENERS):
        found += [f"has {cue}", f"has {cue} {place}"]
    found += sorted({f"has {term.word} {place}" for term in terms if term.word[0] == "<"})
    return found


def _of_node(number: int, link: Link | None, builder: MeaningBuilder) -> list[str]:
    node, word = builder.nodes[number], builder.words[number]
    found = [f"tag {word.choice.tag}", f"family {word.lexeme.family}", f"form {word.token.form}"]
    if not word.token.form:
        found.append(f"lemma {node.word}")
    if link is not None:
        found.append(f"link {link.relation}")
        found.append(f"link {link.relation} {builder.lexemes[link.source].family}")
        found.append(f"link {link.relation} of {builder.nodes[link.source].word}")
    return found


def _quotations(text: str) -> list[tuple[int, int]]:
    if text.isascii() and '"' not in text:
        return []
    marks = [at for at, letter in enumerate(text) if letter in '"“”']
    return list(zip(marks[::2], marks[1::2], strict=False))
