"""`python -m marie.learn.tagging.tagger DATA` rebuilds its files; `retrain` adds a dialect."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import click

from marie.errors import MarieError
from marie.learn.data import records
from marie.learn.parser.agreement import Annotation, examples, training_queries
from marie.learn.parser.silver import silver_trees
from marie.learn.tagging.brill import Learner, templates
from marie.learn.tagging.caption_tags import Tagged, tagged_captions, tagged_clauses
from marie.parsing.tagging.brill import Transformation
from marie.parsing.tagging.tagger import (
    RULE_FILES,
    WORD_FILE,
    Tagger,
    TaggerEntry,
    describe,
    shipped_tagger,
    shipped_words,
    telling_case,
)
from marie.words.data import data_path, fold

WordCounts = Mapping[str, Counter[str]]

LEXICAL = [
    (("unlisted", 0), *form)
    for form in templates("suffix+0, prefix+0, has+0, can+0, kind+0, word-1, word+1, has+0 suffix+0")
]
CONTEXTUAL = templates(
    """tag-1, tag+1, tag-2, tag+2, tag-1 tag+1, tag-2 tag-1, tag+1 tag+2,
    tag-2 tag-1 tag+1, tag-1 tag+1 tag+2,
    word-1, word+1, word-2, word+2, word-1 tag+1, tag-1 word+1, word-2 tag-1, tag-2 word-1, word+1 tag+2,
    word+0 tag-1, word+0 tag+1, word+0 tag-2, word+0 tag+2, word+0 word-1, word+0 word+1, word+0 word+2,
    word+0 tag-1 tag+1, word+0 tag+1 tag+2, word+0 tag-2 tag-1,
    often+0 tag-1, often+0 tag+1, often+0 tag-1 tag+1, often+0 tag-2 tag-1, often+0 word-1, often+0 word+1,
    can+0 tag-1, can+0 tag+1, usually+0 tag-1, usually+0 tag+1, often+1, often-1, tag-1 often+1,
    kind-1, kind-1 tag-1, kind-1 tag+1, kind-1 tag-1 often+0, kind+0 tag-1, kind+0 tag+1, kind+1,
    unlisted+0 tag-1, unlisted+0 tag+1"""
)
CAPITALS = [
    (("case", 0), *form)
    for form in [
        (),
        *templates(
            "tag-1, tag+1, case-1, case+1, word+0, often+0, kind+0, unlisted+0, tag-1 tag+1, tag-1 case+1"
        ),
    ]
] + templates("case-1 tag-1, case+1 tag+1")

_FOLDS = 10
_LEAST_GAIN = 4
_LEAST_LEXICAL_GAIN = 6  # a few unlisted words may share a first letter by chance
_SHIPPED_WORTH = 2  # all of a word's shipped uses are worth so many in a user's text
_CREDIT = """\
# Learned by `python -m marie.learn.tagging.tagger DATA`; docs/senses.md explains the notation.
# From Universal Dependencies English EWT (Silveira et al., CC BY-SA 4.0), the captions and scene graphs of
# FACTUAL (Li et al. 2023, MIT), and spaCy's tags for the captions that NOTICE credits. Under CC BY-SA 4.0.
"""


def train(
    sentences: Sequence[Tagged], least_gain: int = _LEAST_GAIN
) -> tuple[list[Transformation], list[Transformation]]:
    """Lexical and contextual rules. They are learned in lower case, and then those that use capitals."""
    lower = Learner(_held_out([([word.lower() for word in words], tags) for words, tags in sentences]))
    lexical = lower.learn(LEXICAL, max(least_gain, _LEAST_LEXICAL_GAIN))
    contextual = lower.learn(CONTEXTUAL, least_gain)
    cased = Learner(_held_out(sentences))
    for rule in lexical + contextual:
        cased.apply(rule)
    return lexical, contextual + cased.learn(CAPITALS, least_gain)


def retrain(sentences: Sequence[Tagged]) -> str:
    """What tagged text adds to the shipped tagger, as text for `Tagger.extended`."""
    base = shipped_tagger()
    words = {}
    for word, own in _count(sentences).items():
        known = Counter(base.counts(word))
        scale = max(1, known.total() // _SHIPPED_WORTH)
        words[word] = known + Counter({tag: count * scale for tag, count in own.items()})
    learner = Learner(
        ([describe(word, words[fold(word)]) for word in telling_case(text)], tags) for text, tags in sentences
    )
    for rule in base.rules:
        learner.apply(rule)
    rules = learner.learn(CONTEXTUAL, least_gain=2)
    return _lines(f"{word}\t{counts}" for word, counts in _word_list(words).items()) + _lines(rules)


def read_tagged(text: str, source: str = "the tagged text") -> list[Tagged]:
    """Sentences written one a line, as "pod/NN on/IN f/a-18/NNP"."""
    known = {tag for counts in shipped_words().values() for tag in counts.split()[::2]}
    sentences: list[Tagged] = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.startswith("# "):
            continue
        words, _, tags = zip(*(item.rpartition("/") for item in line.split()), strict=True)
        for item, word, tag in zip(line.split(), words, tags, strict=True):
            if not fold(word).strip() or tag not in known:
                raise MarieError(
                    f"{source}, line {number}: {item!r} is not a word with a Penn Treebank tag. "
                    "Write each sentence like 'pod/NN on/IN f-4/NNP'."
                )
        sentences.append((words, tags))
    if not sentences:
        raise MarieError(
            f"There are no sentences in {source}. Write one a line, like 'pod/NN on/IN f-4/NNP'."
        )
    return sentences


def in_domain(data: Path, tagger: Tagger) -> list[Annotation]:
    """Captions as spaCy tags them, and the examples."""
    return [*silver_trees(data, tagger), *examples(), *training_queries()]


def rebuild(
    data: Path, folder: Path, annotated: Callable[[Path, Tagger], list[Annotation]] = in_domain
) -> None:
    """Learn the tagger's files from `data` and write them under the lexicon `folder`."""
    treebank: list[Tagged] = [(r["words"], r["tags"]) for r in records(data / "train/treebank.jsonl.gz")]
    lexical, contextual = train(treebank, least_gain=2 * _LEAST_GAIN)
    first = Tagger(_word_list(_count(treebank)), lexical + contextual)
    graphs = records(data / "train/graphs.jsonl.gz")
    sentences = treebank + [each for r in graphs for each in tagged_captions(r["text"], r["triples"], first)]
    sentences += [each for annotation in annotated(data, first) for each in tagged_clauses(annotation, first)]
    words = [f"{word}\t{counts}" for word, counts in _word_list(_count(sentences)).items()]
    for name, text in zip(
        (WORD_FILE, *RULE_FILES),
        (_lines(words), *map(_lines, train(sentences))),
        strict=True,
    ):
        (folder / name).write_text(_CREDIT + text, encoding="utf-8")


