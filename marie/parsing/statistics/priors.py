"""What sets queries apart from captions: "castle ruins" has no verb, and "tug towing barge" has one."""

from collections.abc import Sequence
from functools import cache
from typing import Final, NamedTuple

from marie.parsing.statistics.shipped import numbers
from marie.parsing.tagging.brill import Transformation
from marie.words.data import data_lines

RULE_FILE: Final = "query/tagger-rules.txt"
WEIGHT_FILE: Final = "query/weights.tsv"


class Priors(NamedTuple):
    """Tagger rules that run after the captions', and weights that are added to theirs."""

    rules: Sequence[Transformation | str]
    weights: dict[str, float]


@cache
def query_priors() -> Priors:
    return Priors([line for _, line in data_lines(RULE_FILE)], numbers(WEIGHT_FILE))
