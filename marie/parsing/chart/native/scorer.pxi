# The four factors of marie.parsing.chart.scorer, and the degrees of marie.parsing.statistics.associations.

from marie.parsing.chart import scorer as plain_scorer
from marie.parsing.grammar import rules as plain_rules
from marie.parsing.statistics import associations as plain_associations

cdef double IMPOSSIBLE = plain_scorer.IMPOSSIBLE
cdef double ENOUGH = plain_associations.ENOUGH, SMOOTHING = plain_associations.SMOOTHING
cdef int LEXEME_BITS = plain_scorer.LEXEME_BITS, RULE_BITS = plain_rules.RULE_BITS, ROLE_BITS = plain_rules.ROLE_BITS

cdef enum:
    MEMORY_BITS = 15  # of the pairs of heads remembered; a pair takes the place of any other in its slot


@cython.final
cdef class Scorer:
    """`pairs` and `corrections` are named "label anchor filler"."""

    cdef Grammar grammar
    cdef Table weights
    cdef Table _pairs, _corrections
    cdef double _of_sense, _of_pair
    cdef Slot* _heads
    cdef dict _lexemes  # the address of each one's struct
    cdef Arena _arena

    def __init__(self, Grammar grammar not None, Table weights not None, Table pairs not None, Table corrections):
        self.grammar, self.weights, self._pairs, self._corrections = grammar, weights, pairs, corrections
        self._of_sense = weights.at(name(plain_scorer.SENSE))
        self._of_pair = weights.at(name(plain_scorer.PAIR))
        self._lexemes, self._arena = {}, Arena()
        self._heads = <Slot*>PyMem_Calloc(1 << MEMORY_BITS, sizeof(Slot))  # its pages come as they are touched
        if not self._heads:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self._heads)

    def join(self, rule, left, right):
        """What a binary rule adds to two Python edges."""
        cdef Edge[2] edges
        cdef Word[6] words
        cdef Rule* joining = self.grammar.rule(rule)
        self._copy_edge(&edges[0], &words[0], left)
        self._copy_edge(&edges[1], &words[3], right)
        if joining.is_subject:
            edges[0].plurality = plain_features.plurality(left)
        return self.joining(joining, &edges[0], &edges[1])

    def degree(self, str label not None, anchor, filler):
        """The log degree of association of two Python lineages."""
        cdef Arena arena = Arena()
        return self._degree(name(label), lineage_of(anchor, arena), lineage_of(filler, arena))

    cdef double entering(self, Word* word, plain) except? -1:
        cdef double of_choice = plain.choice.score, likelihood = plain.likelihood
        return of_context(self.weights, word, plain.capital) + of_choice + likelihood * self._of_sense

    cdef double lifting(self, Rule* rule, Edge* child) noexcept:
        return (
            rule.frequency
            + of_lift(self.weights, rule, child)
            + of_gap(self.weights, rule, FROM, &child.first.before)
            + of_gap(self.weights, rule, TO, &child.last.after)
        )

    cdef double joining(self, Rule* rule, Edge* left, Edge* right) noexcept:
        cdef Role* role = self.resolved(rule.checks, rule, left, right)
        cdef Lexeme* first = left.head.lexeme
        cdef Lexeme* second = right.head.lexeme
        cdef uint64_t key = ((first.number << LEXEME_BITS | second.number) << RULE_BITS | rule.number) << ROLE_BITS
        key |= role.number
        cdef Slot* heads = &self._heads[key * SCATTER >> (64 - MEMORY_BITS)]
        if heads.key != key:
            if rule.head_left != (rule.checks == self.grammar.head):
                heads[0] = Slot(key, self._of_heads(rule, role, first, second))
            else:
                heads[0] = Slot(key, self._of_heads(rule, role, second, first))
        if heads.value == IMPOSSIBLE:
            return IMPOSSIBLE
        cdef double shape = rule.frequency + of_shape(self.weights, rule, left, right)
        cdef double gaps = of_gap(self.weights, rule, FROM, &left.first.before)
        gaps += of_gap(self.weights, rule, AT, &left.last.after)
        if rule.agrees:
            shape += of_agreement(self.weights, rule, left, right)
        return heads.value + shape + gaps

    cdef inline Role* resolved(self, Role* role, Rule* rule, Edge* left, Edge* right) noexcept:
        """The role itself, or the one that the head or the dependent brings."""
        if role == self.grammar.head:
            return left.role if rule.head_left else right.role
        if role == self.grammar.dependent:
            return right.role if rule.head_left else left.role
        return role

    cdef double _of_heads(self, Rule* rule, Role* role, Lexeme* anchor, Lexeme* filler) noexcept:
        cdef double score = 0.0
        cdef Name label = NOTHING
        cdef Case* case
        if role != self.grammar.no_attachment:
            case = self._best_case(role, anchor, filler)
            if not case:
                return IMPOSSIBLE
            label = case.label
            score = self._degree(label, anchor.lineage, filler.lineage) * self._of_pair
            score += of_kinship(self.weights, role, anchor, filler)
            score += self._corrected(label, anchor, filler)
        score += of_sorts(self.weights, rule, role, label, anchor, filler)
        return score + of_anchor(self.weights, rule, role, anchor) + of_filler(self.weights, rule, role, filler)

    cdef Case* _best_case(self, Role* role, Lexeme* anchor, Lexeme* filler) noexcept:
        """Of the cases that fit, what a user has chosen for this pair, or else the first."""
        cdef uint64_t classes = filler.classes | standing(anchor, filler) if role.compares else filler.classes
        cdef Case* best = NULL
        cdef double corrected, most = -INFINITY
        cdef int at
        for at in range(role.case_count):
            if fits(&role.cases[at], anchor.classes, classes):
                if self._corrections is None:
                    return &role.cases[at]
                corrected = self._corrected(role.cases[at].label, anchor, filler)
                if corrected > most:
                    best, most = &role.cases[at], corrected
        return best

    cdef inline double _corrected(self, Name label, Lexeme* anchor, Lexeme* filler) noexcept:
        if self._corrections is None:
            return 0.0
        return self._corrections.at(pair(label, anchor.concept, filler.concept))

    cdef double _degree(self, Name label, Lineage anchor, Lineage filler) noexcept:
        cdef int i = anchor.concepts.size - 1, j = filler.concepts.size - 1
        if i < 0 or j < 0:
            return 0.0
        cdef double total = self._pairs.at(pair(label, anchor.concepts.items[i], filler.concepts.items[j]))
        if total <= 0:
            return 0.0
        cdef double chance = total / max(anchor.counts[i] * filler.counts[j], 1.0)
        cdef double expected, seen, least = INFINITY, ratio = 1.0
        for i in range(anchor.concepts.size):
            for j in range(filler.concepts.size):
                expected = chance * anchor.counts[i] * filler.counts[j]
                if expected >= least:
                    break
                seen = self._pairs.at(pair(label, anchor.concepts.items[i], filler.concepts.items[j]))
                if seen >= ENOUGH or expected >= ENOUGH:
                    least, ratio = expected, (seen + SMOOTHING) / (expected + SMOOTHING)
                    break
        return log(ratio)

    cdef int copy_word(self, Word* word, plain) except -1:
        choice, before, after, value = plain.choice, plain.before, plain.after, plain.token.value
        word.place, word.lexeme = plain.place, self._lexeme(plain.lexeme)
        word.choice, word.category = <void*>choice, self.grammar.category(choice.category)
        word.before = Gap(name(before.left), name(before.right))
        word.after = Gap(name(after.left), name(after.right))
        word.counted = value is not None and value.text != "1"
        return 0

    cdef int _copy_edge(self, Edge* edge, Word* words, plain) except -1:
        edge.rule, edge.role = self.grammar.rule(plain.rule), self.grammar.role(plain.role)
        edge.start, edge.end = plain.start, plain.end
        head, first, last = plain.head, plain.first, plain.last
        edge.head, edge.first, edge.last = words, words + (first is not head), words + 2 * (last is not head)
        if first is not head:
            self.copy_word(edge.first, first)
        if last is not head:
            self.copy_word(edge.last, last)
        return self.copy_word(edge.head, head)

    cdef Lexeme* _lexeme(self, plain) except NULL:
        address = self._lexemes.get(plain.number)
        if address is not None:
            return <Lexeme*><size_t>address
        cdef Lexeme* lexeme = <Lexeme*>self._arena.take(sizeof(Lexeme))
        lexeme.number, lexeme.classes, lexeme.plurality = plain.number, plain.classes, plain.plurality
        lexeme.lemma, lexeme.tag = name(plain.lemma), name(plain.tag)
        lexeme.family, lexeme.concept = name(plain.family), name(plain.concept)
        lexeme.ancestors, lexeme.wholes = names(plain.ancestors, self._arena), names(plain.wholes, self._arena)
        lexeme.lineage = lineage_of(plain.lineage, self._arena)
        self._lexemes[plain.number] = <size_t>lexeme
        return lexeme


cdef inline Name pair(Name label, Name anchor, Name filler) noexcept:
    return cat3(cat3(label, SPACE, anchor), SPACE, filler)


def with_taught(Table pairs not None, associations):
    """The shipped counts of pairs with a library's added, as `Associations._table` has them."""
    cdef dict counts = {}
    cdef Name label, general
    cdef uint64_t key
    for text, taught in associations.taught.items():
        label = name(text)
        for anchor, filler, n in taught:
            kinds = associations.lineage(filler).concepts
            for concept in associations.lineage(anchor).concepts:
                general = name(concept)
                for kind in kinds:
                    key = pair(label, general, name(kind)).hash
                    counts[key] = (counts[key] if key in counts else pairs.at(Name(key, 0))) + n
    return Table(packed_by_key(counts), pairs)
