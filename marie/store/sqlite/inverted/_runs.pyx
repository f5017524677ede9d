"""The kernel of runs.py, which describes the format and these functions."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memchr, memcmp, memcpy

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

cdef struct Link:  # a posting, in its term's chain
    uint32_t row
    int32_t earlier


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
    cdef dict numbers = {}
    cdef bytearray chains = bytearray(), heads = bytearray(), run = bytearray()
    cdef Link* head  # of a term: how many postings it has, and the latest
    cdef int32_t count = 0, at
    cdef uint32_t row
    cdef Py_ssize_t length
    for row, terms in posted:
        for term in terms:
            number = numbers.get(term)
            if number is None:
                numbers[term] = number = len(numbers)
                (<Link*>grow(heads, sizeof(Link)))[0] = Link(0, -1)
            head = <Link*>PyByteArray_AS_STRING(heads) + <Py_ssize_t>number
            (<Link*>grow(chains, sizeof(Link)))[0] = Link(row, head.earlier)
            head[0] = Link(head.row + 1, count)
            count += 1
    cdef const Link* links = <Link*>PyByteArray_AS_STRING(chains)
    for term in sorted(numbers):
        head = <Link*>PyByteArray_AS_STRING(heads) + <Py_ssize_t>numbers[term]
        text = PyUnicode_AsUTF8AndSize(term, &length)
        rows = add_entry(run, text, length, 4 * head.row) + 4 * head.row
        at = head.earlier
        while at >= 0:
            rows -= 4
            memcpy(rows, &links[at].row, 4)
            at = links[at].earlier
    return bytes(run)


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
