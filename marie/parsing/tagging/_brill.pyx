"""The twin of brill.py's RuleIndex. Here a word is the set of the conditions that it meets, one bit each.

The rules must be well formed: `Transformation.parse` is what checks them.
"""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free

cdef enum:
    REACH = 2
    NONE = 0x7FFFFFFF  # past the last rule


cdef struct Test:
    int offset
    int wanted  # the number of a tag, or of a condition on the word
    bint of_tag


cdef struct Rule:
    int new
    int next  # the next rule that changes the same tag
    int first_test, end_of_tests


cdef struct Position:
    int tag
    int firing  # the next rule that fires here
    const unsigned char* met


@cython.final
cdef class RuleIndex:
    cdef Rule* _rules
    cdef Test* _tests
    cdef int* _first  # for each tag, the first rule that changes it
    cdef dict _tags, _conditions
    cdef list _tag_names
    cdef int _condition_count
    cdef bytes _edge

    def __init__(self, rules):
        cdef list lines = [(<str?>rule).split(" ") for rule in rules]
        cdef int number, old, end = sum([len(words) - 3 for words in lines])
        self._tags, self._conditions = {"": 0, "EDGE": 1}, {}  # 0 is any tag that no rule names
        self._rules = <Rule*>zeros(len(lines), sizeof(Rule))
        self._tests = <Test*>zeros(end, sizeof(Test))
        self._first = <int*>zeros(end + len(lines) + 2, sizeof(int))
        for number in range(end + len(lines) + 2):
            self._first[number] = NONE
        for number in range(len(lines) - 1, -1, -1):
            name, _, new, _, *conditions = lines[number]
            old = self._tag(name)
            self._rules[number] = Rule(self._tag(new), self._first[old], end - len(conditions) - 1, end)
            self._first[old] = number
            for condition in sorted([*conditions, f"may[0]={new}"], key=rarity):
                end -= 1
                self._tests[end] = self._test(condition)
        self._tag_names = list(self._tags)
        self._edge = self.masks({"word": ("EDGE",)})

    def __dealloc__(self):
        PyMem_Free(self._rules)
        PyMem_Free(self._tests)
        PyMem_Free(self._first)

    def masks(self, dict features not None):
        cdef bytearray met = bytearray(self._condition_count // 8 + 1)
        cdef int number
        for attribute, values in features.items():
            if numbers := self._conditions.get(attribute):
                for value in values:
                    number = (<dict>numbers).get(value, -1)
                    if number >= 0:
                        met[number // 8] |= 1 << number % 8
        return bytes(met)

    def apply(self, list words not None, list tags not None):
        cdef int at, near, rule, size = min(len(words), len(tags))
        cdef Position* padded = <Position*>zeros(size + 2 * REACH, sizeof(Position))
        cdef Position* line = padded + REACH
        try:
            for at in range(-REACH, size + REACH):
                line[at] = Position(1, NONE, self._edge)
                if 0 <= at < size:
                    line[at] = Position(self._tags.get(tags[at], 0), NONE, <bytes?>words[at])
            for at in range(size):
                line[at].firing = self._firing(line + at, -1)
            while (rule := earliest(line, size)) != NONE:
                changed = [at for at in range(size) if line[at].firing == rule]
                for at in changed:
                    line[at].tag = self._rules[rule].new
                    tags[at] = self._tag_names[line[at].tag]
                for at in changed:
                    for near in range(max(at - REACH, 0), min(at + REACH + 1, size)):
                        line[near].firing = self._firing(line + near, rule)
        finally:
            PyMem_Free(padded)

    cdef int _firing(self, Position* here, int done) noexcept:
        cdef int number = self._first[here.tag]
        while number != NONE and (number <= done or not self._holds(&self._rules[number], here)):
            number = self._rules[number].next
        return number

    cdef inline bint _holds(self, Rule* rule, Position* here) noexcept:
        cdef Test test
        for test in self._tests[rule.first_test : rule.end_of_tests]:
            if test.of_tag:
                if here[test.offset].tag != test.wanted:
                    return False
            elif not here[test.offset].met[test.wanted >> 3] >> (test.wanted & 7) & 1:
                return False
        return True

    cdef int _tag(self, name) except -1:
        return self._tags.setdefault(name, len(self._tags))

    cdef Test _test(self, str condition) except *:
        attribute, _, rest = condition.partition("[")
        offset, _, value = (<str>rest).partition("]=")
        if abs(int(offset)) > REACH:
            raise ValueError(f"{condition} looks too far")
        if attribute == "tag":
            return Test(int(offset), self._tag(value), True)
        cdef dict numbers = self._conditions.setdefault(attribute, {})
        if value not in numbers:
            numbers[value] = self._condition_count
            self._condition_count += 1
        return Test(int(offset), numbers[value], False)


def rarity(str condition):
    """Tests are stored last first. A rule that opens with one that nearly always fails is soon passed over."""
    return 2 if condition.startswith(("word", "suffix", "prefix")) else not condition.startswith(("may", "can"))


cdef int earliest(Position* line, int size) noexcept:
    cdef int at, rule = NONE
    for at in range(size):
        rule = min(rule, line[at].firing)
    return rule


cdef void* zeros(size_t count, size_t size) except NULL:
    cdef void* memory = PyMem_Calloc(count, size)
    if not memory:
        raise MemoryError
    return memory
