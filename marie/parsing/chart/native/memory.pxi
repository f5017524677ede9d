# Memory that is taken a piece at a time and freed all at once. Pieces never move.

cdef enum:
    BLOCK = 1 << 15  # bytes


@cython.final
cdef class Arena:
    cdef void** _last  # each block opens with a pointer to the one before it
    cdef char* _next
    cdef size_t _left

    def __dealloc__(self):
        cdef void** block
        while self._last:
            block, self._last = self._last, <void**>self._last[0]
            PyMem_Free(block)

    cdef inline void* take(self, size_t size) except NULL:
        size = (size | 7) + 1
        if size > self._left:
            self._grow(max(size, <size_t>BLOCK))
        self._left -= size
        self._next += size
        return self._next - size

    cdef void* zeros(self, size_t size) except NULL:
        return memset(self.take(size), 0, size)

    cdef int _grow(self, size_t size) except -1:
        cdef void** block = <void**>PyMem_Malloc(size + 8)
        if not block:
            raise MemoryError
        block[0] = self._last
        self._last, self._next, self._left = block, <char*>block + 8, size
        return 0
