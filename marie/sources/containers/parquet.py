"""Parquet, by way of pyarrow, which is an extra."""

import io
import math
from collections.abc import Iterator
from datetime import date, time
from typing import IO, Any

from marie.errors import MarieError
from marie.sources.common.streams import check_unpacked
from marie.sources.containers.blobs import blob_text
from marie.sources.tables.json_documents import record_row
from marie.sources.tables.table import Row, Skipped

_BATCH = 256  # rows


def parquet_rows(stream: IO[bytes]) -> Iterator[Row | Skipped]:
    try:
        import pyarrow
        from pyarrow.parquet import ParquetFile
    except ImportError as error:
        raise MarieError("it is Parquet, which needs an extra. Install marie[parquet], or pyarrow") from error
    try:
        size, file = stream.seek(0, io.SEEK_END), ParquetFile(stream, buffer_size=1 << 20)
        check_unpacked(
            sum(file.metadata.row_group(at).total_byte_size for at in range(file.num_row_groups)), size
        )
        # A data set's pictures may be in the file, and pandas saves its own numbering of the rows.
        names = [column.path for column in file.schema]
        unwanted = [name for name in names if name.endswith(".bytes") or name.startswith("__index_level_")]
        columns = [name for name in names if name not in unwanted] if unwanted else None
        records = (
            record for batch in file.iter_batches(_BATCH, columns=columns) for record in batch.to_pylist()
        )
        for number, record in enumerate(records, 1):
            yield record_row(f"row {number}", _plain(record))
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise MarieError("it is a damaged Parquet file. Export it again") from error


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(member) for name, member in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, bytes):
        return blob_text(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float | None) else str(value)
