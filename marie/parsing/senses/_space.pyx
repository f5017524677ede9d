"""The twin of space.py, which documents it."""

cimport cython
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport sqrt
from libc.stdlib cimport abs
from libc.string cimport memset

cdef extern from *:
    """
    #ifdef _MSC_VER
    #define __builtin_prefetch(address)
    #endif
    """
    void prefetch "__builtin_prefetch"(const void*) noexcept

cdef enum:
    LANES = 8  # partial sums, which need not wait for each other
    MOST = 1024  # components
    ONE = 1 << 12

# The two levels that each byte stands for, doubled to be whole.
cdef double[256][2] LEVELS = [[2 * (byte >> 4) - 15, 2 * (byte & 15) - 15] for byte in range(256)]


@cython.final
cdef class Space:
    cdef Py_buffer _codes, _weights
    cdef int _size, _reach
    cdef Py_ssize_t _rows

    def __init__(self, table, int reach):
        if table.size > MOST or table.size % LANES:
            raise ValueError(f"vectors of {table.size} components are too long, or not in eights")
        PyObject_GetBuffer(table.codes, &self._codes, PyBUF_SIMPLE)
        PyObject_GetBuffer(table.weights, &self._weights, PyBUF_SIMPLE)
        self._size, self._rows, self._reach = table.size, len(table.weights), reach

    def __dealloc__(self):
        PyBuffer_Release(&self._codes)
        PyBuffer_Release(&self._weights)

    def word(self, list rows not None, double length):
        cdef double[MOST] mean
        self._mean(mean, rows, [])
        return packed(mean, length, self._size)

    def describe(self, list senses not None, list without not None, list mixture not None, bytes word not None):
        cdef double[MOST] mean, mixed
        cdef const short* own = self._unpacked(word)
        cdef double own_length = 0.0, share
        cdef int at
        for at in range(self._size):
            own_length += <double>own[at] * own[at]
        own_length = max(sqrt(own_length), 1e-9)
        vectors, fits = [], []
        for facets in senses:
            self._fetch(facets)
        for facets in senses:
            memset(mixed, 0, self._size * sizeof(double))
            fits.append(row := [])
            for rows, share in zip(facets, mixture):
                if not self._mean(mean, rows, without):
                    row.append(0.0)
                    continue
                row.append(dot(mean, own, self._size) / own_length)
                for at in range(self._size):
                    mixed[at] += share * mean[at]
            vectors.append(packed(mixed, 1.0, self._size))
        return b"".join(vectors), fits

    def fits(self, list lemmas not None, list words not None, list places not None, list senses not None):
        cdef double[MOST] around
        cdef const short* vector
        cdef int place, other, size = self._size, count = min(len(lemmas), len(words))
        cdef bytes own
        found = []
        for place, own in zip(places, senses):
            if not 0 <= place < count:
                raise IndexError(f"there is no word {place}")
            memset(around, 0, size * sizeof(double))
            for other in range(max(place - self._reach, 0), min(place + self._reach + 1, count)):
                if <str?>lemmas[other] != <str?>lemmas[place]:
                    add(around, 1 / sqrt(abs(other - place)), self._unpacked(words[other]), size)
            make_unit(around, size)
            vector = <const short*><const char*>own
            found.append([dot(around, vector + other * size, size) / ONE for other in range(len(own) // (2 * size))])
        return found

    cdef int _fetch(self, list facets) except -1:
        """Ask for all the rows at once, since each is a miss of the processor's cache."""
        cdef Py_ssize_t row, at, half = self._size // 2
        for rows in facets:
            for row in <list?>rows:
                for at in range(0, half if 0 <= row < self._rows else 0, 64):
                    prefetch(<const char*>self._codes.buf + row * half + at)
        return 0

    cdef int _mean(self, double* mean, list rows, list without) except -1:
        """Gives the number of rows that count."""
        cdef int half = self._size // 2, count = 0, at, squares
        cdef const unsigned char* codes
        cdef Py_ssize_t row
        cdef double share
        cdef short high, low
        memset(mean, 0, self._size * sizeof(double))
        for number in rows:
            if number in without:
                continue
            row, count, squares = number, count + 1, 0
            if not 0 <= row < self._rows:
                raise IndexError(f"there is no row {row}")
            codes = <const unsigned char*>self._codes.buf + row * half
            for at in range(half):
                high, low = 2 * (codes[at] >> 4) - 15, 2 * (codes[at] & 15) - 15
                squares += <short>(high * high + low * low)
            share = (<const float*>self._weights.buf)[row] / sqrt(squares)
            add_levels(mean, share, codes, half)
        if count:
            make_unit(mean, self._size)
        return count

    cdef inline const short* _unpacked(self, bytes vector) except NULL:
        if len(vector) != 2 * self._size:
            raise ValueError("this is no vector")
        return <const short*><const char*>vector


cdef void add_levels(double* total, double share, const unsigned char* codes, int count) noexcept:
    cdef double high, low
    cdef int at
    for at in range(count):
        high, low = LEVELS[codes[at]][0], LEVELS[codes[at]][1]
        total[2 * at] += share * high
        total[2 * at + 1] += share * low


cdef void add(double* total, double share, const short* vector, int size) noexcept:
    cdef int at
    for at in range(size):
        total[at] += share * vector[at]


ctypedef fused Component:
    short
    double


cdef double dot(const double* one, const Component* other, int size) noexcept:
    cdef double[LANES] sums
    cdef int at, lane
    memset(sums, 0, sizeof(sums))
    for at in range(size // LANES):
        for lane in range(LANES):
            sums[lane] += one[at * LANES + lane] * other[at * LANES + lane]
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]))


cdef void make_unit(double* vector, int size) noexcept:
    cdef double scale = 1 / max(sqrt(dot(vector, vector, size)), 1e-9)
    cdef int at
    for at in range(size):
        vector[at] *= scale


cdef bytes packed(const double* vector, double scale, int size):
    cdef short[MOST] fixed
    cdef int at
    for at in range(size):
        fixed[at] = <short>min(max(vector[at] * scale * ONE, -0x7FFF), 0x7FFF)
    return (<char*>fixed)[: size * sizeof(short)]
