# A table is a perfect hash of the hash-and-displace kind. Each name falls in a small bucket,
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
    cdef dict by_key = {name(text).hash: value for text, value in numbers.items()}
    if len(by_key) < len(numbers) or 0 in by_key:
        raise ValueError("a name has the hash of another")
    return packed_by_key(by_key)


cdef struct Bucket:
    int first, size  # its members are chained


cdef struct Member:
    Slot slot
    int next


cdef bytes packed_by_key(dict numbers):
    cdef uint64_t key, at, count = len(numbers) * 5 // (4 * BUCKET) + 1
    cdef Arena arena = Arena()
    cdef Bucket* buckets = <Bucket*>arena.zeros(count * sizeof(Bucket))
    cdef Member* members = <Member*>arena.take((len(numbers) + 1) * sizeof(Member))
    cdef int number = 0, size, largest = 0
    for key, value in numbers.items():
        number, at = number + 1, bucket_of(key, count)
        members[number] = Member(Slot(key, value), buckets[at].first)
        buckets[at] = Bucket(number, buckets[at].size + 1)
        largest = max(largest, buckets[at].size)
    cdef size_t length = count * (BUCKET * sizeof(Slot) + sizeof(uint16_t))
    cdef Slot* slots = <Slot*>arena.zeros(length)
    for size in range(largest, 0, -1):  # the hardest to place go first
        for at in range(count):
            if buckets[at].size == size:
                (<uint16_t*>(slots + count * BUCKET))[at] = placed(members, buckets[at].first, slots, count)
    return (<char*>slots)[:length]


cdef int placed(Member* members, int first, Slot* slots, uint64_t buckets) except -1:
    """The first seed that sends a bucket's members to free slots, which they then hold."""
    cdef int seed, blocked, undone
    for seed in range(1 << 16):
        blocked = undone = first
        while blocked and not slots[slot_of(members[blocked].slot.key, seed, buckets)].key:
            slots[slot_of(members[blocked].slot.key, seed, buckets)] = members[blocked].slot
            blocked = members[blocked].next
        if not blocked:
            return seed
        while undone != blocked:
            slots[slot_of(members[undone].slot.key, seed, buckets)] = Slot(0, 0.0)
            undone = members[undone].next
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
