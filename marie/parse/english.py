"""Plain English from a meaning list, driven by the tables in lexicon/english.txt.

Roles show in the word order, which is always the active one. Attachments show in the brackets: what
is said of an inner noun stands in brackets after it, and what is said of the verb stands bare.

    man watching dog (with telescope)      the dog has the telescope
    man watching dog with telescope        the watching is done with it
"""

import re
from collections import defaultdict
from functools import cache, lru_cache

from marie.meaning import Kind, Link, Meaning, Node
from marie.words.data import data_lines
from marie.words.lexicon import Lexicon

_CONJUNCTIONS = ("and", "or")
_Slots = defaultdict[str, list[str]]


def english(meaning: Meaning, lexicon: Lexicon) -> str:
    """The best reading of `meaning` in a caption's English."""
    text = _Speaker(meaning, lexicon).everything()
    for pattern, replacement in _tables()["rewrites"].items():
        text = re.sub(pattern, replacement, text)
    return text


def noun_or_verb(node: Node) -> str:
    """One node's word as a caption would have it: "geese", "sitting on"."""
    if node.value:
        return node.value.text
    if node.kind == Kind.EVENT:
        return inflect(node.word, "present participle")
    return inflect(node.word, "plural") if node.plural and node.kind == Kind.THING else node.word


def wording(relation: str) -> str:
    """A relation between two things, with {} for the second: "in front of {}"."""
    return _entry(relation, Kind.THING)[1]


@lru_cache(maxsize=4096)
def inflect(lemma: str, form: str) -> str:
    """A lemma's "plural", "present participle" or "past participle"."""
    words = lemma.split(" ")
    head = -1 if form == "plural" else 0
    for pattern, replacement in _tables()[form].items():
        if match := re.match(pattern, words[head]):
            words[head] = match.expand(replacement)
            break
    return " ".join(words)


@cache
def _tables() -> dict[str, dict[str, str]]:
    tables: dict[str, dict[str, str]] = {}
    table: dict[str, str] = {}
    for _, line in data_lines("english.txt"):
        if line.startswith("["):
            table = tables[line.strip("[]")] = {}
        else:
            key, _, value = line.partition(" = ")
            table[key] = value
    return tables


def _entry(relation: str, kind: Kind) -> tuple[str, str]:
    """The slot that a relation fills, and its wording."""
    special = _tables()["event relations"].get(relation) if kind == Kind.EVENT else None
    entry = special or _tables()["relations"].get(relation) or f"after: {relation.replace('_', ' ')} {{}}"
    slot, _, words = entry.partition(": ")
    return slot, words


