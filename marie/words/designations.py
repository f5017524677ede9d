"""Equipment designations."""


def parents(concept: str) -> tuple[str, ...]:
    """What a designation is a kind of."""
    return ()
