"""The kernel of runs.py, which describes the format and these functions."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc, PyMem_Realloc
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memchr, memcmp, memcpy, memset

cdef extern from "Python.h":
    int PyByteArray_Resize(object, Py_ssize_t) except -1
    char* PyByteArray_AS_STRING(object)
    const char* PyUnicode_AsUTF8AndSize(object, Py_ssize_t*) except NULL

cdef enum:
    END = 0xFF
    HEAD = 5  # END and the size

cdef struct Cursor:
    const char* term
    Py_ssize_t length
    const char* rows
    Py_ssize_t size
    bint is_bitmap
    const char* end

cdef struct Buffer:
    char* start
    Py_ssize_t used, room

cdef struct Link:  # a posting, in its term's chain
    uint32_t row
    int32_t earlier

cdef struct Term:  # of a run that is being made
    uint64_t hash
    Py_ssize_t at, length  # of its spelling
    int32_t count, latest  # of its postings
    uint32_t row  # the latest's
    const char* text  # set when the spellings no longer move


cdef bint step(Cursor* cursor) except -1:
    """Go to the next entry, if there is one."""
    cdef int32_t size
    cursor.term = cursor.rows + cursor.size
    if cursor.term == cursor.end:
        return False
    cdef const char* stop = <const char*>memchr(cursor.term, END, cursor.end - cursor.term)
    if stop == NULL or cursor.end - stop < HEAD:
        raise ValueError("an entry is cut short")
    memcpy(&size, stop + 1, 4)
    cursor.length, cursor.rows, cursor.is_bitmap = stop - cursor.term, stop + HEAD, size < 0
    cursor.size = -<int64_t>size if size < 0 else size
    if cursor.size > cursor.end - cursor.rows or (size > 0 and size % 4):
        raise ValueError("an entry has the wrong size")
    return True


cdef bint start(Cursor* cursor, bytes run) except -1:
    cursor.rows, cursor.size = run, 0
    cursor.end = cursor.rows + len(run)
    return step(cursor)


cdef inline Py_ssize_t compare(const Cursor* cursor, const char* term, Py_ssize_t length) noexcept:
    return memcmp(cursor.term, term, min(cursor.length, length)) or cursor.length - length


cdef char* grow(bytearray buffer, Py_ssize_t more) except NULL:
    """Add room at the end, and say where."""
    cdef Py_ssize_t used = len(buffer)
    PyByteArray_Resize(buffer, used + more)
    return PyByteArray_AS_STRING(buffer) + used


cdef char* add_entry(bytearray run, const char* term, Py_ssize_t length, int32_t size) except NULL:
    """Say where its rows are to be written."""
    cdef char* at = grow(run, length + HEAD + abs(size))
    memcpy(at, term, length)
    at[length] = <char>END
    memcpy(at + length + 1, &size, 4)
    return at + length + HEAD


def invert(posted):
    cdef Inverter inverter = Inverter()
    for row, bundles in posted:
        for before, middles, after in bundles:
            inverter.post(row, before, middles, after)
    return inverter.run()


@cython.final
cdef class Inverter:
    """Numbers the terms as they come, in a hash table of their spellings, and chains each one's postings."""

    cdef Buffer spellings, terms, links, slots  # a slot holds a term's number, from 1

    def __dealloc__(self):
        PyMem_Free(self.spellings.start)
        PyMem_Free(self.terms.start)
        PyMem_Free(self.links.start)
        PyMem_Free(self.slots.start)

    cdef int post(self, uint32_t row, str before, middles, str after) except -1:
        cdef Py_ssize_t opening, length, closing
        cdef const char* first = PyUnicode_AsUTF8AndSize(before, &opening)
        cdef const char* last = PyUnicode_AsUTF8AndSize(after, &closing)
        cdef Term* term
        for middle in middles:
            text = PyUnicode_AsUTF8AndSize(middle, &length)
            spelling = extend(&self.spellings, opening + length + closing)
            memcpy(spelling, first, opening)
            memcpy(spelling + opening, text, length)
            memcpy(spelling + opening + length, last, closing)
            term = self.term(spelling, opening + length + closing)
            if not (term.count and term.row == row):
                (<Link*>extend(&self.links, sizeof(Link)))[0] = Link(row, term.latest)
                term.count, term.latest, term.row = term.count + 1, self.links.used // sizeof(Link) - 1, row
        return 0

    cdef Term* term(self, const char* spelling, Py_ssize_t length) except NULL:
        """That of the last spelling, which is taken back unless it is new."""
        cdef Py_ssize_t count = self.terms.used // sizeof(Term)
        if 2 * count * <Py_ssize_t>sizeof(int32_t) >= self.slots.used:
            self.rehash(count)
        cdef uint64_t hash = hashed(spelling, length), mask = self.slots.used // sizeof(int32_t) - 1, at = hash & mask
        cdef int32_t* slots = <int32_t*>self.slots.start
        cdef Term* term
        while slots[at]:
            term = <Term*>self.terms.start + slots[at] - 1
            if term.hash == hash and term.length == length and not memcmp(self.spellings.start + term.at, spelling, length):
                self.spellings.used -= length
                return term
            at = (at + 1) & mask
        term = <Term*>extend(&self.terms, sizeof(Term))
        term[0], slots[at] = Term(hash, spelling - self.spellings.start, length, 0, -1, 0, NULL), count + 1
        return term

    cdef int rehash(self, Py_ssize_t count) except -1:
        cdef uint64_t at, size = max(4 * self.slots.used // sizeof(int32_t), 16)
        cdef int32_t number
        self.slots.used = 0
        cdef int32_t* slots = <int32_t*>memset(extend(&self.slots, size * sizeof(int32_t)), 0, size * sizeof(int32_t))
        for number in range(count):
            at = (<Term*>self.terms.start)[number].hash & (size - 1)
            while slots[at]:
                at = (at + 1) & (size - 1)
            slots[at] = number + 1
        return 0

    cdef bytes run(self):
        cdef Py_ssize_t number, count = self.terms.used // sizeof(Term)
        cdef Term* terms = <Term*>self.terms.start
        cdef const Link* links = <Link*>self.links.start
        cdef bytearray run = bytearray()
        cdef int32_t at
        for number in range(count):
            terms[number].text = self.spellings.start + terms[number].at
        if count:
            qsort(terms, count, sizeof(Term), by_spelling)
        for term in terms[:count]:
            rows = add_entry(run, term.text, term.length, 4 * term.count) + 4 * term.count
            at = term.latest
            while at >= 0:
                rows -= 4
                memcpy(rows, &links[at].row, 4)
                at = links[at].earlier
        return bytes(run)


cdef inline char* extend(Buffer* buffer, Py_ssize_t more) except NULL:
    """Add room at the end, and say where."""
    cdef void* moved
    if buffer.used + more >= buffer.room:
        moved = PyMem_Realloc(buffer.start, 2 * (buffer.used + more) + 1)
        if moved == NULL:
            raise MemoryError
        buffer.start, buffer.room = <char*>moved, 2 * (buffer.used + more) + 1
    buffer.used += more
    return buffer.start + buffer.used - more


cdef inline uint64_t hashed(const char* text, Py_ssize_t length) noexcept:
    cdef uint64_t hash = length, piece
    cdef Py_ssize_t at
    for at in range(0, length, 8):
        piece = 0
        if length >= 8:
            memcpy(&piece, text + min(at, length - 8), 8)
        else:
            memcpy(&piece, text, length)
        hash = (hash ^ piece) * 0x9E3779B97F4A7C15ULL
        hash ^= hash >> 32
    return hash


cdef int by_spelling(const void* first, const void* second) noexcept nogil:
    cdef const Term* one = <const Term*>first
    cdef const Term* other = <const Term*>second
    return memcmp(one.text, other.text, min(one.length, other.length)) or (one.length > other.length) - (one.length < other.length)


def merge(runs, uint32_t shift, Py_ssize_t most_rows, pack, Py_ssize_t room):
    cdef list blocks = [], bitmaps = []
    cdef bytearray block = bytearray(), plain = bytearray()
    cdef bytes bitmap
    cdef Cursor least, last
    cdef Py_ssize_t count = 0, number, at, size
    cdef uint32_t row
    cdef const char* rows
    runs = tuple(runs)
    cdef Cursor* cursors = <Cursor*>PyMem_Malloc((len(runs) + 1) * sizeof(Cursor))
    if cursors == NULL:
        raise MemoryError
    try:
        for run in runs:
            count += start(cursors + count, <bytes?>run)
        while count:  # there are too few runs for a heap to pay
            least = cursors[0]
            for number in range(1, count):
                if compare(cursors + number, least.term, least.length) < 0:
                    least = cursors[number]
            PyByteArray_Resize(plain, 0)
            number = 0
            for cursor in cursors[:count]:
                if compare(&cursor, least.term, least.length) == 0:
                    if cursor.is_bitmap:
                        bitmaps.append(cursor.rows[: cursor.size])
                    else:
                        target = grow(plain, cursor.size)
                        for at in range(0, cursor.size, 4):
                            memcpy(&row, cursor.rows + at, 4)
                            row += shift
                            memcpy(target + at, &row, 4)
                    if not step(&cursor):
                        continue
                cursors[number] = cursor
                number += 1
            count = number
            rows, size = PyByteArray_AS_STRING(plain), len(plain)
            if bitmaps or size > 4 * most_rows:
                bitmap = pack(bytes(plain), bitmaps) if size or len(bitmaps) > 1 else bitmaps[0]
                rows, size, bitmaps = bitmap, -len(bitmap), []
            if block and len(block) + least.length + HEAD + abs(size) > room:
                blocks.append((last.term[: last.length], bytes(block)))
                PyByteArray_Resize(block, 0)
            memcpy(add_entry(block, least.term, least.length, size), rows, abs(size))
            last = least
    finally:
        PyMem_Free(cursors)
    if block:
        blocks.append((last.term[: last.length], bytes(block)))
    return blocks


def seek(bytes run not None, bytes term not None):
    cdef Cursor cursor
    cdef bint more = start(&cursor, run)
    while more and compare(&cursor, term, len(term)) < 0:
        more = step(&cursor)
    return cursor.term - <const char*>run


def entries(bytes run not None, bytes low not None, bytes high not None):
    cdef list found = []
    cdef Cursor cursor
    cdef bint more = start(&cursor, run)
    while more and compare(&cursor, high, len(high)) <= 0:
        if compare(&cursor, low, len(low)) >= 0:
            found.append((cursor.term[: cursor.length].decode("utf-8"), cursor.is_bitmap, cursor.rows[: cursor.size]))
        more = step(&cursor)
    return found
