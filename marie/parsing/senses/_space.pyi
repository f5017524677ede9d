from marie.parsing.senses.space import Space as Space
