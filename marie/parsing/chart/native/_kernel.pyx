"""One extension module, in parts that mirror the plain modules of the same names.

Scores are added in the same order as there, and ties are broken alike, so the two agree to the last bit.
"""

cimport cython
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, log
from libc.stdint cimport uint16_t, uint64_t
from libc.string cimport memcpy, memmove, memset

include "names.pxi"
include "memory.pxi"
include "table.pxi"
include "grammar.pxi"
include "edges.pxi"
include "features.pxi"
include "scorer.pxi"
include "chart.pxi"
include "fragments.pxi"
