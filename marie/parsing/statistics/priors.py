"""What sets queries apart from captions: "castle ruins" has no verb, and "tug towing barge" has one."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from marie.parsing.tagging.brill import Transformation
from marie.words.data import data_lines

RULE_FILE: Final = "query/tagger-rules.txt"
WEIGHT_FILE: Final = "query/weights.tsv"


class Priors(NamedTuple):
    """Tagger rules that run after the captions', and weights that are added to theirs."""

    rules: Sequence[Transformation | str]
    weights: dict[str, float]


def query_rules() -> list[str]:
    return [line for _, line in data_lines(RULE_FILE)]
