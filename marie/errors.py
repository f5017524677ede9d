"""The exceptions that MARIE raises on purpose."""


class MarieError(Exception):
    """Something the user can put right. The message names the cause and the remedy."""


class Damaged(MarieError):
    """The store holds something that MARIE did not write."""
