"""The keys for cleaning a mast's record."""

from .base import Section


class CleaningConfig(Section):
    """How a time series is cleaned."""

    auto: bool = True
    """Find faults automatically."""
    log: str | None = None
    """A cleaning log: periods to remove, by sensor."""
