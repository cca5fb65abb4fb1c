"""One site's results on disk. Publishing is all or nothing.

A result is written into a scratch folder, renamed to ready-<serial> once it is whole, and then changes places with the
current one. Whatever a kill leaves behind, its name and its manifest say what it is, and the next run finishes the job.
"""

import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from . import disk
from .layout import HISTORY, REPORT, WORKSHOP
from .manifest import MANIFEST, Manifest, NewerFormatError, Record, ResultError, read_manifest

_ENTRY = re.compile(r"(\d{4,})_(\d{4}-\d\d-\d\dT\d{6}Z|damaged)")
_FAILURE = "failure.json"
_FORWARD = "forward-"  # marks an entry of the history that may still hold files of the user's


class Failure(Record):
    """A site's last run gave no result."""

    cause: str
    passing: bool  # the same inputs may succeed later: the disk was full, say, or the report was open


@dataclass(frozen=True)
class SiteStore:
    """OUT/<name>, and the history behind it."""

    out: Path
    name: str

    @property
    def folder(self) -> Path:
        return self.out / self.name

    @property
    def history(self) -> Path:
        return self.out / HISTORY / self.name

    @property
    def cache(self) -> Path:
        return self.out / WORKSHOP / "cache" / self.name

    @property
    def _workshop(self) -> Path:
        return self.out / WORKSHOP / "sites" / self.name

    @contextmanager
    def held(self) -> Iterator[None]:
        """Have the site to ourselves, with any interrupted publishing finished."""
        with disk.locked(self._workshop / "lock"):
            self._recover()
            yield

    def tidy(self, keep: int | None) -> None:
        """Finish any interrupted publishing and apply the retention. It writes nothing if there is nothing to do."""
        leftovers = any(path.is_dir() for path in self._workshop.glob("*"))
        if leftovers or (keep is not None and len(self._entries()) > keep):
            with self.held():
                self.prune(keep)

    def current(self) -> Manifest | None:
        """The current result's manifest, or None if there is none or it is damaged."""
        return _manifest_in(self.folder)

    def holds(self, fingerprint: str, *, report: bool) -> bool:
        """Whether the current result was made from these inputs, and is still all there."""
        manifest = self.current()
        if manifest is None or manifest.fingerprint != fingerprint or (report and REPORT not in manifest.outputs):
            return False
        return not damaged_outputs(self.folder, manifest)

    def next_serial(self) -> int:
        manifest = self.current()
        return max(self._last_retired() + self._is_occupied(), manifest.serial if manifest else 0) + 1

    def check_replaceable(self, site: str) -> None:
        """Refuse a folder that holds anything but this site's result."""
        manifest = self.current()
        if manifest is not None and manifest.site != site:
            cause = f'it holds the result of site "{manifest.site}"'
        elif manifest is None and self._is_occupied() and not _has_our_tables(self.folder):
            cause = "it exists and is not a windpipe result"
        else:
            return
        raise ResultError(
            f"{self.folder}: {cause}, so it was left as it is.\nMove it, rename the site, or choose another --out."
        )

    def publish(self, files: Mapping[str, bytes], manifest: Manifest) -> None:
        """Make these files the current result, and move the last one to the history. The site must be held."""
        self.check_replaceable(manifest.site)
        scratch, ready = self._workshop / "scratch", self._workshop / f"ready-{manifest.serial}"
        try:
            scratch.mkdir()
            for name, content in {**files, MANIFEST: manifest.to_bytes()}.items():
                disk.write_durably(scratch / name, content)
            disk.sync_folder(scratch)
            scratch.rename(ready)
            self._swap_in(ready)
        except BaseException:
            with suppress(OSError):
                self._recover()
            raise
        disk.sync_folder(self.out)
        with suppress(OSError):  # the new result is in place, and the next run files the old one if this cannot
            self._recover()

    def prune(self, keep: int | None) -> None:
        """Delete all but the last `keep` earlier results, sparing files that others wrote. The site must be held."""
        if keep is None:
            return
        with suppress(OSError, NewerFormatError):  # what is held open now goes next time
            whole = [(entry, manifest) for _, entry in self._entries() if (manifest := _manifest_in(entry))]
            for entry, manifest in whole[: max(len(whole) - keep, 0)]:
                ours = manifest.outputs.keys() - damaged_outputs(entry, manifest)
                if {path.name for path in entry.iterdir()} <= {MANIFEST, *ours}:
                    self._discard(entry)
                else:
                    for name in (MANIFEST, *ours):
                        (entry / name).unlink()

    def failure(self) -> Failure | None:
        """Why the site's last run failed, if it did."""
        try:
            return Failure.model_validate_json((self._workshop / _FAILURE).read_bytes())
        except (FileNotFoundError, NotADirectoryError, ValidationError):
            return None

    def set_failure(self, failure: Failure | None) -> None:
        if failure == self.failure():
            return
        with disk.locked(self._workshop / "lock"):
            if failure is None:
                (self._workshop / _FAILURE).unlink(missing_ok=True)
            else:
                disk.replace_file(self._workshop / _FAILURE, failure.model_dump_json().encode())

    def _swap_in(self, ready: Path) -> None:
        try:
            if not self._is_occupied():
                self._promote(ready)
            elif not disk.exchange(ready, self.folder):
                self._retire(self.folder)  # Windows refuses this while a file inside is open
                self._promote(ready)
        except PermissionError:
            raise ResultError(
                f"{self.folder}: cannot be replaced, because a file in it is open in another program or it is "
                f"read-only. Nothing was lost.\nClose {REPORT} and the tables, and run again."
            ) from None

    def _recover(self) -> None:
        shutil.rmtree(self._workshop / "scratch", ignore_errors=True)
        for ready in sorted(self._workshop.glob("ready-*")):
            manifest = _manifest_in(ready)
            if manifest is None or ready.name != f"ready-{manifest.serial}":  # swapped: this is the earlier result
                self._retire(ready)
            elif self._is_occupied():
                self._discard(ready)
            else:
                self._promote(ready)
        for mark in sorted(self._workshop.glob(f"{_FORWARD}*")):
            with suppress(OSError):  # a file that is held open follows next time
                self._bring_forward(self.history / mark.name.removeprefix(_FORWARD))
                mark.rmdir()

    def _promote(self, ready: Path) -> None:
        if self.folder.is_dir():
            self.folder.rmdir()
        ready.rename(self.folder)

    def _retire(self, result: Path) -> None:
        manifest = _manifest_in(result)
        number = max(self._last_retired() + 1, manifest.serial if manifest else 0)
        label = f"{manifest.created:%Y-%m-%dT%H%M%SZ}" if manifest else "damaged"
        self.history.mkdir(parents=True, exist_ok=True)
        (self._workshop / f"{_FORWARD}{number:04d}_{label}").mkdir(exist_ok=True)
        result.rename(self.history / f"{number:04d}_{label}")

    def _bring_forward(self, retired: Path) -> None:
        """Files that the user kept beside the last result stay beside the new one."""
        if (manifest := _manifest_in(retired)) is None or self.current() is None:
            return
        for path in retired.iterdir():
            if path.name not in manifest.outputs and not (self.folder / path.name).exists():
                path.rename(self.folder / path.name)

    def _discard(self, result: Path) -> None:
        shutil.rmtree(result.rename(self._workshop / "scratch"))

    def _is_occupied(self) -> bool:
        return any(self.folder.iterdir()) if self.folder.is_dir() else self.folder.exists()

    def _entries(self) -> list[tuple[int, Path]]:
        matches = ((_ENTRY.fullmatch(path.name), path) for path in self.history.glob("*"))
        return sorted((int(match[1]), path) for match, path in matches if match)

    def _last_retired(self) -> int:
        return max((number for number, _ in self._entries()), default=0)


def damaged_outputs(result: Path, manifest: Manifest) -> list[str]:
    """The files of a result that are missing or have been altered."""
    return [name for name, sha256 in manifest.outputs.items() if disk.digest_file(result / name) != sha256]


def _manifest_in(folder: Path) -> Manifest | None:
    try:
        return read_manifest(folder)
    except NewerFormatError:
        raise
    except ResultError:
        return None


def _has_our_tables(folder: Path) -> bool:
    """Whether a folder that has lost its manifest is a result all the same."""
    tables = [folder / f"{name}.parquet" for name in ("wind", "energy", "rated_speed", "farm", "positions")]
    return sum(path.is_file() and b"format_version" in path.read_bytes() for path in tables) >= 2
