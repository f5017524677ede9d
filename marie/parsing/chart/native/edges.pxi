# What the chart holds. Only the edges that a caller sees become Python objects.

from marie.words import word_classes

cdef uint64_t KIND = plain_cases.KIND, PART = plain_cases.PART, WHOLE = plain_cases.WHOLE
cdef int PLURAL = word_classes.PLURAL


cdef struct Names:
    Name* items
    int size


cdef struct Lineage:
    Names concepts
    double* counts


cdef struct Lexeme:
    uint64_t number, classes
    Name lemma, tag, family, concept
    int plurality
    Names ancestors, wholes
    Lineage lineage


cdef struct Gap:
    Name left, right


cdef struct Word:
    int number, place  # among the sentence's senses, and among its words
    Lexeme* lexeme
    Category* category
    void* choice  # only to be compared
    Gap before, after
    bint counted  # it is a number other than 1


cdef struct Edge:
    Rule* rule
    Category* category
    Role* role
    int start, end
    int plurality
    int made  # its place, from 1, among the Python objects
    double score
    Word* head
    Word* first
    Word* last
    Edge* left
    Edge* right


cdef struct Edges:
    Edge** items
    int size, room


cdef inline int append(Edges* edges, Edge* edge, Arena arena) except -1:
    cdef void* larger
    if edges.size == edges.room:
        edges.room = 2 * edges.room + 4
        larger = arena.take(edges.room * sizeof(Edge*))
        if edges.size:
            memcpy(larger, edges.items, edges.size * sizeof(Edge*))
        edges.items = <Edge**>larger
    edges.items[edges.size] = edge
    edges.size += 1
    return 0


cdef int extend(Edges* edges, Edges more, Arena arena) except -1:
    cdef int at
    for at in range(more.size):
        append(edges, more.items[at], arena)
    return 0


cdef inline void remove(Edges* edges, int at) noexcept:
    edges.size -= 1
    memmove(edges.items + at, edges.items + at + 1, (edges.size - at) * sizeof(Edge*))


cdef Names names(texts, Arena arena) except *:
    cdef Names found = Names(<Name*>arena.take(len(texts) * sizeof(Name)), 0)
    for text in texts:
        found.items[found.size] = name(text)
        found.size += 1
    return found


cdef Lineage lineage_of(plain, Arena arena) except *:
    cdef tuple counts = plain.counts
    cdef Lineage found = Lineage(names(plain.concepts, arena), <double*>arena.take(len(counts) * sizeof(double)))
    cdef int at
    for at in range(len(counts)):
        found.counts[at] = counts[at]
    return found


cdef inline bint has(Names among, Name wanted) noexcept:
    cdef int at
    for at in range(among.size):
        if among.items[at].hash == wanted.hash:
            return True
    return False


cdef int shared(Names some, Names others) noexcept:
    cdef int at, count = 0
    for at in range(some.size):
        count += has(others, some.items[at])
    return count


cdef uint64_t standing(Lexeme* one, Lexeme* other) noexcept:
    """The classes that one word has by how it stands to another."""
    cdef uint64_t found = KIND if has(other.ancestors, one.concept) or has(one.ancestors, other.concept) else 0
    if shared(one.wholes, other.ancestors):
        found |= PART
    if shared(other.wholes, one.ancestors):
        found |= WHOLE
    return found
