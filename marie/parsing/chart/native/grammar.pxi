# The grammar and the cases of marie.parsing.grammar, copied into structs.

from marie.parsing.chart.features import ALIKE_MATTERS
from marie.parsing.grammar import cases as plain_cases


cdef struct Case:
    Name label
    uint64_t* anchors  # sets of classes, any of which satisfies the side
    uint64_t* fillers
    int anchor_count, filler_count


cdef struct Role:
    int number
    Name name
    Case* cases
    int case_count
    bint selective, compares, alike_matters


cdef struct Rule:
    int number
    Category* parent
    Role* checks
    Role* gives
    Name name, semantics, stem  # the stem is the parent's name up to any dot
    Name prefix  # its name and a bar, with which most features open
    bint head_left, agrees, is_subject, conjoins, apposes
    double frequency  # weighted
    Rule* next  # the next rule with the same children


cdef struct Category:
    int number
    Name name
    Rule* lexical
    Rule* unary
    Rule** binary  # by the number of the right child's category
    char* never_after  # sets of categories, by number
    char* never_before
    char* starts_with  # null if any word may start it
    bint choosy, opens, cuts, walls, no_walls


@cython.final
cdef class Grammar:
    cdef Category* categories
    cdef Rule* rules
    cdef Role* roles
    cdef Category* caption
    cdef Role* no_attachment
    cdef Role* head
    cdef Role* dependent
    cdef list plain_rules, plain_roles
    cdef dict _by_name
    cdef Arena _arena

    def __init__(self, grammar, list frequencies):
        self._arena = Arena()
        self._by_name = grammar.categories
        self.plain_rules, self.plain_roles = grammar.rules, list(plain_cases.shipped_cases().roles.values())
        self.categories = <Category*>self._arena.zeros(len(self._by_name) * sizeof(Category))
        self.rules = <Rule*>self._arena.zeros(len(self.plain_rules) * sizeof(Rule))
        self.roles = <Role*>self._arena.zeros(len(self.plain_roles) * sizeof(Role))
        self.caption = self.category(grammar.caption)
        self.no_attachment = self.role(plain_cases.NO_ATTACHMENT)
        self.head, self.dependent = self.role(plain_cases.HEAD), self.role(plain_cases.DEPENDENT)
        for role in self.plain_roles:
            self._copy_role(self.role(role), role)
        for rule, frequency in zip(self.plain_rules, frequencies):
            self._copy_rule(self.rule(rule), rule, frequency)
        for category in self._by_name.values():
            self._copy_category(self.category(category), category, grammar)

    cdef Category* category(self, plain) except NULL:
        return self.categories + <int>plain.number

    cdef Rule* rule(self, plain) except NULL:
        return self.rules + <int>plain.number

    cdef Role* role(self, plain) except NULL:
        return self.roles + <int>plain.number

    cdef int _copy_role(self, Role* role, plain) except -1:
        cdef Case* cases = <Case*>self._arena.take(len(plain.cases) * sizeof(Case))
        cdef int at
        for at, case in enumerate(plain.cases):
            cases[at].label = name(case.label)
            cases[at].anchors, cases[at].anchor_count = self._masks(case.anchors), len(case.anchors)
            cases[at].fillers, cases[at].filler_count = self._masks(case.fillers), len(case.fillers)
        role.number, role.name = plain.number, name(plain.name)
        role.cases, role.case_count = cases, len(plain.cases)
        role.selective, role.compares = plain.selective, plain.compares
        role.alike_matters = plain.name in ALIKE_MATTERS
        return 0

    cdef int _copy_rule(self, Rule* rule, plain, double frequency) except -1:
        cdef str semantics = plain.semantics
        rule.number, rule.parent, rule.frequency = plain.number, self.category(plain.parent), frequency
        rule.checks, rule.gives = self.role(plain.checks), self.role(plain.gives)
        rule.name, rule.semantics = name(plain.name), name(semantics)
        rule.stem, rule.prefix = name(plain.parent.name.partition(".")[0]), cat(rule.name, BAR)
        rule.head_left, rule.agrees, rule.is_subject = plain.head_left, plain.agrees, semantics == "subject"
        rule.conjoins, rule.apposes = semantics == "conjoin", semantics == "appose"
        return 0

    cdef int _copy_category(self, Category* category, plain, grammar) except -1:
        cdef str label = plain.name
        cdef int right
        category.number, category.name = plain.number, name(label)
        category.lexical, category.unary = self.rule(grammar.lexical[label]), self._linked(plain.unary)
        category.binary = <Rule**>self._arena.zeros(len(self._by_name) * sizeof(Rule*))
        for right, rules in enumerate(<list>plain.binary):
            if rules is not None:
                category.binary[right] = self._linked(rules)
        category.never_after = self._members(plain.never_after)
        category.never_before = self._members(plain.never_before)
        category.starts_with = self._members(plain.starts_with) if plain.starts_with else NULL
        category.choosy, category.opens, category.cuts = plain.choosy, plain.opens, label in grammar.cuts
        category.walls, category.no_walls = label in grammar.walls, label in grammar.no_walls
        return 0

    cdef Rule* _linked(self, list rules) except? NULL:
        cdef Rule* first = NULL
        for plain in reversed(rules):
            self.rule(plain).next = first
            first = self.rule(plain)
        return first

    cdef char* _members(self, set labels) except NULL:
        cdef char* members = <char*>self._arena.zeros(len(self._by_name))
        for label in labels:
            if label in self._by_name:
                members[<int>self._by_name[label].number] = True
        return members

    cdef uint64_t* _masks(self, list choices) except NULL:
        cdef uint64_t* masks = <uint64_t*>self._arena.take(len(choices) * sizeof(uint64_t))
        cdef int at
        for at in range(len(choices)):
            masks[at] = choices[at]
        return masks


cdef inline bint fits(Case* case, uint64_t anchor, uint64_t filler) noexcept:
    return satisfies(anchor, case.anchors, case.anchor_count) and satisfies(filler, case.fillers, case.filler_count)


cdef inline bint satisfies(uint64_t classes, uint64_t* choices, int count) noexcept:
    cdef int at
    for at in range(count):
        if classes & choices[at] == choices[at]:
            return True
    return False


cdef inline bint admits(Role* role, uint64_t anchor, uint64_t filler) noexcept:
    cdef int at
    for at in range(role.case_count):
        if fits(&role.cases[at], anchor, filler):
            return True
    return False
