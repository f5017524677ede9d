"""Which caption is most worth a person's time? One that is unsure about words that the library often uses."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from marie.meaning import Meaning

FITTED = 0.3  # the doubt on every word of a caption that no rule spans
OVERHEAD = 4  # taking up a caption costs as much as reading this many words
SCREENFUL = 12  # words; each word of a caption this long takes twice the effort


def doubts(meaning: Meaning) -> dict[str, float]:
    """For each word of the caption's text, about how likely it is to have the wrong sense or attachment."""
    doubt = [
        (1 - node.senses[0][1] if node.senses else 0) + FITTED * meaning.fitted for node in meaning.nodes
    ]
    for link in meaning.links:
        if link.weight < 1:
            doubt[link.target] += link.weight
    found: dict[str, float] = {}
    for node, amount in zip(meaning.nodes, doubt, strict=True):
        if node.field == "text":
            found[node.word] = max(found.get(node.word, 0), amount)
    return found


def agenda(meanings: Iterable[tuple[int, Meaning]], frequency: Callable[[str], int]) -> Iterator[int]:
    """The rows, most worthwhile first. A word counts for less each time it comes up, so captions vary."""
    offered: Counter[str] = Counter()
    doubted = {row: (doubts(meaning), _effort(meaning)) for row, meaning in meanings}

    def worth(row: int) -> float:
        words, effort = doubted[row]
        gains = (doubt * math.log1p(frequency(word)) / (1 + offered[word]) for word, doubt in words.items())
        return sum(gains) / effort

    queue = [(-worth(row), row) for row in doubted]
    heapq.heapify(queue)
    while queue:
        _, row = heapq.heappop(queue)
        entry = -worth(row), row
        if queue and entry > queue[0]:  # worth only falls, so only the leader's need be worked out again
            heapq.heappush(queue, entry)
        else:
            yield row
            offered.update(doubted[row][0].keys())


def _effort(meaning: Meaning) -> float:
    words = sum(node.field == "text" for node in meaning.nodes)
    return OVERHEAD + words * (1 + words / SCREENFUL)
