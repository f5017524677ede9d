"""Plain English from a meaning list, driven by the tables in lexicon/english.txt.

Roles show in the word order, and attachments in the punctuation. A phrase belongs to the word just before
it; after a comma it belongs to an earlier one; brackets close off a noun that it does not belong to.

    man watching dog with telescope               the dog has the telescope
    man watching dog, with telescope              the watching is done with it
    man watching dog (in park), with telescope    likewise, and the dog is in the park
"""

from collections import defaultdict
from typing import NamedTuple

from marie.english.tables import entry, inflect, noun_or_verb, plain_words, rewritten, spelled, table
from marie.meaning import Kind, Link, Meaning, Node
from marie.words.lexicon import Lexicon

__all__ = ["english", "inflect", "noun_or_verb", "statement"]

MAX_DEPTH = 30  # deeper nodes start a clause of their own, which bounds the recursion

_CONJUNCTIONS = ("and", "or")
_ROLES = ("agent", "object")


def english(meaning: Meaning, lexicon: Lexicon, text: str = "") -> str:
    """The best reading of `meaning` in a caption's English. Names keep their capitals if `text` is given."""
    return rewritten("; ".join(_written(clause) for clause in _Speaker(meaning, lexicon, text).clauses()))


def statement(link: Link, meaning: Meaning) -> str:
    """One link alone: "wing is part of aircraft"."""
    source, target = meaning.nodes[link.source], meaning.nodes[link.target]
    wording = entry("statements", link, source) or "{source} {relation} {target}"
    text = wording.format(
        relation=link.relation.replace("_", " "),
        source=noun_or_verb(source),
        target=noun_or_verb(target),
        done=noun_or_verb(source, passive=True),
        source_is=f"{noun_or_verb(source)} {_be([source])}",
        target_is=f"{noun_or_verb(target)} {_be([target])}",
    )
    return f"not so: {text}" if link.negated or (source.negated and source.kind == Kind.EVENT) else text


class _Phrase(NamedTuple):
    """Some words, and the phrases that follow and modify them."""

    words: str
    tail: tuple["_Phrase", ...] = ()
    noun: bool = False
    close: bool = False  # it follows its neighbour with no comma and no bracket


def _written(phrase: _Phrase, last: bool = True) -> str:
    """`last` says that nothing follows which could be taken to belong to the phrase."""
    tail = phrase.tail
    bracketed = phrase.noun and not last and not all(each.close for each in tail)
    parts = [_written(each, (last or bracketed) and each is tail[-1]) for each in tail]
    commas = [", " if number and not each.close else " " for number, each in enumerate(tail)]
    rest = "".join(comma + part for comma, part in zip(commas, parts, strict=True))
    return f"{phrase.words} ({rest.lstrip()})" if bracketed else phrase.words + rest


