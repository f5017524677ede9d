# Features as integers. A name is known by its polynomial hash, and the hash of two names joined follows
# from theirs in two multiplications. So "np -> det *ng | DT + NN" is looked up without being spelled.

cdef uint64_t BASE = 0x100000001B3
cdef uint64_t SCATTER = 0x9E3779B97F4A7C15


cdef struct Name:
    uint64_t hash
    uint64_t scale  # the base, to the power of the name's length


cdef Name name(str text) noexcept:
    cdef Name found = Name(0, 1)
    cdef Py_UCS4 letter
    for letter in text:
        found = Name(found.hash * BASE + <uint64_t>letter, found.scale * BASE)
    return found


cdef inline Name cat(Name a, Name b) noexcept:
    return Name(a.hash * b.scale + b.hash, a.scale * b.scale)


cdef inline Name cat3(Name a, Name b, Name c) noexcept:
    return cat(cat(a, b), c)


cdef struct Slot:
    uint64_t key  # 0 if free
    double value


cdef inline Slot* slot_for(Slot* slots, uint64_t size, uint64_t key) noexcept:
    """The slot that has the key, or the free one that would."""
    cdef uint64_t at = (key * SCATTER >> 32) * size >> 32
    while slots[at].key != key and slots[at].key:
        at = at + 1 if at + 1 < size else 0
    return &slots[at]


def packed(dict numbers):
    """The bytes of a Table of these numbers."""
    cdef uint64_t key, size = 2 * len(numbers) + 1
    cdef bytearray packing = bytearray(size * sizeof(Slot))
    cdef Slot* slots = <Slot*><char*>packing
    for text, value in numbers.items():
        key = name(text).hash
        if slot_for(slots, size, key).key or not key:
            raise ValueError(f"{text!r} has the hash of another name")
        slot_for(slots, size, key)[0] = Slot(key, value)
    return bytes(packing)


@cython.final
cdef class Table:
    """Numbers by name, read where they lie. Those that it lacks are looked for in the table `below`."""

    cdef Py_buffer _content
    cdef Slot* _slots
    cdef uint64_t _size
    cdef Table _below

    def __init__(self, content, Table below=None):
        PyObject_GetBuffer(content, &self._content, PyBUF_SIMPLE)
        if self._content.len % (2 * sizeof(Slot)) != sizeof(Slot):
            raise ValueError("the table is not whole")
        self._slots, self._size, self._below = <Slot*>self._content.buf, self._content.len // sizeof(Slot), below

    def __dealloc__(self):
        PyBuffer_Release(&self._content)

    def get(self, str text not None, double default):
        cdef Slot* slot = self.find(name(text))
        return slot.value if slot.key else default

    def total(self, list names not None):
        """The sum of the numbers that it has for some names."""
        cdef double total = 0.0
        for text in names:
            total += self.at(name(<str?>text))
        return total

    cdef inline Slot* find(self, Name wanted) noexcept:
        cdef Slot* slot = slot_for(self._slots, self._size, wanted.hash)
        return slot if slot.key or self._below is None else self._below.find(wanted)

    cdef inline double at(self, Name wanted) noexcept:
        """The number, or 0."""
        return self.find(wanted).value
