"""Makes the tables that an install only reads. The build of a wheel runs this, on the compiled package."""

import gc
from multiprocessing import get_context

from marie.index.stamp import write_stamp
from marie.parsing.parser import shipped_parser
from marie.parsing.senses.word_table import compile_word_table


def use_every_table() -> None:
    """Each is made at its first use."""
    shipped_parser().parse("A yacht sails past a red buoy.")


def main() -> None:
    gc.disable()
    write_stamp()
    other = get_context("spawn").Process(target=use_every_table)
    other.start()
    compile_word_table()
    other.join()
    raise SystemExit(other.exitcode)


if __name__ == "__main__":
    main()