class _Speaker:
    """Walks the graph once, saying each node at its first mention and each link once."""

    MAX_DEPTH = 40  # deeper nodes start a clause of their own, which bounds the recursion

    def __init__(self, meaning: Meaning, lexicon: Lexicon) -> None:
        self.nodes = meaning.nodes
        self.lexicon = lexicon
        self.said: set[int] = set()
        self.spent: set[int] = set()  # ids of links
        self.outgoing: defaultdict[int, list[Link]] = defaultdict(list)
        self.incoming: defaultdict[int, list[Link]] = defaultdict(list)
        for link in sorted(meaning.links, key=lambda link: self.nodes[link.target].start):
            if link.weight == 1:
                self.outgoing[link.source].append(link)
                self.incoming[link.target].append(link)

    def everything(self) -> str:
        order = sorted(range(len(self.nodes)), key=lambda n: (self._is_dependent(n), self.nodes[n].start))
        return "; ".join(self._phrase(n, 0) for n in order if n not in self.said)

    def _is_dependent(self, n: int) -> bool:
        """Whether another node's phrase would say this one better than a clause of its own."""
        if self.nodes[n].kind == Kind.EVENT:
            return bool(self._subjects(n) or self.incoming[n])
        return any(
            link.relation not in _CONJUNCTIONS and not self._is_subject(link) for link in self.incoming[n]
        )

    def _subjects(self, event: int) -> list[Link]:
        """The links to an event's agents, or failing those to its objects."""
        links = self.outgoing[event]
        agents = [link for link in links if link.relation == "agent"]
        return agents or [link for link in links if link.relation == "object"]

    def _is_subject(self, link: Link) -> bool:
        return self.nodes[link.source].kind == Kind.EVENT and link in self._subjects(link.source)

    def _phrase(self, n: int, depth: int) -> str:
        """A node with its conjuncts and all that is said of them."""
        if n in self.said or depth > self.MAX_DEPTH:
            return f"the {self._word(n)}" if self.nodes[n].kind == Kind.THING else self._word(n)
        if self.nodes[n].kind == Kind.EVENT:
            return self._event(n, depth, passive=False)
        members, conjunction = self._conjuncts(n)
        self.said.update(members)
        shared = self._shared_links(members)
        actions = self._claim_actions(members)
        alone = len(members) == 1
        bare = alone and depth == 0 and not actions
        text = f" {conjunction} ".join(self._member(m, depth, bare) for m in members)
        tail = [words for _, words in self._fill(shared, depth)]
        tail += filter(None, [" and ".join(self._event(e, depth + 1, passive) for e, passive in actions)])
        return _attach(text, tail, bare=depth == 0)

    def _member(self, n: int, depth: int, bare: bool) -> str:
        node = self.nodes[n]
        actions = self._claim_actions([n])
        slots = self._slots(n, depth)
        slots["word"] = [self._word(n, slots)]
        slots["denial"] = ["no" if node.kind == Kind.THING else "not"] if node.negated else []
        slots["count"] = [] if node.count is None else [str(node.count)]
        after = slots.pop("after", []) + [self._event(e, depth + 1, passive) for e, passive in actions]
        return _attach(_message("quality" if node.kind == Kind.QUALITY else "thing", slots), after, bare)

    def _event(self, n: int, depth: int, passive: bool) -> str:
        node = self.nodes[n]
        self.said.add(n)
        for link in self.outgoing[n]:
            if link.relation == "agent" and link.target in self.said:
                self.spent.add(id(link))  # a chained verb's agent is understood
            elif link.relation in _CONJUNCTIONS and link.target in self.said:
                self.spent.add(id(link))
        slots = self._slots(n, depth)
        slots["word"] = [inflect(node.word, "past participle" if passive else "present participle")]
        slots["denial"] = ["not"] if node.negated else []
        return _message("event", slots)

    def _claim_actions(self, members: list[int]) -> list[tuple[int, bool]]:
        """The unsaid events that all `members` do or undergo, each with whether it is passive."""
        actions = []
        for link in sorted(self.incoming[members[0]], key=lambda link: self.nodes[link.source].start):
            event = link.source
            if self.nodes[event].kind != Kind.EVENT or link.relation not in ("agent", "object"):
                continue
            roles = [k for k in self.outgoing[event] if k.relation == link.relation and k.target in members]
            if event in self.said or len(roles) < len(members) or self._is_chained(event):
                continue
            self.said.add(event)
            self.spent.update(map(id, roles))
            actions.append((event, link.relation == "object"))
        return actions

    def _is_chained(self, event: int) -> bool:
        return any(link.relation not in _CONJUNCTIONS for link in self.incoming[event])

    def _conjuncts(self, n: int) -> tuple[list[int], str]:
        members, conjunction = [n], "and"
        for member in members:
            for link in self.outgoing[member] + self.incoming[member]:
                if link.relation in _CONJUNCTIONS:
                    self.spent.add(id(link))
                    conjunction = link.relation
                    members += {link.source, link.target} - set(members) - self.said
        return sorted(members, key=lambda m: self.nodes[m].start), conjunction

    def _shared_links(self, members: list[int]) -> list[Link]:
        """One copy of each link that all the conjuncts have and that is said after them."""
        if len(members) == 1:
            return []
        copies = defaultdict(list)
        for member in members:
            for link in self.outgoing[member]:
                if id(link) not in self.spent and _entry(link.relation, Kind.THING)[0] == "after":
                    copies[link.relation, link.target, link.negated].append(link)
        shared = [links for links in copies.values() if len(links) >= len(members)]
        self.spent.update(id(link) for links in shared for link in links)
        return [Link(k.relation, k.source, k.target, k.word, k.negated) for k, *_ in shared]

    def _slots(self, n: int, depth: int) -> _Slots:
        slots: _Slots = defaultdict(list)
        for slot, words in self._fill(self.outgoing[n], depth):
            slots[slot].append(words)
        return slots

    def _fill(self, links: list[Link], depth: int) -> list[tuple[str, str]]:
        """The slot and words of each link that is still to be said."""
        filled = []
        covered: set[tuple[str, int]] = set()
        for link in links:
            if id(link) in self.spent or (link.relation, link.target) in covered:
                continue
            covered.update((link.relation, m) for m in self._conjuncts_to_say(link.target))
            slot, words = _entry(link.relation, self.nodes[link.source].kind)
            words = words.format(self._phrase(link.target, depth + 1))
            filled.append((slot, f"not {words}" if link.negated else words))
        return filled

    def _conjuncts_to_say(self, n: int) -> list[int]:
        return [] if n in self.said or self.nodes[n].kind == Kind.EVENT else self._conjuncts(n)[0]

    def _word(self, n: int, slots: _Slots | None = None) -> str:
        """The node's word; a name that already holds it is left to say it."""
        node = self.nodes[n]
        names = [self.nodes[link.target].word for link in self.outgoing[n] if link.relation == "name"]
        if slots and names:
            spoken = [name.title() for name in names]
            slots["label"] = [label for label in slots["label"] if label not in spoken]
            if set(node.word.split()) <= set(names):
                return " ".join(spoken)
            if set(names) <= set(node.word.split()):
                return node.word.title()
            return f"{noun_or_verb(node)} “{' '.join(spoken)}”"
        if node.kind == Kind.NAME or self.lexicon.is_instance(node.concept):
            return node.word.title()
        return noun_or_verb(node)


def _message(name: str, slots: _Slots) -> str:
    return " ".join(words for slot in _tables()["messages"][name].split() for words in slots[slot])


def _attach(head: str, modifiers: list[str], bare: bool) -> str:
    if not modifiers:
        return head
    return f"{head} {', '.join(modifiers)}" if bare else f"{head} ({', '.join(modifiers)})"
