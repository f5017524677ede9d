"""Make a large library from copies of a smaller one, without parsing anything again.

    python benchmarks/multiply.py LIBRARY NEW_LIBRARY --times 10

Each copy of a caption has an id and a row of its own, and its meaning and postings stored anew, so the
result passes `marie check`. Every query has that many times its matches; the vocabulary does not grow.
"""

import argparse
import sqlite3
from contextlib import closing
from pathlib import Path

from marie import Library
from marie.store.encoding import decode_rows, encode_rows
from marie.store.postings import CHUNK
from marie.store.store import Change


def multiply(change: Change, times: int) -> None:
    state, execute = change.state, change.connection.execute
    change.purge()
    change.connection.create_function("shifted", 2, lambda rows, by: encode_rows(decode_rows(rows).shift(by)))
    live, end = state.live.copy(), state.next_row
    chunks = live.max() // CHUNK - live.min() // CHUNK + 1
    for copy in range(1, times):
        values = {"copy": copy, "chunks": copy * chunks, "by": copy * chunks * CHUNK, "end": end}
        execute(
            "INSERT INTO captions (id, text, title, keywords, date, image, fields, digest, row) "
            "SELECT id || '/' || :copy, text, title, keywords, date, image, fields, digest, row + :by "
            "FROM captions WHERE row < :end",
            values,
        )
        execute("INSERT INTO meanings SELECT row + :by, meaning FROM meanings WHERE row < :end", values)
        execute(
            "INSERT INTO postings SELECT chunk + :chunks, term, shifted(rows, :by) FROM postings "
            f"WHERE chunk * {CHUNK} < :end",
            values,
        )
        state.live |= live.shift(values["by"])
        state.next_row = end + values["by"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("new_library", type=Path)
    parser.add_argument("--times", type=int, default=10)
    options = parser.parse_args()
    Library(options.library, create=False).close()
    options.new_library.mkdir()
    with (
        closing(sqlite3.connect(options.library / "library.db")) as source,
        closing(sqlite3.connect(options.new_library / "library.db")) as target,
    ):
        source.backup(target)
    with Library(options.new_library) as library:
        with library.workspace.store.change() as change:
            multiply(change, options.times)
        print(f"{len(library):,} captions in {options.new_library}")


if __name__ == "__main__":
    main()
