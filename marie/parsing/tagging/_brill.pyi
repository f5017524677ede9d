from marie.parsing.tagging.brill import RuleIndex as RuleIndex
