# The weights of the features that marie.parsing.chart.features names, one function for each of its own.

from marie.parsing.chart import features as plain_features

cdef Name NOTHING = name(""), SPACE = name(" "), BAR = name(" | "), PLUS = name(" + "), ANY_FILLER = name(" +")
cdef Name ANY_ANCHOR = name("+ "), TAGGED = name("tagged "), AFTER = name("after "), BEFORE = name("before ")
cdef Name BETWEEN = name("between "), CAPITAL = name("written Capital"), SMALL = name("written small")
cdef Name FROM = name("from "), AT = name("at "), TO = name("to "), GAP_AFTER = name(" ^"), GAP_BEFORE = name("^ ")
cdef Name OVER = name("over "), ALONE = name(" alone | "), AS = name("as "), ALIKE = name("alike")
cdef Name UNLIKE = name("unlike"), SHARED = name(" ancestors shared"), LEFT = name("left "), RIGHT = name("right ")
cdef Name REACH_BEFORE = name(" before"), REACH_AFTER = name(" after"), DISAGREE = name(" | disagree after ")
cdef Name[10] DIGITS = [name(str(digit)) for digit in range(10)]
cdef int[14] DISTANCES = plain_features.DISTANCES


cdef double of_context(Table weights, Word* word, bint capital) noexcept:
    cdef Name category = cat(word.category.name, BAR), before = word.before.left, after = word.after.right
    return (
        weights.at(cat3(category, TAGGED, word.before.right))
        + weights.at(cat3(category, AFTER, before))
        + weights.at(cat3(category, BEFORE, after))
        + weights.at(cat3(category, BETWEEN, cat3(before, SPACE, after)))
        + weights.at(cat(category, CAPITAL if capital else SMALL))
    )


cdef inline double of_gap(Table weights, Rule* rule, Name where, Gap* gap) noexcept:
    cdef Name place = cat(rule.prefix, where)
    return weights.at(cat3(place, gap.left, GAP_AFTER)) + weights.at(cat3(place, GAP_BEFORE, gap.right))


cdef double of_lift(Table weights, Rule* rule, Edge* child) noexcept:
    cdef Lexeme* lexeme = child.head.lexeme
    return (
        weights.at(rule.name)
        + weights.at(cat(rule.prefix, lexeme.tag))
        + weights.at(cat(rule.prefix, lexeme.family))
        + weights.at(cat3(rule.prefix, OVER, child.rule.name))
        + weights.at(cat3(rule.stem, ALONE, lexeme.lemma))
    )


cdef double of_sorts(Table weights, Rule* rule, Role* role, Name label, Lexeme* anchor, Lexeme* filler) noexcept:
    cdef Name kind = cat(cat3(rule.semantics, SPACE, label), BAR), conjunct = cat(role.name, BAR)
    cdef double score = (
        weights.at(cat3(rule.prefix, AS, role.name))
        + weights.at(cat(rule.prefix, cat3(anchor.tag, PLUS, filler.tag)))
        + weights.at(cat3(kind, anchor.family, ANY_FILLER))
        + weights.at(cat3(kind, ANY_ANCHOR, filler.family))
        + weights.at(cat(kind, cat3(anchor.family, PLUS, filler.family)))
    )
    if anchor.family.hash == filler.family.hash:
        score += weights.at(cat(kind, ALIKE))
    elif role.alike_matters:
        score += weights.at(cat(conjunct, cat3(anchor.family, PLUS, UNLIKE)))
        score += weights.at(cat(conjunct, cat3(UNLIKE, PLUS, filler.family)))
    return score


cdef double of_anchor(Table weights, Rule* rule, Role* role, Lexeme* anchor) noexcept:
    return weights.at(cat(cat3(rule.semantics, SPACE, role.name), cat3(BAR, anchor.lemma, ANY_FILLER)))


cdef double of_filler(Table weights, Rule* rule, Role* role, Lexeme* filler) noexcept:
    return weights.at(cat(cat3(rule.semantics, SPACE, role.name), cat3(BAR, ANY_ANCHOR, filler.lemma)))


cdef double of_kinship(Table weights, Role* role, Lexeme* anchor, Lexeme* filler) noexcept:
    if not role.alike_matters or not anchor.ancestors.size:
        return 0.0
    cdef Name count = DIGITS[min(shared(anchor.ancestors, filler.ancestors), 9)]
    return weights.at(cat(role.name, cat3(BAR, count, SHARED)))


cdef double of_shape(Table weights, Rule* rule, Edge* left, Edge* right) noexcept:
    cdef Name before = DIGITS[DISTANCES[min(left.end - 1 - left.head.place, 13)]]
    cdef Name after = DIGITS[DISTANCES[min(right.head.place - right.start, 13)]]
    return (
        weights.at(rule.name)
        + weights.at(cat3(rule.prefix, before, REACH_BEFORE))
        + weights.at(cat3(rule.prefix, after, REACH_AFTER))
        + weights.at(cat3(rule.prefix, LEFT, left.rule.name))
        + weights.at(cat3(rule.prefix, RIGHT, right.rule.name))
    )


cdef double of_agreement(Table weights, Rule* rule, Edge* left, Edge* right) noexcept:
    cdef int one, other
    if rule.is_subject:
        one, other = left.plurality, right.first.lexeme.plurality
    else:
        one, other = PLURAL if left.head.counted else left.head.lexeme.plurality, right.head.lexeme.plurality
    if one and other and one != other:
        return weights.at(cat3(rule.semantics, DISAGREE, left.rule.semantics))
    return 0.0
