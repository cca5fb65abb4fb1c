"""The keys for the PDF reports."""

from .base import Section


class ReportConfig(Section):
    """How the reports look."""

    fonts: str | None = None
    """A folder of extra fonts, for names in scripts that the bundled fonts lack."""
