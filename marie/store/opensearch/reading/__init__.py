"""Sets of rows as the engine's queries, and searches whose answers are whole or are errors."""
