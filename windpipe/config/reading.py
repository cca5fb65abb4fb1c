"""The keys that override what is detected in a data file."""

from typing import Literal

from pydantic import Field

from .base import Height, Number, OneOrMore, Section


class ChannelConfig(Section):
    """What a column measures."""

    quantity: str | None = None
    statistic: Literal["mean", "sd", "max", "min"] | None = None
    height: Height | None = None
    unit: str | None = None
    boom: Number | None = None


class Reading(Section):
    """Data files, and how to read them."""

    data: OneOrMore[str] = ()
    """Files, globs or folders."""
    use: OneOrMore[str] | None = None
    """Only these columns. The default is all that are recognised."""
    channels: dict[str, ChannelConfig] = Field(default_factory=dict)
    """By column name: overrides what was detected."""
    height: Height | None = None
    """Measurement height [m], for a file that does not state one, or of the Weibull parameters."""
    metadata: str | None = None
    """A JSON file in the IEA Wind Task 43 data model, with heights and booms."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, where the data cannot settle it."""
    bins: Literal["centres", "upper", "lower"] | None = None
    """What a histogram's single column of speeds holds: bin centres, upper edges or lower edges."""
