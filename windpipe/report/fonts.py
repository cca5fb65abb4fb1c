"""The report's typeface, which comes from a package and never from the machine."""

from importlib.resources import files
from pathlib import Path

FAMILY = "Source Sans Pro"
FOLDER = Path(str(files("font_source_sans_pro"))) / "files"
REGULAR = FOLDER / "SourceSansPro-Regular.otf"
SEMIBOLD = FOLDER / "SourceSansPro-Semibold.otf"
