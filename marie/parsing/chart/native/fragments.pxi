# Long sentences, a fragment at a time, as in marie.parsing.chart.fragments.

from marie.parsing.chart import fragments as plain_fragments

cdef int WIDTH = plain_fragments.WIDTH, OPEN_TREES = plain_fragments.OPEN_TREES, REACH = plain_fragments.REACH


cdef struct Composition:
    Edges* frontier
    int depth
    Rule* rule
    Edge* fragment
    Category* category  # of the whole
    double added, score
    Composition* next


cdef struct Cut:
    int place
    Edges* frontiers  # of the trees that end there and are still open
    int size
    Cut* next


@cython.final
cdef class FragmentChart(Cells):
    def __init__(self, scorer, words, beam, guide):
        super().__init__(scorer, words, WIDTH, beam, guide)
        self._fill_all(self._limits())

    def spanning(self):
        if self.size <= self.width:
            return self._plain(self._sentence(self._cell(0, self.size)))
        cdef Edge* tree = self._sentence(self._complete(self._compose(0, NULL)))
        return self._plain(tree if tree else self._sentence(self._nest()))

    def sentences(self):
        cdef int start, end, composing = 0 if self.width < self.size else self.size
        cdef Edges trees, rivals
        found = []
        for start in range(self.size):
            trees = Edges(NULL, 0, 0)
            if start == composing:
                trees = self._compose(start, NULL)
                composing = trees.items[0].end if trees.size else start + 1
            for end in range(start + 1, self.size + 1):
                rivals = Edges(NULL, 0, 0)
                extend(&rivals, self._cell(start, end), self._arena)
                if trees.size and end == composing:
                    extend(&rivals, trees, self._arena)
                if (best := self._plain(self._sentence(rivals))) is not None:
                    found.append(best)
        return found

    cdef int* _limits(self) except NULL:
        cdef int* limits = <int*>self._arena.take(self.size * sizeof(int))
        cdef int place, farthest, start = 0, end = 0
        while start < self.size:
            end = farthest = self._next_cut(start) if self.size > WIDTH else self.size
            while farthest < self.size and not self._is_wall(farthest) and self._next_cut(farthest) <= start + WIDTH:
                farthest = self._next_cut(farthest)
            for place in range(start, end):
                limits[place] = farthest
            start = end
        return limits

    cdef inline int _next_cut(self, int place) noexcept:
        place += 1
        while place < self.size and not self._places[place].cuts:
            place += 1
        return place

    cdef inline bint _is_wall(self, int cut) noexcept:
        return self._places[cut].walls and not self._places[cut - 1].no_walls

    cdef Edges _compose(self, int start, Edges* tails) except *:
        cdef Cut* cuts = NULL
        cdef Cut** after_last = &cuts
        cdef Edges found, trees = Edges(NULL, 0, 0)
        cdef Composition* best
        cdef int end = start
        while end < self.size:
            end = self._next_cut(end)
            found = Edges(NULL, 0, 0)
            extend(&found, self._cell(start, end), self._arena)
            best = self._compositions(cuts, end, tails if end == self.size else NULL)
            while best:
                append(&found, self._build(best), self._arena)
                best = best.next
            if found.size:
                trees = best_first(found)
                after_last[0] = self._cut(end, trees)
                after_last = &after_last[0].next
        return trees

    cdef Composition* _compositions(self, Cut* cut, int end, Edges* tails) except? NULL:
        """The best ways to reach `end` with one more fragment, from any of the cuts."""
        cdef Composition* best = NULL
        cdef Edges fragments
        cdef Edge* fragment
        cdef int at
        while cut:
            fragments = tails[cut.place] if tails else self._cell(cut.place, end)
            for fragment in fragments.items[: fragments.size]:
                for at in range(cut.size):
                    self._attach(&cut.frontiers[at], fragment, &best)
            cut = cut.next
        return best

    cdef Cut* _cut(self, int place, Edges trees) except NULL:
        cdef Cut* cut = <Cut*>self._arena.take(sizeof(Cut))
        cut[0] = Cut(place, <Edges*>self._arena.zeros(OPEN_TREES * sizeof(Edges)), 0, NULL)
        cdef Edge* tree
        for tree in trees.items[: trees.size]:
            if tree.category.opens and cut.size < OPEN_TREES:
                while tree:
                    append(&cut.frontiers[cut.size], tree, self._arena)
                    tree = tree.right if tree.right else tree.left
                cut.size += 1
        return cut

    cdef Edges _nest(self) except *:
        cdef Edges* tails = <Edges*>self._arena.zeros(self.size * sizeof(Edges))
        cdef int start, middle
        for start in range(self.size - 1, -1, -1):
            if self._cell(start, self.size).size:
                tails[start] = self._cell(start, self.size)
                continue
            if start == 0 or self._places[start - 1].cuts:
                tails[start] = self._complete(self._compose(start, tails if start < self.size - 1 else NULL))
            for middle in range(start + 1, min(start + self.width + 1, self.size)):
                self._join_all(&tails[start], self._cell(start, middle), tails[middle])
            self._close(&tails[start])
        return tails[0]

    cdef inline Edges _complete(self, Edges trees) noexcept:
        return trees if trees.size and trees.items[0].end == self.size else Edges(NULL, 0, 0)

    cdef int _attach(self, Edges* frontier, Edge* fragment, Composition** best) except -1:
        cdef Edge* top = frontier.items[0]
        cdef Edge* host
        cdef Rule* rule
        cdef double gain, added
        cdef int depth
        for depth in range(frontier.size):
            if 2 < depth < frontier.size - REACH:
                continue
            host = frontier.items[depth]
            rule = host.category.binary[fragment.category.number]
            while rule:
                if depth == 0 or (rule.parent == host.category and rule.head_left):
                    gain = self._gain(rule, host, fragment)
                    if gain > IMPOSSIBLE / 2:
                        added = fragment.score + gain
                        category = top.category if depth else rule.parent
                        self._keep(best, Composition(frontier, depth, rule, fragment, category, added, top.score + added, NULL))
                rule = rule.next
        return 0

    cdef int _keep(self, Composition** best, Composition new) except -1:
        cdef Composition* old
        while best[0]:
            old = best[0]
            if old.category == new.category and old.fragment.head.choice == new.fragment.head.choice:
                if new.score > old.score:
                    new.next = old.next
                    old[0] = new
                return 0
            best = &old.next
        best[0] = <Composition*>self._arena.take(sizeof(Composition))
        best[0][0] = new
        return 0

    cdef Edge* _build(self, Composition* composition) except NULL:
        cdef Edge* above = composition.frontier.items[composition.depth]
        cdef Edge* tree = self._joined(composition.rule, above, composition.fragment, above.score + composition.added)
        cdef int depth
        for depth in range(composition.depth - 1, -1, -1):
            above = composition.frontier.items[depth]
            if above.right:
                tree = self._joined(above.rule, above.left, tree, above.score + composition.added)
            else:
                tree = self._lifted(above.rule, tree, above.score + composition.added)
        return tree


cdef Edges best_first(Edges edges) noexcept:
    """Sort them in place, keeping the order of equals."""
    cdef int done, at
    for done in range(1, edges.size):
        at = done
        while at and edges.items[at - 1].score < edges.items[at].score:
            edges.items[at - 1], edges.items[at] = edges.items[at], edges.items[at - 1]
            at -= 1
    return edges
