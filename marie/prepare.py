"""Makes the tables that an install only reads. The build of a wheel runs this, on the compiled package."""

import gc
from multiprocessing import get_context

from marie.index.stamp import write_stamp
from marie.match.concept_graph import implied_table
from marie.parsing.parser import shipped_parser
from marie.parsing.senses.word_table import compile_word_table
from marie.query.likely.model import shipped_model
from marie.query.likely.similarity import suggestions


def load_every_table() -> None:
    """A table is made when it is first loaded."""
    shipped_parser().for_queries.parse("a dog")
    for load in shipped_model, suggestions, implied_table:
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
