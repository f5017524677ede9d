"""Where else a modifier could have been attached, and how nearly it was."""

from typing import Final

from marie.parsing.chart.edges import Edge, Word
from marie.parsing.chart.scorer import IMPOSSIBLE, Ranker

WITHIN: Final = 8  # rival phrases tried inside the chosen one
AROUND: Final = 3  # and around it


def rivals(
    ranker: Ranker, edge: Edge, chosen: Edge, modifier: Edge, above: list[Edge]
) -> list[tuple[Word, float]]:
    """The head of each other phrase that could take the modifier, with the chosen one's lead over it."""
    score = ranker.join(edge.rule, chosen, modifier)
    tried = [chosen.head]
    found: list[tuple[Word, float]] = []
    for host in _open_phrases(chosen, above):
        rules = host.category.binary[modifier.category.number]
        if rules is None or rules[0].semantics != "modify" or host.head in tried:
            continue
        tried.append(host.head)
        gain = ranker.join(rules[0], host, modifier)
        if gain != IMPOSSIBLE:
            found.append((host.head, score - gain))
    return found


def _open_phrases(chosen: Edge, above: list[Edge]) -> list[Edge]:
    """The phrases within the chosen one, and around it, that could also end where it ends."""
    hosts: list[Edge] = []
    inner = chosen.right or chosen.left
    while inner is not None and len(hosts) < WITHIN:
        hosts.append(inner)
        inner = inner.right or inner.left
    for outer in above[-AROUND:]:
        if outer.rule.head_left:
            host = outer.left if outer.left is not None and outer.rule.semantics == "conjoin" else outer
            hosts.append(Edge(host.rule, outer.start, chosen.end, outer.head, outer.role, 0.0, outer, chosen))
    return hosts
