# cython: auto_pickle=False
"""Walks the programs of programs.py over one caption's links. A set of entities is a mask of 64 bits."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memset

ctypedef unsigned long long Mask

cdef extern from *:
    """
    #ifdef _MSC_VER
    static int lowest(unsigned long long mask) { int bit = 0; while (!(mask >> bit & 1)) bit++; return bit; }
    #else
    #define lowest __builtin_ctzll
    #endif
    """
    int lowest(Mask mask) noexcept

cdef enum:
    NODES = 64
    REMEMBERED = 192  # rules; any later ones are walked again each time
cdef enum:
    ONCE, OPTIONAL, ANY_TIMES, SOME_TIMES, GUARD, UNLESS
cdef enum:
    FORWARD, BACKWARD, RULE, STAY
cdef enum:
    ANYWHERE, SETTING

cdef struct Link:
    int label
    Mask ends[2]

# Where each rule leads from each entity. It lasts for one call, during which no other thread can run.
cdef Mask reached[REMEMBERED][NODES]
cdef char walked[REMEMBERED]


@cython.final
@cython.no_gc
cdef class Walker:
    cdef object program
    cdef dict starts
    cdef bytearray source
    cdef const int* code
    cdef list memberships  # keeps the bytes of `classes` alive
    cdef const char* classes[NODES]
    cdef Link* links
    cdef int link_count, end  # `end` is after the last entity
    cdef Mask entities, settings, labels  # a label's bit is its number's remainder

    def __cinit__(self, program, dict pairs, dict traits, settings):
        cdef int entity, label, source, target, size = 0
        cdef bytes flags
        self.program, self.starts, self.source, self.memberships = program, program.starts, program.code, []
        memberships, labels = program.memberships, program.labels
        for entity, own in traits.items():
            flags = memberships(own)
            self.memberships.append(flags)
            self.entities |= bit(entity)
            self.classes[entity] = flags
            self.end = max(self.end, entity + 1)
        for entity in settings:
            self.settings |= bit(entity)
        for each in pairs.values():
            size += len(each)
        self.links = <Link*>PyMem_Malloc(sizeof(Link) * size)
        if self.links is NULL:
            raise MemoryError
        for name, each in pairs.items():
            label = labels[name]
            self.labels |= <Mask>1 << (label % NODES)
            for source, target in each:
                self.links[self.link_count].label = label
                self.links[self.link_count].ends[0] = bit(source) & self.entities
                self.links[self.link_count].ends[1] = bit(target) & self.entities
                self.link_count += 1

    def __dealloc__(self):
        PyMem_Free(self.links)

    def leads(self, str name, int source, int target):
        cdef int start = self.start(name)
        cdef Mask nodes = bit(source) & self.entities, goal = bit(target)
        self.begin()
        return self.paths(start, nodes) & goal != 0

    def related(self, list wanted):
        cdef int number, source, start
        cdef Mask found
        cdef Mask* row
        cdef list starts = [], related = []
        for number in range(len(wanted)):  # each rule, and after it those to leave out
            for name in <tuple?>wanted[number]:
                starts.append(self.start(name))
            starts.append(-1)
        cdef Mask* rows = <Mask*>PyMem_Malloc(sizeof(Mask) * self.end * len(wanted))
        if rows is NULL:
            raise MemoryError
        self.begin()
        row, number = rows, 0
        for start in starts:  # nothing is allocated here, so no collector can let another thread in
            if start < 0:
                row, number = row + self.end, 0
                continue
            for source in range(self.end):
                found = self.rule(start, self.entities & (<Mask>1 << source))
                if number == 0:
                    row[source] = found & ~(<Mask>self.code[start + 1] << source)
                else:
                    row[source] &= ~found
            number += 1
        try:
            for number in range(len(wanted)):
                for source in range(self.end):
                    found = rows[number * self.end + source]
                    while found:
                        related.append((number * NODES + source) * NODES + lowest(found))
                        found &= found - 1
            return related
        finally:
            PyMem_Free(rows)

    cdef int start(self, name) except -1:
        start = self.starts.get(name)
        return self.program.start(name) if start is None else start

    cdef void begin(self) noexcept:
        self.code = <const int*><char*>self.source  # it moves as rules are added
        memset(walked, 0, sizeof(walked))

    cdef inline Mask rule(self, int start, Mask nodes) noexcept:
        cdef int number = self.code[start], node
        cdef Mask found = 0
        if number >= REMEMBERED:
            return self.paths(start, nodes)
        if not walked[number]:
            self.remember(start)
        while nodes:
            node = lowest(nodes)
            found, nodes = found | reached[number][node], nodes & (nodes - 1)
        return found

    cdef void remember(self, int start) noexcept:
        """Most paths lead nowhere from any entity, which one walk from all of them shows."""
        cdef const int* path = self.code + start + 3
        cdef int number = self.code[start]
        cdef Mask left
        memset(reached[number], 0, sizeof(Mask) * self.end)
        for _ in range(self.code[start + 2]):
            left = self.entities if self.path(path, self.entities) else 0
            while left:
                reached[number][lowest(left)] |= self.path(path, left & -left)
                left &= left - 1
            path += 1 + path[0]
        walked[number] = True

    cdef Mask paths(self, int start, Mask nodes) noexcept:
        cdef const int* path = self.code + start + 3
        cdef Mask found = 0
        for _ in range(self.code[start + 2]):
            found, path = found | self.path(path, nodes), path + 1 + path[0]
        return found

    cdef inline Mask path(self, const int* path, Mask nodes) noexcept:
        cdef const int* step = path + 1
        while nodes and step <= path + path[0]:
            nodes, step = self.step(step, nodes), step + 2 + step[1]
        return nodes

    cdef Mask step(self, const int* step, Mask nodes) noexcept:
        cdef Mask found, fresh
        if step[0] >= GUARD:
            found = self.members(step, nodes)
            return found if step[0] == GUARD else nodes & ~found
        found = fresh = self.moves(step, nodes)
        while fresh and step[0] >= ANY_TIMES:
            fresh = self.moves(step, fresh) & ~found
            found |= fresh
        return found | nodes if step[0] == OPTIONAL or step[0] == ANY_TIMES else found

    cdef Mask members(self, const int* step, Mask nodes) noexcept:
        cdef int node, number
        cdef Mask found = 0
        while nodes:
            node, nodes = lowest(nodes), nodes & (nodes - 1)
            for number in range(step[1]):
                found |= <Mask>self.classes[node][step[2 + number]] << node
        return found

    cdef Mask moves(self, const int* step, Mask nodes) noexcept:
        cdef int number, kind, argument, link
        cdef Mask found = 0
        for number in range(step[1]):
            kind, argument = step[2 + number] & 3, step[2 + number] >> 2
            if kind == STAY:
                found |= nodes
            elif kind == RULE:
                found |= self.rule(argument, nodes)
            elif argument == ANYWHERE:
                found |= self.entities
            elif argument == SETTING:
                found |= self.settings if kind == FORWARD else 0
            elif self.labels >> (argument & (NODES - 1)) & 1:
                for link in range(self.link_count):
                    if self.links[link].label == argument and self.links[link].ends[kind] & nodes:
                        found |= self.links[link].ends[1 - kind]
        return found


cdef inline Mask bit(int entity) except 0:
    if not 0 <= entity < NODES:
        raise IndexError(entity)
    return <Mask>1 << entity
