"""Parquet tables."""

from typing import IO

import pandas as pd

from chynet.errors import InputError
from chynet.io.content import check_size
from chynet.io.frames import from_frame
from chynet.io.options import COLUMNS, Options
from chynet.structure.parts import Parts


def read_parquet(content: bytearray, options: Options) -> Parts:
    import pyarrow as pa
    import pyarrow.parquet as pq

    options.allow("a Parquet file", *COLUMNS)
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        packed = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_size(max(packed, 8 * about.num_rows * about.num_columns), options)
        # Arrow's own types keep integers whole where some are missing.
        table = file.read().to_pandas(types_mapper=pd.ArrowDtype, ignore_metadata=True)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"The Parquet file is damaged or cut short: {error}") from None
    return from_frame(table, options)


def write_parquet(table: pd.DataFrame, file: IO[bytes]) -> None:
    import pyarrow as pa

    try:
        file.write(table.to_parquet(index=False))
    except pa.ArrowException as error:
        raise InputError(f"Parquet cannot hold these weights or directions: {error}") from None
