"""The twin of arithmetic.py, which says what each function does."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport exp, fabs, log1p, sqrt
from libc.string cimport memcpy, memset

cdef extern from *:
    """
    /* Adds some weighted rows of a matrix to N sums. A compiler keeps them in registers only if it knows N. */
    #define ADD(N) static void add_##N(float* sums, const float* rows, int width, const float* x, int* at, int n) { \\
        float own[N]; \\
        memcpy(own, sums, sizeof own); \\
        for (int i = 0; i < n; i++) { \\
            const float weight = x[at[i]], *row = rows + at[i] * width; \\
            _Pragma("GCC unroll 8") for (int j = 0; j < N; j++) own[j] += weight * row[j]; \\
        } \\
        memcpy(sums, own, sizeof own); \\
    }
    #ifdef _MSC_VER
    #define _Pragma(ignored)
    #endif
    ADD(32) ADD(24) ADD(12)
    """
    void add_32(float*, const float*, int, const float*, int*, int) noexcept
    void add_24(float*, const float*, int, const float*, int*, int) noexcept
    void add_12(float*, const float*, int, const float*, int*, int) noexcept

cdef enum:
    LANES = 4  # partial sums, which a compiler may not make for itself
    WIDEST = 512  # of a vector or a layer


def decoded(codes, Py_ssize_t row, int size):
    cdef const unsigned char* code = <const unsigned char*>address(codes, (row + 1) * (size // 2)) + row * (size // 2)
    cdef float vector[WIDEST]
    cdef int i
    check(row >= 0 and 0 <= size <= WIDEST)
    for i in range(size // 2):
        vector[2 * i], vector[2 * i + 1] = (code[i] >> 4) - 7.5, (code[i] & 15) - 7.5
    return unit(vector, size)[0]


def summed(list vectors, list weights, int size):
    cdef float total[WIDEST]
    cdef const float* vector
    cdef float weight
    cdef int i, number
    check(0 <= size <= WIDEST and len(vectors) == len(weights))
    memset(total, 0, 4 * size)
    for number in range(len(vectors)):
        vector, weight = floats(vectors[number], size), weights[number]
        for i in range(size):
            total[i] += weight * vector[i]
    return unit(total, size)


def dots(bytes vector, list others):
    cdef int size = len(vector) // 4
    return [dot(floats(vector, size), floats(other, size), size) for other in others]


def suggesting(bytes vector, targets, lists, uses, int width, float least):
    cdef int size = len(vector) // 4, i
    cdef Py_ssize_t count = len(uses) // 4, lines = len(lists) // 4 // width, line
    cdef const float* matrix = floats(targets, count * size)
    cdef const float* used = floats(uses, count)
    cdef const unsigned int* listed = <const unsigned int*>floats(lists, lines * width)
    cdef bytes each = PyBytes_FromStringAndSize(NULL, 4 * count), found = PyBytes_FromStringAndSize(NULL, 4 * lines)
    cdef float* cosines = <float*><char*>each
    cdef float* nearest = <float*><char*>found
    cdef double breadth = 0
    for line in range(count):
        cosines[line] = dot(floats(vector, size), matrix + line * size, size)
        breadth += used[line] if cosines[line] > least else 0
    for line in range(lines):
        nearest[line] = -2
        for i in range(width):
            check(listed[line * width + i] < count)
            nearest[line] = max(nearest[line], cosines[listed[line * width + i]])
    return found, breadth


def neighbours(bytes vector, codes, scales, entries, bytes suggested, float least):
    cdef int half = len(vector) // 8, i, total, offset = 0
    cdef Py_ssize_t count = len(scales) // 4, row
    cdef const float* asked = floats(vector, 2 * half)
    cdef const float* scale = floats(scales, count)
    cdef const float* near = floats(suggested, 0)
    cdef const unsigned int* entry = <const unsigned int*>floats(entries, count)
    cdef const unsigned char* code = <const unsigned char*>address(codes, count * half)
    cdef short high[WIDEST]
    cdef short low[WIDEST]
    cdef float affinity, always, often
    cdef list found = []
    check(half <= WIDEST)
    for i in range(half):  # integers are multiplied many at a time
        high[i], low[i] = <short>(32767 * asked[2 * i]), <short>(32767 * asked[2 * i + 1])
        offset += high[i] + low[i]
    for row in range(count):
        total = 0
        for i in range(half):
            total += <short>(code[i] >> 4) * high[i]
        for i in range(half):
            total += <short>(code[i] & 15) * low[i]
        code += half
        check(8 * <Py_ssize_t>entry[row] < len(suggested))
        always, often = near[2 * entry[row]], near[2 * entry[row] + 1]
        affinity = max(0.9 * (total - 7.5 * offset) * scale[row] / 32767, 0.8 * always * always, 0.6 * often * often)
        if affinity >= least:
            found.append((-affinity, row))
    return found


cdef struct Layer:
    const float* weights
    int inputs, outputs

cdef enum:
    FILLER, CONTEXT, SLOT, SLOT_COST, TIE, TIE_COST, WHOLE, ODDS


def mean_odds(list fits, features):
    cdef Layer layers[8]
    cdef int count = features.count, slots = features.slot_count, ties = features.tie_count, caption, number
    cdef int fillers = features.filler_count
    cdef const float* parts[4]
    cdef Py_ssize_t sizes[4]
    cdef list odds = [0.0] * count, arrays = [packed(each) for each in features.parts]
    for fit in fits:
        for number in range(8):
            weights, layers[number].outputs = fit[number]
            layers[number].inputs = len(weights) // 4 // layers[number].outputs - 1
            layers[number].weights = floats(weights, 0)
            check(0 < layers[number].inputs <= WIDEST and layers[number].outputs <= WIDEST)
        sizes[0], sizes[1] = slots * fillers * layers[FILLER].inputs, slots * layers[CONTEXT].inputs
        sizes[2], sizes[3] = ties * layers[TIE].inputs, layers[WHOLE].inputs - layers[SLOT].outputs - 2
        check(sizes[3] >= 0 and layers[SLOT].inputs == 2 * layers[FILLER].outputs + layers[CONTEXT].inputs)
        for number in range(4):
            check(len(arrays[number]) == 4 * count * sizes[number])
            parts[number] = floats(arrays[number], 0)
        for caption in range(count):
            odds[caption] += log_odds(layers, parts, slots, fillers, ties, sizes[3]) / len(fits)
            for number in range(4):
                parts[number] += sizes[number]
    return odds


cdef double log_odds(Layer* layers, const float** parts, int slots, int fillers, int ties, int whole) noexcept:
    cdef float context[WIDEST]
    cdef float best[WIDEST]
    cdef float hidden[WIDEST]
    cdef float summary[WIDEST]
    cdef int width = layers[FILLER].outputs, kept = layers[SLOT].outputs, present = 0, number, filler, i
    cdef const float* own
    cdef double each, dearest = 0, slot_costs = 0, tie_costs = 0
    memset(summary + whole, 0, 4 * kept)
    memcpy(summary, parts[3], 4 * whole)
    for number in range(slots):
        own = parts[1] + number * layers[CONTEXT].inputs
        if own[0]:
            linear(layers + CONTEXT, own, context, False)
            memset(best, 0, 4 * width)
            for filler in reversed(range(fillers)):
                linear(layers + FILLER, parts[0] + (number * fillers + filler) * layers[FILLER].inputs, hidden, False)
                for i in range(width):
                    best[width + i] = max(hidden[i] + context[i], <float>0)
                    best[i] = max(best[i], best[width + i])
            memcpy(best + 2 * width, own, 4 * layers[CONTEXT].inputs)
            linear(layers + SLOT, best, hidden, True)
            for i in range(kept):
                summary[whole + i] += hidden[i]
            each = cost(layers + SLOT_COST, hidden)
            dearest, slot_costs, present = max(dearest, each), slot_costs + each, present + 1
    for i in range(kept):
        summary[whole + i] /= present
    summary[whole + kept], summary[whole + kept + 1] = dearest / 4, slot_costs / present / 4
    for number in range(ties):
        own = parts[2] + number * layers[TIE].inputs
        if own[0]:
            linear(layers + TIE, own, hidden, True)
            tie_costs += cost(layers + TIE_COST, hidden)
    linear(layers + WHOLE, summary, hidden, True)
    linear(layers + ODDS, hidden, context, False)
    return context[0] - slot_costs - tie_costs


cdef void linear(Layer* layer, const float* x, float* result, bint rectified) noexcept:
    """Half of the inputs are 0. The others are listed first, so that the sums have no branch."""
    cdef int places[WIDEST + 1]
    cdef int width = layer.outputs, count = 0, first = 0, i
    for i in range(layer.inputs):
        places[count] = i
        count += x[i] != 0
    memcpy(result, layer.weights + layer.inputs * width, 4 * width)
    while first < width:
        if width - first >= 32:
            add_32(result + first, layer.weights + first, width, x, places, count)
            first += 32
        elif width - first >= 24:
            add_24(result + first, layer.weights + first, width, x, places, count)
            first += 24
        elif width - first >= 12:
            add_12(result + first, layer.weights + first, width, x, places, count)
            first += 12
        else:
            for i in range(count):
                result[first] += x[places[i]] * layer.weights[places[i] * width + first]
            first += 1
    for i in range(width if rectified else 0):
        result[i] = max(result[i], <float>0)


cdef double cost(Layer* layer, const float* inputs) noexcept:
    cdef float raw[WIDEST]
    linear(layer, inputs, raw, False)
    return max(raw[0], 0) + log1p(exp(-fabs(raw[0])))


cdef float dot(const float* one, const float* other, int size) noexcept:
    cdef float lanes[LANES]
    cdef float total = 0
    cdef int lane
    memset(lanes, 0, sizeof(lanes))
    while size >= 4 * LANES:
        for lane in range(LANES):
            lanes[lane] += (one[lane] * other[lane] + one[LANES + lane] * other[LANES + lane]) + (
                one[2 * LANES + lane] * other[2 * LANES + lane] + one[3 * LANES + lane] * other[3 * LANES + lane]
            )
        one, other, size = one + 4 * LANES, other + 4 * LANES, size - 4 * LANES
    for lane in range(size):
        total += one[lane] * other[lane]
    for lane in range(LANES):
        total += lanes[lane]
    return total


cdef tuple unit(float* vector, int size):
    cdef float length = sqrt(dot(vector, vector, size)), scale = 1 / max(length, 1e-9)
    cdef int i
    for i in range(size):
        vector[i] *= scale
    return PyBytes_FromStringAndSize(<char*>vector, 4 * size), length


cdef bytes packed(list numbers):
    cdef bytes found = PyBytes_FromStringAndSize(NULL, 4 * len(numbers))
    cdef float* at = <float*><char*>found
    for number in numbers:
        at[0] = 0 if number is False else 1 if number is True else <double>number
        at += 1
    return found


cdef inline const float* floats(buffer, Py_ssize_t count) except NULL:
    return <const float*>address(buffer, 4 * count)


cdef const void* address(buffer, Py_ssize_t size) except NULL:
    """Of bytes, or of a view that keeps its memory in place for as long as the caller keeps the view."""
    cdef Py_buffer view
    PyObject_GetBuffer(buffer, &view, PyBUF_SIMPLE)
    cdef const void* start = view.buf
    cdef bint is_whole = view.len >= size
    PyBuffer_Release(&view)
    check(is_whole)
    return start


cdef inline int check(bint fits) except -1:
    if not fits:
        raise ValueError("the sizes of the arrays do not agree")
    return 0
