# The bottom-up chart of marie.parsing.chart.chart.

from marie.parsing.chart import chart as plain_chart
from marie.parsing.chart.edges import Edge as PlainEdge

cdef int RIVALS = plain_chart.RIVALS, CELL = plain_chart.CELL


cdef struct Place:
    Word* words
    int size
    Category* certain  # null unless all its senses are of one category
    bint cuts, walls, no_walls  # it may be of a category that is so declared


cdef class Cells:
    cdef readonly list words
    cdef readonly int size, width
    cdef Scorer _scorer
    cdef Grammar _grammar
    cdef Arena _arena
    cdef object _guide
    cdef list _senses, _made  # the Python words, and the Python edges so far
    cdef Place* _places
    cdef Edges* _cells  # by start, then by width less one
    cdef Edges _agenda
    cdef int _budget
    cdef double _beam

    def __init__(self, Scorer scorer not None, list words not None, int width, double beam, guide):
        self.words, self.size, self.width, self._beam = words, len(words), width, beam
        self._scorer, self._grammar, self._guide = scorer, scorer.grammar, guide
        self._arena, self._senses, self._made = Arena(), [], []
        self._budget = plain_chart.EDGES_PER_WORD * self.size
        self._places = <Place*>self._arena.zeros(self.size * sizeof(Place))
        self._cells = <Edges*>self._arena.zeros(self.size * width * sizeof(Edges))
        cdef int start
        for start in range(self.size):
            self._copy_place(&self._places[start], words[start])

    def cell(self, int start, int end):
        if not 0 <= start < end <= self.size:
            raise IndexError(f"the chart has no span from {start} to {end}")
        return self._listed(self._cell(start, end))

    def edges(self):
        return [edge for at in range(self.size * self.width) for edge in self._listed(self._cells[at])]

    cdef int _fill_all(self, int* limits) except -1:
        cdef int start, span
        for start in range(self.size):
            self._enter_words(start)
        for span in range(2, self.width + 1):
            for start in range(self.size - span + 1):
                if start + span <= limits[start] and self._budget > 0:
                    self._fill(start, start + span)
        return 0

    cdef inline Edges _cell(self, int start, int end) noexcept:
        return self._cells[start * self.width + end - start - 1] if end - start <= self.width else Edges(NULL, 0, 0)

    cdef inline double _gain(self, Rule* rule, Edge* left, Edge* right) except? -1:
        cdef double gain = self._scorer.joining(rule, left, right)
        return gain if self._guide is None or gain == IMPOSSIBLE else gain + self._guided(rule, left, right)

    cdef double _guided(self, Rule* rule, Edge* left, Edge* right) except? -1:
        role = self._grammar.plain_roles[self._scorer.resolved(rule.checks, rule, left, right).number]
        return self._guide.join(self._grammar.plain_rules[rule.number], role, self._plain(left), self._plain(right))

    cdef Edge* _sentence(self, Edges phrases) except? NULL:
        cdef Edge* best = NULL
        cdef Edge* whole
        cdef Edge* phrase
        cdef Rule* rule
        for phrase in phrases.items[: phrases.size]:
            whole = phrase if phrase.category == self._grammar.caption else NULL
            rule = phrase.category.unary
            while rule:
                if rule.parent == self._grammar.caption:
                    whole = self._lifted(rule, phrase, phrase.score + self._scorer.lifting(rule, phrase))
                rule = rule.next
            if whole and (not best or whole.score > best.score):
                best = whole
        return best

    cdef int _join_all(self, Edges* cell, Edges lefts, Edges rights) except -1:
        cdef Edge* left
        cdef Edge* right
        cdef Rule* rule
        for left in lefts.items[: lefts.size]:
            for right in rights.items[: rights.size]:
                rule = left.category.binary[right.category.number]
                while rule:
                    self._combine(cell, rule, left, right)
                    rule = rule.next
        return 0

    cdef int _close(self, Edges* cell) except -1:
        self._generalise(cell)
        cdef double floor = best_score(cell) - self._beam
        while cell.size > CELL or (cell.size and cell.items[worst(cell)].score < floor):
            remove(cell, worst(cell))
        return 0

    cdef int _enter_words(self, int start) except -1:
        cdef Edges* cell = &self._cells[start * self.width]
        cdef Word* word
        cdef double score
        cdef int at
        for at in range(self._places[start].size):
            word = &self._places[start].words[at]
            plain = self._senses[word.number]
            score = self._scorer.entering(word, plain)
            if self._guide is not None:
                score += <double>self._guide.word(plain)
            append(cell, self._edge(word.category.lexical, word, self._grammar.role(plain.choice.role), score), self._arena)
        return self._generalise(cell)

    cdef int _fill(self, int start, int end) except -1:
        cdef Edges* cell = &self._cells[start * self.width + end - start - 1]
        cdef int middle
        for middle in range(start + 1, end):
            self._join_all(cell, self._cell(start, middle), self._cell(middle, end))
        return self._close(cell)

    cdef inline int _combine(self, Edges* cell, Rule* rule, Edge* left, Edge* right) except -1:
        if not self._suits(rule.parent, left.start, right.end):
            return 0
        self._budget -= 1
        cdef double gain = self._gain(rule, left, right), score = left.score + right.score + gain
        cdef Word* head = left.head if rule.head_left else right.head
        cdef Role* role = self._scorer.resolved(rule.gives, rule, left, right)
        if gain > IMPOSSIBLE / 2 and make_room(cell, rule.parent, head, role, score):
            append(cell, self._joined(rule, left, right, score), self._arena)
        return 0

    cdef int _generalise(self, Edges* cell) except -1:
        cdef Edge* child
        cdef Rule* rule
        cdef Role* role
        cdef double score
        extend(&self._agenda, cell[0], self._arena)
        while self._agenda.size:
            self._agenda.size -= 1
            child = self._agenda.items[self._agenda.size]
            rule = child.category.unary
            while rule:
                if rule.parent != self._grammar.caption and self._suits(rule.parent, child.start, child.end):
                    score = child.score + self._scorer.lifting(rule, child)
                    role = child.role if rule.gives == self._grammar.head else rule.gives
                    if make_room(cell, rule.parent, child.head, role, score):
                        append(cell, self._lifted(rule, child, score), self._arena)
                        append(&self._agenda, cell.items[cell.size - 1], self._arena)
                rule = rule.next
        return 0

    cdef inline bint _suits(self, Category* category, int start, int end) noexcept:
        if not category.choosy:
            return True
        if category.starts_with and not may_be(&self._places[start], category.starts_with):
            return False
        if start > 0 and is_certainly(&self._places[start - 1], category.never_after):
            return False
        return end == self.size or not is_certainly(&self._places[end], category.never_before)

    # Edges

    cdef inline Edge* _edge(self, Rule* rule, Word* head, Role* role, double score) except NULL:
        """That of a word, until it is given children."""
        cdef Edge* edge = <Edge*>self._arena.take(sizeof(Edge))
        edge.rule, edge.category, edge.role, edge.score = rule, rule.parent, role, score
        edge.start, edge.end, edge.plurality, edge.made = head.place, head.place + 1, head.lexeme.plurality, 0
        edge.head = edge.first = edge.last = head
        edge.left = edge.right = NULL
        return edge

    cdef Edge* _lifted(self, Rule* rule, Edge* child, double score) except NULL:
        cdef Role* role = child.role if rule.gives == self._grammar.head else rule.gives
        return adopt(self._edge(rule, child.head, role, score), child, NULL)

    cdef Edge* _joined(self, Rule* rule, Edge* left, Edge* right, double score) except NULL:
        cdef Role* role = self._scorer.resolved(rule.gives, rule, left, right)
        return adopt(self._edge(rule, left.head if rule.head_left else right.head, role, score), left, right)

    # To and from Python

    cdef int _copy_place(self, Place* place, list senses) except -1:
        cdef Word* word
        place.words = <Word*>self._arena.take(len(senses) * sizeof(Word))
        for plain in senses:
            word = &place.words[place.size]
            word.number = len(self._senses)
            self._scorer.copy_word(word, plain)
            self._senses.append(plain)
            place.certain = word.category if not place.size or place.certain == word.category else NULL
            place.cuts |= word.category.cuts
            place.walls |= word.category.walls
            place.no_walls |= word.category.no_walls
            place.size += 1
        return 0

    cdef object _plain(self, Edge* edge):
        if not edge:
            return None
        if not edge.made:
            rule, role = self._grammar.plain_rules[edge.rule.number], self._grammar.plain_roles[edge.role.number]
            head, left, right = self._senses[edge.head.number], self._plain(edge.left), self._plain(edge.right)
            self._made.append(PlainEdge(rule, edge.start, edge.end, head, role, edge.score, left, right))
            edge.made = len(self._made)
        return self._made[edge.made - 1]

    cdef list _listed(self, Edges edges):
        return [self._plain(edges.items[at]) for at in range(edges.size)]


