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


# A table is a perfect hash (Belazzougui, Botelho and Dietzfelbinger, 2009). Each name falls in a small bucket,
# whose seed sends its names to slots of their own. So a look-up reads one slot, and has no loop to mispredict.
#
#     slots | a seed for every BUCKET of them

cdef struct Slot:
    uint64_t key  # 0 if free
    double value

cdef enum:
    BUCKET = 4


cdef inline uint64_t bucket_of(uint64_t key, uint64_t buckets) noexcept:
    return (key * SCATTER >> 32) * buckets >> 32


cdef inline uint64_t slot_of(uint64_t key, uint64_t seed, uint64_t buckets) noexcept:
    cdef uint64_t mixed = (key + seed * SCATTER) * 0xD6E8FEB86659FD93ULL
    return ((mixed ^ mixed >> 32) * SCATTER >> 32) * buckets * BUCKET >> 32


def packed(dict numbers):
    """The bytes of a Table of these numbers."""
    cdef uint64_t key, buckets = len(numbers) * 5 // (4 * BUCKET) + 1
    cdef bytearray packing = bytearray(buckets * (BUCKET * sizeof(Slot) + sizeof(uint16_t)))
    cdef Slot* slots = <Slot*><char*>packing
    cdef uint16_t* seeds = <uint16_t*>(slots + buckets * BUCKET)
    cdef list members = [{} for _ in range(buckets)]
    for text, value in numbers.items():
        key = name(text).hash
        if key in members[bucket_of(key, buckets)] or not key:
            raise ValueError(f"{text!r} has the hash of another name")
        members[bucket_of(key, buckets)][key] = value
    for bucket in sorted(filter(None, members), key=len, reverse=True):  # the hardest to place go first
        seeds[bucket_of(next(iter(bucket)), buckets)] = placed(bucket, slots, buckets)
    return bytes(packing)


cdef int placed(dict bucket, Slot* slots, uint64_t buckets) except -1:
    """The first seed that sends a bucket's keys to free slots, which they then hold."""
    cdef uint64_t key
    cdef int seed
    for seed in range(1 << 16):
        for key, value in bucket.items():
            if slots[slot_of(key, seed, buckets)].key:
                break
            slots[slot_of(key, seed, buckets)] = Slot(key, value)
        else:
            return seed
        for key in bucket:
            if slots[slot_of(key, seed, buckets)].key == key:
                slots[slot_of(key, seed, buckets)] = Slot(0, 0.0)
    raise ValueError("no seed parts the names of a bucket")


@cython.final
cdef class Table:
    """Numbers by name, read where they lie. Those that it lacks are looked for in the table `below`."""

    cdef Py_buffer _content
    cdef Slot* _slots
    cdef uint16_t* _seeds
    cdef uint64_t _buckets
    cdef Table _below

    def __init__(self, content, Table below=None):
        PyObject_GetBuffer(content, &self._content, PyBUF_SIMPLE)
        self._buckets, rest = divmod(self._content.len, BUCKET * sizeof(Slot) + sizeof(uint16_t))
        if rest or not self._buckets:
            raise ValueError("the table is not whole")
        self._slots, self._below = <Slot*>self._content.buf, below
        self._seeds = <uint16_t*>(self._slots + self._buckets * BUCKET)

    def __dealloc__(self):
        PyBuffer_Release(&self._content)

    def get(self, str text not None, double default):
        cdef uint64_t key = name(text).hash
        cdef Slot* slot = self.find(key)
        return slot.value if key and slot.key == key else default

    def total(self, list names not None):
        """The sum of the numbers that it has for some names."""
        cdef double total = 0.0
        for text in names:
            total += self.at(name(<str?>text))
        return total

    cdef inline Slot* find(self, uint64_t key) noexcept:
        """The one slot that could have the key."""
        cdef Slot* slot = self._slots + slot_of(key, self._seeds[bucket_of(key, self._buckets)], self._buckets)
        return slot if self._below is None or slot.key == key else self._below.find(key)

    cdef inline double at(self, Name wanted) noexcept:
        """The number, or 0."""
        cdef Slot* slot = self.find(wanted.hash)
        return slot.value * IS_THERE[slot.key == wanted.hash]


cdef double[2] IS_THERE = [0.0, 1.0]
