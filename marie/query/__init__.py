"""Which captions match, and how well? Readings, coarse match, unification, ranking, explanation."""
