"""How a result table is declared and built."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from ..version import FORMAT_VERSION

REAL = pa.float64()
WHOLE = pa.int64()
TEXT = pa.string()
TRUTH = pa.bool_()
TIME = pa.timestamp("ms")  # on the site's clock

Tables = Mapping[str, pa.Table]
"""Tables by name; `wind` is written as wind.parquet."""


@dataclass(frozen=True)
class Table:
    """A table's name, what one row stands for, and its columns. Shares and errors are fractions, never percent."""

    name: str
    row: str
    columns: Mapping[str, pa.DataType]

    def from_rows(self, rows: Iterable[Mapping[str, Any]]) -> dict[str, pa.Table]:
        """{name: table} from one mapping for each row. A column left out is null, and so is NaN."""
        listed = list(rows)
        names = dict.fromkeys(name for row in listed for name in row)
        return self._build({name: [row.get(name) for row in listed] for name in names}, len(listed))

    def from_blocks(self, blocks: Iterable[Mapping[str, Any]]) -> dict[str, pa.Table]:
        """{name: table} from blocks of rows, each given by column; a single value stands for its whole block."""
        parts = []
        for block in blocks:
            length = max((len(values) for values in block.values() if np.ndim(values)), default=1)
            parts.append(self._build(block, length)[self.name])
        return {self.name: pa.concat_tables(parts).combine_chunks()} if parts else self.from_rows([])

    def _build(self, given: Mapping[str, Any], length: int) -> dict[str, pa.Table]:
        if unknown := given.keys() - self.columns.keys():
            raise KeyError(f"table {self.name} has no column {sorted(unknown)}")
        arrays = [_column(given.get(name), kind, length) for name, kind in self.columns.items()]
        return {self.name: pa.table(arrays, schema=pa.schema(self.columns.items(), metadata={"row": self.row}))}


def _column(values: Any, kind: pa.DataType, length: int) -> pa.Array:
    if kind == TIME and values is not None:
        values = np.asarray(values, dtype="datetime64[ms]")
        return pa.array(np.broadcast_to(values, length), kind, from_pandas=True)
    if isinstance(values, list) or np.ndim(values):
        return pa.array(values, kind, from_pandas=True)
    return pa.repeat(pa.array([values], kind, from_pandas=True)[0], length)


def for_site(table: pa.Table, site: str) -> pa.Table:
    """The table as it is published: the site's name first, and the format version in its metadata."""
    named = table.add_column(0, "site", pa.repeat(pa.scalar(site, TEXT), table.num_rows))
    return named.replace_schema_metadata({**(table.schema.metadata or {}), b"format_version": str(FORMAT_VERSION)})