cdef inline Edge* adopt(Edge* edge, Edge* left, Edge* right) noexcept:
    cdef Edge* last = right if right else left
    edge.left, edge.right = left, right
    edge.start, edge.first, edge.end, edge.last = left.start, left.first, last.end, last.last
    edge.plurality = left.plurality if edge.rule.head_left else right.plurality
    if edge.rule.conjoins or edge.rule.apposes:
        edge.plurality = PLURAL if edge.rule.conjoins else 0
    return edge


cdef bint make_room(Edges* cell, Category* category, Word* head, Role* role, double score) noexcept:
    cdef int at, rivals = 0, weakest = -1
    cdef Edge* edge
    for at in range(cell.size):
        edge = cell.items[at]
        if edge.category == category:
            if edge.head == head and edge.role == role:
                rivals, weakest = RIVALS, at
                break
            rivals += 1
            if weakest < 0 or edge.score < cell.items[weakest].score:
                weakest = at
    if rivals < RIVALS:
        return True
    if score <= cell.items[weakest].score:
        return False
    remove(cell, weakest)
    return True


cdef double best_score(Edges* cell) noexcept:
    cdef double best = -INFINITY
    cdef int at
    for at in range(cell.size):
        best = max(best, cell.items[at].score)
    return best


cdef int worst(Edges* cell) noexcept:
    cdef int at, found = 0
    for at in range(1, cell.size):
        if cell.items[at].score < cell.items[found].score:
            found = at
    return found


cdef inline bint may_be(Place* place, char* categories) noexcept:
    cdef int at
    for at in range(place.size):
        if categories[place.words[at].category.number]:
            return True
    return False


cdef inline bint is_certainly(Place* place, char* categories) noexcept:
    return place.certain != NULL and categories[place.certain.number]
