"""Makes the tables that an install only reads. The build of a wheel runs this, on the compiled package."""

import gc
from multiprocessing import get_context

from marie.index.stamp import write_stamp
from marie.match.subjects import subjects
from marie.parsing.parser import shipped_parser
from marie.parsing.pictured.model import scorer
from marie.parsing.senses.word_table import compile_word_table
from marie.query.likely.model import shipped_model
from marie.query.likely.similarity import suggestions

# A table is made when it is first loaded, and these load them all.
LOADERS = (shipped_parser, scorer, shipped_model, suggestions, subjects)


def load_every_table() -> None:
    for load in LOADERS:
        load()


def main() -> None:
    gc.disable()
    write_stamp()
    other = get_context("spawn").Process(target=load_every_table)
    other.start()
    compile_word_table()
    other.join()
    raise SystemExit(other.exitcode)


if __name__ == "__main__":
    main()
