"""The keys for the PDF reports."""

from typing import Literal

from .base import Name, Section


class ReportConfig(Section):
    """How the reports look."""

    title: Name | None = None
    """Printed above the site's name. The default is "Wind resource and energy assessment"."""
    client: Name | None = None
    """Whom the reports are prepared for."""
    author: Name | None = None
    """Who prepared them."""
    paper: Literal["a4", "letter"] = "a4"
    """The size of the page."""
    fonts: str | None = None
    """A folder of extra fonts, for names in scripts that the bundled fonts lack."""
