"""Names on disk. Some are not UTF-8, as old loggers and FTP servers write them.

Python holds such a name with surrogates, which no table, manifest or PDF can store. So it is read as Latin-1, which
spells any bytes and can be undone, and is turned back only to open the file.
"""

import os
import re
from pathlib import Path

_SURROGATE = re.compile("[\ud800-\udfff]")
_TWIN = " (Latin-1)"  # marks such a name where its folder also holds the same one in UTF-8


def legible(path: str, base: Path | None = None) -> str:
    """A name, or a path with slashes, as text. Given the folder that it starts from, `on_disk` can undo this."""
    if not _SURROGATE.search(path):
        return path
    folder, _, name = path.rpartition("/")
    if _SURROGATE.search(name):
        name = os.fsencode(name).decode("latin-1")
        name += _TWIN * bool(base and os.path.lexists(base / folder / name))
    return f"{legible(folder, base)}/{name}" if "/" in path else name


def on_disk(path: Path) -> Path:
    """The path itself, unless it is there only under a name that `legible` would spell so."""
    if str(path).isascii() or os.path.lexists(path) or path == path.parent:
        return path
    folder = on_disk(path.parent)
    try:
        other = folder / os.fsdecode(path.name.removesuffix(_TWIN).encode("latin-1"))
    except UnicodeError:
        return folder / path.name
    return other if os.path.lexists(other) and not os.path.lexists(folder / path.name) else folder / path.name
