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
