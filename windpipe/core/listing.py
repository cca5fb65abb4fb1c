"""The data files in a folder, or under a glob. Links are followed, but never round in a circle."""

import glob
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_IGNORED_PREFIXES = (".", "~", "#", "readme", "license", "licence", "notice")
_IGNORED_SUFFIXES = (
    *("~", ".tmp", ".temp", ".swp", ".swx", ".bak", ".lock", ".part", ".partial", ".filepart", ".crdownload"),
    *("thumbs.db", "desktop.ini", ".md", ".pdf", ".doc", ".docx", ".png", ".jpg", ".jpeg", ".yaml", ".yml", ".notice"),
)


def _is_ignored(name: str) -> bool:
    """Whether a file in a data folder is passed over: a temporary file, a hidden one or a document."""
    return (lower := name.lower()).startswith(_IGNORED_PREFIXES) or lower.endswith(_IGNORED_SUFFIXES)


def files_inside(folder: Path, base: Path, above: tuple[str, ...] = ()) -> dict[str, str]:
    """The data files in it and below it, by their paths, with slashes, and where each really is."""
    real = os.path.join(os.path.realpath(base / folder), "")  # noqa: PTH118
    if real in above:  # a link back to a folder that is being listed
        return {}
    written = "" if folder == Path() else folder.as_posix().removesuffix("/") + "/"
    found = {}
    with suppress(OSError), os.scandir(base / folder) as entries:  # one listing tells what each entry is
        for entry in list(entries):
            with suppress(OSError):  # a link to itself
                if entry.is_file() and not _is_ignored(name := entry.name):
                    found[written + name] = os.path.realpath(entry) if entry.is_symlink() else real + name
                elif entry.is_dir() and not entry.name.startswith("."):
                    found |= files_inside(folder / entry.name, base, (*above, real))
    return found


def files_matching(pattern: str, base: Path) -> dict[str, str]:
    """The same for the files that a glob matches."""

    @cache
    def listed(folder: str) -> tuple[str, set[str]]:
        return os.path.join(os.path.realpath(base / folder), ""), _plain_files(base / folder)  # noqa: PTH118

    found = {}
    for path in glob_paths(pattern, base):
        folder, name = os.path.split(path)
        place, plain = listed(folder)
        if not _is_ignored(name) and (name in plain or (base / path).is_file()):
            found[path.replace(os.sep, "/")] = place + name if name in plain else os.path.realpath(base / path)
    return found


def _plain_files(folder: Path) -> set[str]:
    """The names of its files that are no links. One listing is far quicker than asking after thousands of files."""
    try:
        with os.scandir(folder) as entries:
            return {entry.name for entry in entries if entry.is_file(follow_symlinks=False)}
    except OSError:
        return set()


def glob_paths(pattern: str, base: Path) -> Iterator[str]:
    """As a recursive glob, which itself would follow two links that lead back up for hours."""
    parts = pattern.split(os.sep)  # noqa: PTH206
    if "**" not in parts:
        yield from glob.iglob(pattern, root_dir=base)  # noqa: PTH207
        return
    at = parts.index("**")
    head, rest = os.sep.join([*parts[:at], ""]), os.sep.join(parts[at + 1 :]) or "*"  # noqa: PTH118
    for top in glob_paths(head, base) if head else [""]:
        for folder in _folders(top, base):
            yield from glob_paths(glob.escape(folder) + rest, base)


def _folders(top: str, base: Path, above: tuple[str, ...] = ()) -> Iterator[str]:
    """This folder and those below it that are not hidden, each written with a last separator."""
    if (real := os.path.realpath(base / top)) not in above:
        yield top
        for folder in glob_paths(f"{glob.escape(top)}*{os.sep}", base):
            yield from _folders(folder, base, (*above, real))
