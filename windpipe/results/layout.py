"""Where things are in the folder of results, and which folder each site gets."""

import os
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..errors import WindpipeError
from .disk import digest
from .manifest import MANIFEST, read_manifest

HISTORY = "_history"
WORKSHOP = ".windpipe"  # locks, results being written, and what is known of failures and of the portfolio
REPORT = "report.pdf"
CHANGES = "changes.txt"
PORTFOLIO_TABLE = "portfolio.parquet"
PORTFOLIO_REPORT = "portfolio.pdf"

_PORTFOLIO = re.compile(r"portfolio\.(kept-\w+\.)?(parquet|pdf)")
_PLAIN = re.compile(r"[^\W_][\w .,+&()'-]*(?<![ .])")
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?|portfolio\..*|manifest\.json")
_LONGEST_BYTES = 80


def assign_folders(out: Path, sites: Sequence[str]) -> dict[str, str]:
    """Each site's folder: its own name where that is safe and free on every system, else a tagged form of it.

    Of names that differ only in case, the one that already has results keeps its folder; else the first does.
    """
    existing = {_as_compared(path.name): path for parent in (out / HISTORY, out) for path in _folders(parent)}
    folders: dict[str, str] = {}
    taken: set[str] = set()
    for site in sites:
        key, tagged = _as_compared(site), _tagged(site)
        free = key not in taken and (key not in existing or existing[key].name == site)
        if free and _is_plain(site) and _as_compared(tagged) not in existing:
            taken.add(key)
            folders[site] = site
        else:
            folders[site] = tagged
    return folders


def published_sites(out: Path) -> dict[str, str]:
    """The folder of every site that has a readable result here."""
    sites = {}
    for folder in _folders(out):
        with suppress(WindpipeError):
            sites[read_manifest(folder).site] = folder.name
    return sites


def output_folder(result: Path) -> Path:
    """The folder of results that holds this one, whether it is current or in the history."""
    return result.parent.parent.parent if result.parent.parent.name == HISTORY else result.parent


def output_test(out: Path | None) -> Callable[[str], bool]:
    """Tells by its real path whether a file is among the results in `out`, or in any other folder published to.

    Such a file is no data, though series.parquet would pass for a second mast.
    """

    @cache
    def judged(folder: str) -> tuple[bool, bool]:
        """Whether all of it is among the results, and whether results are published to it."""
        path = Path(folder)
        return path != path.parent and test(str(path)), path == out or (path / WORKSHOP).is_dir()

    def test(path: str) -> bool:
        folder, slash, _ = path.rpartition(os.sep)
        inside, published_to = judged(folder + slash)
        return inside or (published_to and _is_ours(Path(path)))

    return test


def _is_ours(entry: Path) -> bool:
    return entry.name in (HISTORY, WORKSHOP) or bool(_PORTFOLIO.fullmatch(entry.name)) or _is_result(entry)


def _is_result(folder: Path) -> bool:
    """Even if it has lost a file. A manifest alone may be a logger's."""
    return sum((folder / name).is_file() for name in (MANIFEST, CHANGES, "energy.parquet", "farm.parquet")) >= 2


def _folders(parent: Path) -> list[Path]:
    return sorted(path for path in parent.iterdir() if path.is_dir()) if parent.is_dir() else []


def _as_compared(name: str) -> str:
    """A name as the least discerning file system sees it."""
    return unicodedata.normalize("NFKC", name).upper().casefold()


def _is_plain(name: str) -> bool:
    return (
        _PLAIN.fullmatch(name) is not None
        and _RESERVED.fullmatch(_as_compared(name)) is None
        and unicodedata.is_normalized("NFC", name)
        and len(name.encode()) <= _LONGEST_BYTES
    )


def _tagged(name: str) -> str:
    """No plain name holds a tilde, so none can equal this."""
    words = "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name)))
    stem = words.encode()[: _LONGEST_BYTES // 2].decode(errors="ignore")
    return f"{stem or 'site'}~{digest(name.encode(errors='backslashreplace'))[:12]}"
