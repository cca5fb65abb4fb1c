"""The table that accounts for every file and row."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ...readers.series.merge import Account
from ...tables.inputs import FileRows
from .sorting import Sorted


def files_table(found: Sorted, accounts: Sequence[Account], role: str) -> pa.Table:
    """Of one record, whose role is data or reference."""
    others = [
        *(_whole(part.name, role, part.format, len(bins.speed)) for part, bins in found.histograms),
        *(FileRows(file=part.name, role=role, format=part.format, status="left_out") for part in found.left_out),
        *(FileRows(file=name, role=role, status="set_aside") for name, _ in found.unread),
    ]
    read, rest = (FileRows.table(rows)["files"] for rows in ([_rows(account, role) for account in accounts], others))
    joined = any(table.pieces for table in found.tables)
    return pa.concat_tables([read.sort_by("file") if joined else read, rest])


def _rows(account: Account, role: str) -> FileRows:
    file, records = account.file, account.file.records
    if not len(file.stamp):
        return _whole(records.name, role, records.format, 0, len(file.broken))
    names, lengths = zip(*(records.pieces or [(records.name, len(file.stamp))]), strict=True)
    counts, broken = np.array(lengths), 0 if records.pieces else len(file.broken)
    starts = np.cumsum(counts) - counts
    used = np.add.reduceat(account.counted, starts, dtype=int)
    return FileRows(
        file=list(names),
        role=role,
        format=records.format,
        status="read",
        rows=counts + broken,
        rows_used=used,
        rows_duplicate=counts - used,
        rows_broken=broken,
        first=np.minimum.reduceat(file.stamp, starts).astype("datetime64[s]"),
        last=np.maximum.reduceat(file.stamp, starts).astype("datetime64[s]"),
    )


def _whole(name: str, role: str, kind: str, used: int, broken: int = 0) -> FileRows:
    """A file with no stamps to show."""
    return FileRows(
        file=name,
        role=role,
        format=kind,
        status="read",
        rows=used + broken,
        rows_used=used,
        rows_duplicate=0,
        rows_broken=broken,
    )
