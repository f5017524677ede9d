"""The one exception that MARIE raises on purpose."""


class MarieError(Exception):
    """Something the user can put right. The message names the cause and the remedy."""
