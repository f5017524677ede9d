"""Does this meaning answer that pattern? Keys, inference rules and unification. Nothing here knows SQLite."""