def _held_out(sentences: Sequence[Tagged]) -> Iterator[tuple[list[TaggerEntry], Sequence[str]]]:
    """Start states by a word list that lacks each sentence's own tenth, so that unlisted words occur.

    In every third tenth those are kept from WordNet too, or names would be the only words it lacks.
    """
    everything = _count(sentences)
    size = len(sentences) // _FOLDS + 1
    for number, start in enumerate(range(0, len(sentences), size)):
        part = sentences[start : start + size]
        own = _count(part)
        rest = {word: everything[word] - counts for word, counts in own.items()}
        described = {}
        for word in {word for words, _ in part for word in telling_case(words)}:
            seen = rest[fold(word)]
            described[word] = describe(word, seen, in_wordnet=bool(seen) or number % 3 > 0)
        for words, tags in part:
            yield [described[word] for word in telling_case(words)], tags


def _count(sentences: Iterable[Tagged]) -> WordCounts:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for words, tags in sentences:
        for word, tag in zip(words, tags, strict=True):
            counts[fold(word)][tag] += 1
    return counts


def _word_list(counts: WordCounts) -> dict[str, str]:
    """Without addresses and long numbers, which will not be met again."""
    return {
        word: " ".join(f"{tag} {count}" for tag, count in counts[word].most_common())
        for word in sorted(counts)
        if word and "ADD" not in counts[word] and sum(map(str.isdigit, word)) < 5
    }


def _lines(items: Iterable[object]) -> str:
    return "".join(f"{item}\n" for item in items)


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    """Rebuild lexicon/tagger/ from DATA. docs/parser.md says what that holds."""
    rebuild(data, data_path("tagger").parent)


if __name__ == "__main__":
    main()
