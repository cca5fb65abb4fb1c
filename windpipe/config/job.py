"""One site's work: its settings, and the files that they stand for at this moment."""

import glob
import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Protocol, TypeVar

from ..core.file_names import legible, on_disk
from ..core.listing import files_inside, files_matching
from ..errors import InputError, NoDataError
from .project import SiteSettings
from .site.keys import SiteConfig
from .site.reading import Reading

_Read = TypeVar("_Read")
_PLAIN_NAME = re.compile(r"\w[\w .-]*", re.ASCII)


@dataclass(frozen=True, slots=True)
class DataFile:
    """A file of measurements."""

    path: str  # relative to the config file, unless the config gives an absolute path
    dropped: bool = False  # found in a folder or by a glob: set aside, with a warning, if it cannot be read
    source: int = 0  # of a reference's file: which of the site's references it belongs to


class Memory(Protocol):
    """Of what earlier runs read."""

    def recall(
        self, files: Sequence[DataFile], given: object, read: Callable[[], _Read], lasting: Callable[[_Read], bool]
    ) -> _Read:
        """What `read` gives, which may depend only on these files and on `given`. It is kept if it is `lasting`."""


@dataclass(frozen=True)
class Dataset:
    """The files of a site's record, or of one of its references, and how to read them."""

    site: str
    reading: Reading
    base: Path
    files: tuple[DataFile, ...]
    name: str = ""  # of a reference
    memory: Memory | None = field(default=None, compare=False)

    def locate(self, path: str) -> Path:
        return locate(self.base, path)


@dataclass(frozen=True)
class Job:
    """All that an assessment reads. Its result is a function of these settings and these files' bytes."""

    settings: SiteSettings
    base: Path  # the config file's folder
    data: tuple[DataFile, ...] = ()
    reference: tuple[DataFile, ...] = ()  # of all the references that are switched on
    memory: Memory | None = field(default=None, compare=False)

    @property
    def site(self) -> SiteConfig:
        return self.settings.site

    @property
    def inputs(self) -> tuple[str, ...]:
        """Every file that the assessment and its report read, once each."""
        found = (file.path for file in self.data + self.reference)
        return tuple(dict.fromkeys([*found, *_side_files(self.settings), *self.settings.report.font_files(self.base)]))

    @cached_property
    def places(self) -> dict[str, str]:
        """Where each of the inputs is on this machine."""
        return locate_all(self.base, self.inputs)

    @property
    def measured(self) -> Dataset:
        return Dataset(self.site.name, self.site, self.base, self.data, memory=self.memory)

    @property
    def references(self) -> tuple[Dataset, ...]:
        """Those that are switched on, in the config's order."""
        return tuple(
            Dataset(self.site.name, reading, self.base, files, reading.label, self.memory)
            for source, reading in enumerate(self.site.named_references)
            if (files := tuple(file for file in self.reference if file.source == source))
        )

    def locate(self, path: str) -> Path:
        return locate(self.base, path)


def locate(base: Path, path: str) -> Path:
    """Where a path from the config is on this machine."""
    return on_disk(base / (Path(path).expanduser() if path.startswith("~") else path))


def locate_all(base: Path, paths: Iterable[str]) -> dict[str, str]:
    """The same for thousands of files, as text, since making a Path takes longer than asking the disk."""
    folder = cache(lambda name: os.path.join(locate(base, name), ""))  # noqa: PTH118
    parts = ((path, *path.rpartition("/")) for path in paths)
    return {
        path: folder(head + slash) + name if _PLAIN_NAME.fullmatch(name) else str(locate(base, path))
        for path, head, slash, name in parts
    }


def make_job(settings: SiteSettings, base: Path, is_output: Callable[[str], bool] = lambda _: False) -> Job:
    """Look up the files that a site's settings name. `is_output` tells, by its real path, a result among the data."""
    site = settings.site

    def measured(found: Sequence[tuple[str, DataFile]]) -> tuple[DataFile, ...]:
        kept = tuple(file for place, file in found if not (file.dropped and is_output(place)))
        if found and not kept:
            raise InputError(
                f'{found[0][1].path}: only results of windpipe were found for site "{site.name}", and no data.\n'
                "Add the data, or name a file itself to have it read."
            )
        return kept

    taken = {os.path.realpath(locate(base, path)) for path in _side_files(settings)}
    references = site.named_references
    reference = [
        (place, replace(file, source=source))
        for source, each in enumerate(references)
        for place, file in _expand(each.data, base, taken, site.name)
    ]
    data = _expand(site.data, base, taken | {place for place, _ in reference}, site.name, may_wait=True)
    return Job(settings, base, measured(data), measured([r for r in reference if references[r[1].source].enabled]))


def _side_files(settings: SiteSettings) -> list[str]:
    site = settings.site
    paths = [site.cleaning.log, site.metadata, *(each.metadata for each in site.named_references)]
    return [path for path in paths if path] + [path for turbine in settings.turbines for path in turbine.files]


def _expand(
    entries: Iterable[str], base: Path, taken: set[str], site: str, may_wait: bool = False
) -> list[tuple[str, DataFile]]:
    """Each file after its real path.

    Where `may_wait`, a drop folder may be empty for now; a glob that misses the files in one is still a slip.
    """
    files: dict[str, DataFile] = {}
    empty = []
    cure = f'(looked from {base}).\nCorrect the path under data on site "{site}"; '
    cure += "paths are relative to the config file."
    for entry in entries:
        named = Path(entry).expanduser()
        if (found := locate(base, entry)).is_file():
            files[os.path.realpath(found)] = DataFile(named.as_posix())
            continue
        folder = found if named.is_absolute() else found.relative_to(base)
        usable = files_inside(folder, base) if found.is_dir() else files_matching(str(named), base)
        while not (base / folder).is_dir() and glob.has_magic(str(folder)):
            folder = folder.parent
        if not usable and may_wait and (base / folder).is_dir() and not files_inside(folder, base):
            empty.append(entry)
        elif not usable:
            raise InputError(
                f"{entry}: {'this folder holds no data file' if found.is_dir() else 'no such file'} {cure}"
            )
        for path, place in sorted(usable.items()):
            if place not in taken:
                files.setdefault(place, DataFile(legible(path, base), dropped=True))
    if empty and not files:
        raise NoDataError(f"{empty[0]}: this folder holds no data file {cure}")
    return sorted(files.items(), key=lambda found: found[1].path)
