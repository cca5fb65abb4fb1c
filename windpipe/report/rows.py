"""Result tables as the report reads them: filtered, by row or by column."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from types import SimpleNamespace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..core.arrays import Floats

Row = SimpleNamespace
"""One row, with a column's value as an attribute. Null is None."""


@dataclass(frozen=True)
class Rows:
    """Rows of a table. A table that is absent has no rows, and is false."""

    table: pa.Table | None

    def where(self, **equal: object) -> "Rows":
        """The rows whose columns have these values; None picks the nulls."""
        return self._kept(equal, lambda column, name: _is(column, equal[name]))

    def without(self, **equal: str) -> "Rows":
        """The rows whose columns do not have these values."""
        return self._kept(equal, lambda column, name: pc.not_equal(column, equal[name]))

    def having(self, *names: str) -> "Rows":
        """The rows with a value in each of these columns."""
        return self._kept(names, lambda column, _: pc.is_valid(column))

    def of(self, candidate: Row) -> "Rows":
        """The rows of one turbine at one hub height."""
        return self.where(turbine=candidate.turbine, hub_height_m=candidate.hub_height_m)

    def by(self, *names: str) -> "Rows":
        """Sorted, stably; a leading minus sorts that column from high to low."""
        order = [(name.lstrip("-"), "descending" if name.startswith("-") else "ascending") for name in names]
        return self if self.table is None else Rows(self.table.sort_by(order))

    def head(self, count: int) -> "Rows":
        return self if self.table is None else Rows(self.table.slice(0, count))

    def values(self, name: str) -> list[Any]:
        return [] if self.table is None else self.table[name].to_pylist()

    def distinct(self, name: str) -> list[Any]:
        """A column's values, once each, in the order in which they first come."""
        return list(dict.fromkeys(self.values(name)))

    def grouped(self, *names: str) -> dict[tuple[Any, ...], list[Row]]:
        """The rows for each combination of these columns' values."""
        groups: dict[tuple[Any, ...], list[Row]] = {}
        for row in self:
            groups.setdefault(tuple(getattr(row, name) for name in names), []).append(row)
        return groups

    @property
    def first(self) -> Row | None:
        return next(iter(self), None)

    def __getitem__(self, name: str) -> Floats:
        """A column as numbers, with NaN for null. Times are in milliseconds."""
        if self.table is None:
            return np.empty(0)
        return np.asarray(self.table[name].to_numpy()).astype(np.float64)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    def __len__(self) -> int:
        return 0 if self.table is None else self.table.num_rows

    def _kept(self, names: Iterable[str], test: Callable[[pa.ChunkedArray, str], pa.ChunkedArray]) -> "Rows":
        if self.table is None:
            return self
        return Rows(self.table.filter(reduce(pc.and_, (test(self.table[name], name) for name in names))))

    @cached_property
    def _rows(self) -> list[Row]:
        return [] if self.table is None else [Row(**row) for row in self.table.to_pylist()]


def _is(column: pa.ChunkedArray, value: object) -> pa.ChunkedArray:
    return pc.is_null(column) if value is None else pc.equal(column, value)
