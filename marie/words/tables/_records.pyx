"""The twin of mapped.py's look-up."""

cimport cython
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.unicode cimport PyUnicode_AsEncodedString
from libc.stdint cimport uint32_t
from libc.string cimport memchr, memcmp

cdef uint32_t[256] CRC
cdef uint32_t remainder
for byte in range(256):
    remainder = byte
    for _ in range(8):
        remainder = remainder >> 1 ^ (0xEDB88320U if remainder & 1 else 0)
    CRC[byte] = remainder


@cython.final
cdef class Records:
    """`slots` is where they start in the content, and `size` how many there are."""

    cdef Py_buffer _content
    cdef size_t _slots, _size

    def __init__(self, content, size_t slots, size_t size):
        PyObject_GetBuffer(content, &self._content, PyBUF_SIMPLE)
        self._slots, self._size = slots, size

    def __dealloc__(self):
        PyBuffer_Release(&self._content)

    def get(self, str key not None):
        cdef bytes head = PyUnicode_AsEncodedString(key, NULL, "replace")
        cdef const unsigned char* content = <const unsigned char*>self._content.buf
        cdef const unsigned char* number
        cdef const unsigned char* end
        cdef size_t offset, start, length = self._content.len, slot = crc32(head) % self._size
        while True:
            number = content + self._slots + 4 * slot
            offset = number[0] | number[1] << 8 | number[2] << 16 | <size_t>number[3] << 24
            start = offset + len(head) + 1
            if not offset:
                return ""
            if start < length and content[start - 1] == b"\t" and not memcmp(content + offset, <char*>head, len(head)):
                end = <const unsigned char*>memchr(content + start, b"\n", length - start)
                return (<const char*>content)[start : end - content].decode()
            slot = (slot + 1) % self._size


cdef inline uint32_t crc32(bytes key) noexcept:
    """That of the key with a tab after it."""
    cdef uint32_t crc = 0xFFFFFFFFU
    cdef unsigned char byte
    for byte in key:
        crc = CRC[(crc ^ byte) & 0xFF] ^ crc >> 8
    return ~(CRC[(crc ^ 9) & 0xFF] ^ crc >> 8)
