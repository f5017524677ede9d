"""Fuzzes the readers of definitions, SKOS and Lightroom files.

    python benchmarks/fuzz_vocabulary.py [SECONDS] [SEED]

Any file must be read or refused with a MarieError, and a well-formed keyword list must not be refused.
"""

import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from marie import MarieError
from marie.discovery.drafts import Drafts
from marie.discovery.vocabulary_files import read_vocabulary
from marie.words.checks import mistakes
from marie.words.definitions.statements import RELATIONS
from marie.words.lexicon import Lexicon, shipped

LABELS = [
    "Animals",
    "Birds",
    "Cranes",
    "Dogs",
    "Aircraft",
    "F-18",
    "Hornets",
    "Tiltrotors",
    "Zoomers",
    "Zoom skiffs",
    "People",
    "Doe, Jane",
    "France",
    "Paris",
    "Texas",
    "Zogville",
    "Apollo-1",
    "dog-1",
    "zig-0",
    "Entity",
    "Things",
    "Red",
    "1943",
    "R&D",
    "C#",
    "a: b",
    "Café (old)",
    "Wind tunnels",
    "NASA",
    "Men",
    "X",
]
SENSES = [
    "dog-1",
    "animal-1",
    "fly-101",
    "red-51",
    "zig",
    "zag",
    "zig-0",
    "zag-100",
    "f-18",
    "f-18-0",
    "dog",
    "w.t.",
]
JUNK = [*b':,|#-\t\n\r{}[]<>"@.&;\\\x00\x1b\xff\xc3']
SKOS = "http://www.w3.org/2004/02/skos/core#"


def definitions(rng):
    def side():
        return ", ".join(rng.sample(SENSES, rng.choice((1, 1, 2))))

    return "\n".join(f"{side()}: {rng.choice(RELATIONS)} {side()}" for _ in range(rng.randint(1, 4)))


def lightroom(rng):
    lines, depth = [rng.choice(LABELS), "\t" + rng.choice(LABELS)], 1
    for _ in range(rng.randrange(8)):
        if rng.random() < 0.2:
            lines.append("\t" * (depth + 1) + "{" + rng.choice(LABELS) + "}")
        depth = rng.randint(0, depth + 1)
        lines.append("\t" * depth + rng.choice(LABELS))
    return "\n".join(lines)


def turtle(rng):
    terms = [
        f'<x:{n}> s:prefLabel "{rng.choice(LABELS)}"@en; s:broader <x:{rng.randrange(9)}>.' for n in range(4)
    ]
    return "\n".join([f"@prefix s: <{SKOS}>.", *terms])


def rdf_xml(rng):
    term = '<Concept r:about="x:{}"><prefLabel>{}</prefLabel><broader r:resource="x:{}"/></Concept>\n'
    terms = "".join(term.format(n, rng.choice(LABELS), rng.randrange(9)) for n in range(4))
    return f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{SKOS}">\n{terms}</r:RDF>'


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.randrange(3)] = rng.choices(JUNK, k=rng.randrange(3))
    return bytes(data)


def load(path):
    lexicon = Lexicon(Drafts(read_vocabulary(path, shipped()), shipped()).exact())
    for error in mistakes(lexicon.definitions, lexicon):
        raise error
    for word in (word for definition in lexicon.definitions for word in definition.words):
        for concept in (sense.concept for entry in lexicon.entries(word) for sense in entry.senses):
            assert lexicon.category(concept), f"{concept} hangs in the air"


def main(seconds=180, seed=0):
    rng, outcomes = random.Random(seed), Counter()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "words.txt")
        while time.process_time() < seconds:
            make, intact = rng.choice((definitions, lightroom, turtle, rdf_xml)), rng.random() < 0.5
            data = make(rng).encode()
            path.write_bytes(data if intact else damaged(data, rng))
            try:
                load(path)
                outcomes["read"] += 1
            except Exception as error:
                refused = isinstance(error, MarieError) and not (intact and make is lightroom)
                outcomes["refused" if refused else "faults"] += 1
                if not refused:
                    print(repr(error), path.read_bytes())
    print(dict(outcomes))
    return bool(outcomes["faults"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
