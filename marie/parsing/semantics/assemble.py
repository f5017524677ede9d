"""One meaning list from the trees of all a caption's clauses."""

from typing import Final

from marie.meaning import Kind, Role
from marie.parsing.chart.bans import Bans
from marie.parsing.chart.edges import Edge
from marie.parsing.chart.engine import Phrases
from marie.parsing.chart.lookup import Chooser
from marie.parsing.semantics.builder import MeaningBuilder
from marie.parsing.semantics.discourse import link_repetitions, mark_setting
from marie.parsing.semantics.interpreter import Frame, Interpreter
from marie.parsing.semantics.people import describe_people
from marie.parsing.tokens.sentences import Clause

DEFAULT_KIND: Final = 2.0  # the head start of the first kind in lexicon/guesses.txt


class Parse:
    """A clause's tree, or the pieces that were fitted around a head in its place."""

    def __init__(self, clause: Clause, chart: Phrases, pieces: list[Edge], head: int, fitted: bool) -> None:
        self.clause = clause
        self.chart = chart
        self.pieces = pieces
        self.head = head
        self.fitted = fitted


def interpret(parses: list[Parse], chooser: Chooser, bans: Bans | None) -> MeaningBuilder:
    builder = MeaningBuilder(chooser, bans)
    interpreter = Interpreter(builder)
    depth = 0
    for parse in parses:
        clause = parse.clause
        builder.role = Role.ASIDE if clause.aside else Role.SHOWN
        builder.clause_start, first_mention = len(builder.nodes), len(builder.mentions)
        builder.meaning.fitted |= parse.fitted or clause.broken
        frame = _fit_frames(interpreter, parse, depth + (clause.host >= 0))
        if clause.host >= 0:
            _attach_bracket(interpreter, frame, clause.host)
        elif first_mention:
            link_repetitions(builder, first_mention)
        mark_setting(builder)
        if clause.host < 0 and any(node.role is Role.SHOWN for node in builder.nodes[builder.clause_start :]):
            depth = min(depth + 1, 4)
    describe_people(builder)
    _guess_kinds(builder)
    return builder


def _fit_frames(interpreter: Interpreter, parse: Parse, depth: int) -> Frame:
    """A piece that waits for something to modify takes the nearest piece before it."""
    frames: list[Frame] = []
    anchors: Frame | None = None
    for number, piece in enumerate(parse.pieces):
        frame = interpreter.frame(piece, depth + (number != parse.head))
        if frame.slots and anchors is not None:
            verbal = piece.role.name in ("agent", "patient")
            interpreter.fill(frame.slots, (anchors.subjects if verbal else []) or anchors.heads)
        elif frame.heads:
            anchors = frame
        frames.append(frame)
    return frames[parse.head]


def _attach_bracket(interpreter: Interpreter, frame: Frame, host_end: int) -> None:
    builder = interpreter.builder
    for number in range(builder.clause_start - 1, max(-1, builder.clause_start - 200), -1):
        node = builder.nodes[number]
        if node.end == host_end and node.kind is Kind.THING:
            if frame.slots:
                interpreter.fill(frame.slots, [number])
            else:
                interpreter.appose_frames(Frame([number], []), frame)
            return


def _guess_kinds(builder: MeaningBuilder) -> None:
    """Give each unknown noun the kind that goes best with its neighbours (MARIE-2, section 6)."""
    unknown = [n for n, node in enumerate(builder.nodes) if node.guessed and node.kind is Kind.THING]
    if not unknown:
        return
    chooser = builder.chooser
    kinds = chooser.classes.guesses
    scores = {number: [DEFAULT_KIND] + [0.0] * (len(kinds) - 1) for number in unknown}
    ranker = chooser.ranker
    for _, case, anchor, filler in builder.joins:
        if anchor in scores or filler in scores:
            for place, kind in enumerate(kinds):
                guess = ranker.associations.lineage(kind)
                if anchor in scores:
                    scores[anchor][place] += ranker.degree(case.label, guess, builder.lexemes[filler].lineage)
                else:
                    scores[filler][place] += ranker.degree(case.label, builder.lexemes[anchor].lineage, guess)
    for number, row in scores.items():
        node = builder.nodes[number]
        code = len(node.word) < 3 or not node.word.isalpha()
        node.senses = ((kinds[0 if code else row.index(max(row))], 1.0),)
