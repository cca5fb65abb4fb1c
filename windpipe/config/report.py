"""The keys for the PDF reports."""

from pathlib import Path
from typing import Literal

from .base import Name, Section

_FONT_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")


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

    def font_files(self, base: Path) -> tuple[str, ...]:
        """The fonts in that folder and below it, as paths from `base`, the config file's folder."""
        if self.fonts is None:
            return ()
        named = Path(self.fonts).expanduser()
        found = (path for path in (base / named).rglob("*") if path.suffix.lower() in _FONT_SUFFIXES and path.is_file())
        return tuple(sorted((named / path.relative_to(base / named)).as_posix() for path in found))
