"""How a result table is declared and built: the class of its rows is its schema."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self, TypeAlias, TypedDict, dataclass_transform, get_args

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..core.arrays import Floats, Times
from ..version import FORMAT_VERSION

Stamp: TypeAlias = np.datetime64  # on the site's clock
# A class named ...Rows stands for a block of rows, by column. One value serves for the whole block.
Reals: TypeAlias = float | Floats
Wholes: TypeAlias = int | NDArray[np.integer[Any]]
Texts: TypeAlias = str | list[str | None]
Stamps: TypeAlias = Stamp | Times

Tables = Mapping[str, pa.Table]
"""Tables by name; `wind` is written as wind.parquet."""

_ARROW = {float: pa.float64(), int: pa.int64(), str: pa.string(), bool: pa.bool_(), Stamp: pa.timestamp("ms")}
_SINGLE = {*_ARROW, np.float64, type(None)}


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Row:
    """The fields are the columns, in order. NaN is stored as null. Shares and errors are fractions, never percent."""

    table_name: ClassVar[str]
    each: ClassVar[str]  # what one row stands for
    columns: ClassVar[Mapping[str, Any]]

    def __init_subclass__(cls, table: str = "", each: str = "") -> None:
        declared = fields(dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls))  # type: ignore[arg-type]
        cls.table_name, cls.each = table, each
        cls.columns = {field.name: (*get_args(field.type), field.type)[0] for field in declared}

    @classmethod
    def table(cls, rows: Iterable[Self]) -> dict[str, pa.Table]:
        """{name: table}, even with no rows."""
        return {cls.table_name: build_table(cls.each, cls.columns, [vars(row) for row in rows])}

    @classmethod
    def table_if_any(cls, rows: Iterable[Self]) -> dict[str, pa.Table]:
        """{name: table}, or nothing where there are no rows."""
        return {name: table for name, table in cls.table(rows).items() if table.num_rows}


class Key(TypedDict):
    turbine: str
    hub_height_m: float


class CandidateRow(Row):
    """About one turbine on one tower."""

    turbine: str
    hub_height_m: float

    @property
    def key(self) -> Key:
        return {"turbine": self.turbine, "hub_height_m": self.hub_height_m}


def build_table(each: str, columns: Mapping[str, type], blocks: Sequence[Mapping[str, Any]]) -> pa.Table:
    """For `Row`, and for a table whose columns depend on the site."""
    lengths = [len(next(filter(_is_many, b.values()))) if _any_many(b.values()) else 1 for b in blocks]
    arrays = [_column([block[name] for block in blocks], kind, lengths) for name, kind in columns.items()]
    return pa.table(arrays, names=list(columns), metadata={"row": each})


def _is_many(values: object) -> bool:
    return isinstance(values, list) or (isinstance(values, np.ndarray) and values.ndim > 0)


def _any_many(parts: Collection[object]) -> bool:
    """Most tables hold single values alone, which their types show far sooner."""
    return not _SINGLE.issuperset(map(type, parts)) and any(map(_is_many, parts))


def _column(parts: Sequence[Any], kind: type, lengths: Sequence[int]) -> pa.Array:
    if _any_many(parts):
        if len(parts) > 1 and all(isinstance(part, np.ndarray) and part.ndim for part in parts):
            return _array(np.concatenate(parts), kind)
        each = zip(parts, lengths, strict=True)
        blocks = [_array(part, kind) if _is_many(part) else _column([part], kind, [length]) for part, length in each]
        return pa.concat_arrays(blocks) if len(blocks) > 1 else blocks[0]
    single = _array(parts, kind)
    return single if set(lengths) <= {1} else single.take(np.repeat(np.arange(len(parts)), lengths))


def _array(values: Any, kind: type) -> pa.Array:
    if kind is float and isinstance(values, np.ndarray) and values.dtype == float:  # the same, sooner
        return pa.array(values, mask=np.isnan(values))
    return pa.array(np.asarray(values, "datetime64[ms]") if kind is Stamp else values, _ARROW[kind], from_pandas=True)


def for_site(table: pa.Table, site: str) -> pa.Table:
    """The table as it is published: the site's name first, and the format version in its metadata."""
    named = table.add_column(0, "site", pa.repeat(pa.scalar(site, pa.string()), table.num_rows))
    return named.replace_schema_metadata({**(table.schema.metadata or {}), b"format_version": str(FORMAT_VERSION)})