class _Speaker:
    """Walks the graph once, saying each node at its first mention and each link once."""

    def __init__(self, meaning: Meaning, lexicon: Lexicon, text: str) -> None:
        self.nodes = meaning.nodes
        self.lexicon = lexicon
        self.text = text
        self.said: set[int] = set()
        self.spent: set[int] = set()  # ids of links
        self.compounded: set[int] = set()  # said before their heads, where a paraphrase has no room
        self.outgoing: defaultdict[int, list[Link]] = defaultdict(list)
        self.incoming: defaultdict[int, list[Link]] = defaultdict(list)
        for link in sorted(meaning.links, key=lambda link: self.nodes[link.target].start):
            if link.relation == "written":  # the expansion stands for its abbreviation
                self.said.add(link.target)
            elif link.weight == 1 and not (link.relation == "same" and self._repeats(link)):
                self.outgoing[link.source].append(link)
                self.incoming[link.target].append(link)

    def clauses(self) -> list[_Phrase]:
        """Each grows from the most prominent node that is still unsaid. In the text's order."""
        nodes = self.nodes
        order = sorted(
            range(len(nodes)), key=lambda n: (nodes[n].depth, self._is_dependent(n), nodes[n].start)
        )
        found = [(nodes[n].start, self._phrase(n, 0)) for n in order if n not in self.said]
        return [phrase for _, phrase in sorted(found, key=lambda clause: clause[0])]

    def _is_dependent(self, n: int) -> bool:
        """Whether a neighbour's phrase would say this node better than a clause of its own."""
        return bool(self._subjects(n)) or any(
            link.relation not in _CONJUNCTIONS
            and link not in self._subjects(link.source)
            and self.nodes[link.source].depth <= self.nodes[n].depth
            for link in self.incoming[n]
        )

    def _subjects(self, event: int) -> list[Link]:
        """The links to an event's agents, or failing those to the objects that the text puts first."""
        node, links = self.nodes[event], self.outgoing[event]
        if node.kind != Kind.EVENT:
            return []
        return (
            [link for link in links if self._is_premodifier(link)]
            or [link for link in links if link.relation == "agent"]
            or [k for k in links if k.relation == "object" and self.nodes[k.target].start < node.start]
        )

    def _is_premodifier(self, link: Link) -> bool:
        """As in "wrecked car" and "snow covered hill"."""
        event, noun = self.nodes[link.source], self.nodes[link.target]
        if event.kind != Kind.EVENT or link.relation not in _ROLES or event.start >= noun.start:
            return False
        others = [self.nodes[k.target] for k in self.outgoing[link.source] if k.relation != link.relation]
        return link.word == "+" or (event.depth > noun.depth and all(n.start <= event.start for n in others))

    def _is_subordinate(self, event: int) -> bool:
        """Whether the event is said after another word, as in "while dog is barking"."""
        return any(link.relation not in _CONJUNCTIONS for link in self.incoming[event])

    def _has_own_clause(self, link: Link) -> bool:
        """Whether the link is to the object of an event whose agent is as prominent, and so will say it."""
        agents = [self.nodes[k.target] for k in self.outgoing[link.source] if k.relation == "agent"]
        start, depth = self.nodes[link.source].start, self.nodes[link.target].depth
        return link.relation == "object" and any(n.start < start and n.depth <= depth for n in agents)

    def _is_infinitive(self, event: int) -> bool:
        """A verb's complement that the text leaves uninflected: "trying to catch"."""
        node = self.nodes[event]
        bare = node.end - node.start == len(node.word.partition(" ")[0])
        return bare and any(link.relation in ("complement", "purpose") for link in self.incoming[event])

    def _repeats(self, link: Link) -> bool:
        return self.nodes[link.source].word == self.nodes[link.target].word

    def _phrase(self, n: int, depth: int) -> _Phrase:
        """A node with its conjuncts and all that is said of them."""
        if n in self.said or depth > MAX_DEPTH:
            word = self._word(n)
            return _Phrase(f"the {word}" if self.nodes[n].kind == Kind.THING and word.islower() else word)
        if self.nodes[n].kind == Kind.EVENT:
            return self._clause(n, depth)
        members, conjunction = self._conjuncts(n)
        self.said.update(members)
        if len(members) == 1:
            return self._member(n, depth)
        shared, actions = self._shared_links(members), self._claim_actions(members)
        *others, final = [_written(self._member(member, depth), last=False) for member in members]
        tail = self._slots(shared, depth)["after"] + self._actions(actions, depth)
        return _Phrase(f"{', '.join(others)} {conjunction} {final}", tuple(tail), noun=True)

    def _member(self, n: int, depth: int) -> _Phrase:
        node, actions = self.nodes[n], self._claim_actions([n])
        word = self._word(n)
        slots = self._slots(self.outgoing[n], depth)
        for link in filter(self._is_premodifier, actions):
            slots["participle"].append(self._event(link.source, depth + 1, link.relation == "object"))
        slots["word"] = [_Phrase(word)]
        slots["denial"] = [_Phrase("no" if node.kind == Kind.THING else "not")] * node.negated
        slots["count"] = [_Phrase(str(node.count))] * (node.count is not None and not node.value)
        slots["after"] += self._actions([link for link in actions if not self._is_premodifier(link)], depth)
        return _message("thing", slots)._replace(noun=True)

    def _clause(self, n: int, depth: int) -> _Phrase:
        """An event that no noun has claimed. It names its subject, unless that is understood."""
        self.said.add(n)
        subjects = self._subjects(n)
        passive = bool(subjects) and subjects[0].relation == "object"
        new = [link.target for link in subjects if link.target not in self.said]
        if not new:
            self.spent.update(map(id, subjects))
            return self._event(n, depth, passive, self._is_infinitive(n))
        members = self._conjuncts(new[0])[0]
        self.spent.update(id(link) for link in subjects if link.target in members)
        subject = _written(self._phrase(new[0], depth + 1), last=False)
        event = self._event(n, depth, passive)
        return event._replace(words=f"{subject} {_be([self.nodes[m] for m in members])} {event.words}")

    def _event(self, n: int, depth: int, passive: bool, infinitive: bool = False) -> _Phrase:
        node = self.nodes[n]
        slots = self._slots(self.outgoing[n], depth)
        slots["word"] = [_Phrase(f"to {node.word}" if infinitive else noun_or_verb(node, passive))]
        slots["denial"] = [_Phrase("not")] * node.negated
        return _message("event with object" if slots["object"] else "event", slots)

    def _actions(self, links: list[Link], depth: int) -> list[_Phrase]:
        phrases = [self._event(link.source, depth + 1, link.relation == "object") for link in links]
        for number, link in enumerate(links[1:], 1):
            joint = "or" if any(k.relation == "or" for k in self.incoming[link.source]) else "and"
            phrases[number] = phrases[number]._replace(words=f"{joint} {phrases[number].words}", close=True)
        return phrases

    def _claim_actions(self, members: list[int]) -> list[Link]:
        """A link from each unsaid event that all `members` do or undergo."""
        actions = []
        for link in sorted(self.incoming[members[0]], key=lambda link: self.nodes[link.source].start):
            event = link.source
            if self.nodes[event].kind != Kind.EVENT or link.relation not in _ROLES or event in self.said:
                continue
            roles = [k for k in self.outgoing[event] if k.relation == link.relation and k.target in members]
            if len(roles) >= len(members) and not (self._is_subordinate(event) or self._has_own_clause(link)):
                self.said.add(event)
                self.spent.update(map(id, roles))
                actions.append(link)
        return actions

    def _conjuncts(self, n: int) -> tuple[list[int], str]:
        members, conjunction = [n], "and"
        for member in members:
            for link in self.outgoing[member] + self.incoming[member]:
                if link.relation in _CONJUNCTIONS:
                    conjunction = link.relation
                    ends = {link.source, link.target} - set(members) - self.said
                    members += [end for end in ends if self.nodes[end].kind != Kind.EVENT]
        return sorted(members, key=lambda m: self.nodes[m].start), conjunction

    def _shared_links(self, members: list[int]) -> list[Link]:
        """One copy of each link that all the conjuncts have and that is said after them."""
        copies = defaultdict(list)
        for member in members:
            for link in self.outgoing[member]:
                if id(link) not in self.spent and self._wording(link)[0] == "after":
                    copies[link.relation, link.target, link.negated].append(link)
        shared = [links for links in copies.values() if len(links) >= len(members)]
        self.spent.update(id(link) for links in shared for link in links)
        return [Link(k.relation, k.source, k.target, k.word, k.negated) for k, *_ in shared]

    def _slots(self, links: list[Link], depth: int) -> defaultdict[str, list[_Phrase]]:
        """The phrase of each link that is still to be said, in its slot."""
        slots = defaultdict(list)
        covered: set[tuple[str, int]] = set()
        for link in links:
            if id(link) in self.spent or (link.relation, link.target) in covered:
                continue
            if link.relation in _CONJUNCTIONS and (link.target in self.said or self._subjects(link.target)):
                continue
            if link.target not in self.said and self.nodes[link.target].kind != Kind.EVENT:
                covered.update((link.relation, member) for member in self._conjuncts(link.target)[0])
            slot, wording = self._wording(link)
            if slot == "before":
                self.compounded.add(link.target)
            before, _, after = (f"not {wording}" if link.negated else wording).partition("{}")
            phrase = self._phrase(link.target, depth + 1)
            if after:
                phrase = _Phrase(_written(phrase, last=False) + after)
            slots[slot].append(phrase._replace(words=before + phrase.words, close=slot == "of"))
        return slots

    def _wording(self, link: Link) -> tuple[str, str]:
        """The slot that a link fills, and its words."""
        source, target = self.nodes[link.source], self.nodes[link.target]
        if link.relation == "property" and link.word == target.word:
            return "particle", "{}"
        if link.word == "+" and link.source in self.compounded:
            return "before", "{}"
        line = entry("relations", link, source) or f"after: {link.relation.replace('_', ' ')} {{}}"
        slot, _, words = line.partition(": ")
        return slot, words

    def _word(self, n: int) -> str:
        """The node's word with its name, if it has one. Neither is said where the other holds it."""
        naming = [link for link in self.outgoing[n] if link.relation == "name"]
        self.spent.update(map(id, naming))
        self.said.update(link.target for link in naming)
        word = spelled(self.nodes[n], self.lexicon, self.text)
        name = " ".join(spelled(self.nodes[link.target], self.lexicon, self.text) for link in naming)
        if not name:
            return word
        word_parts, name_parts = (set(plain_words(each)) for each in (word, name))
        if word_parts <= name_parts:
            return name
        return word if name_parts <= word_parts else f"{word} “{name}”"


def _message(name: str, slots: defaultdict[str, list[_Phrase]]) -> _Phrase:
    """The slots in the order of their message, in which a bar parts the head from what follows it."""
    head, tail = (
        [phrase for slot in part.split() for phrase in slots[slot]]
        for part in table("messages")[name].split("|")
    )
    return _Phrase(" ".join(_written(phrase, last=False) for phrase in head), tuple(tail))


def _be(subjects: list[Node]) -> str:
    first = subjects[0]
    size = (
        max(first.value.numbers, default=1)
        if first.value and first.value.type == "number"
        else first.count or 1
    )
    return "are" if len(subjects) > 1 or first.plural or size > 1 else "is"
