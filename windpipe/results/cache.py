"""What was read from a site's earlier files, kept so that a new day's file does not have years of them read again.

An entry is named by all that it depends on, and holds its own checksum. One that is missing, damaged or foreign is
read afresh, so the cache never changes a result and may be deleted at any time.
"""

import io
import json
import pickle
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import is_dataclass
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar
from zlib import crc32

import numpy as np

from ..config.job import DataFile
from .disk import digest
from .manifest import Input, installed_versions

_Read = TypeVar("_Read")
_NEW = "new"  # the folder of entries whose files have yet to prove unchanged
_ARRAYS = {"_frombuffer", "_reconstruct", "dtype", "ndarray", "scalar"}
_OURS = ("windpipe.readers.", "windpipe.core.", "windpipe.steps.read.", "windpipe.config.job")


class ReadCache:
    """For one run of one site, which must be held. With `afresh`, nothing is recalled."""

    def __init__(self, folder: Path, inputs: Sequence[Input], *, afresh: bool) -> None:
        self._folder, self._afresh = folder, afresh
        self._hashes = {file.path: file.sha256 for file in inputs}
        self._used: set[str] = set()
        shutil.rmtree(folder / _NEW, ignore_errors=True)

    def recall(
        self, files: Sequence[DataFile], given: object, read: Callable[[], _Read], lasting: Callable[[_Read], bool]
    ) -> _Read:
        listed = [(file.path, file.dropped, file.source, self._hashes[file.path]) for file in files]
        key = digest(json.dumps([installed_versions(), listed]).encode() + pickle.dumps(given))
        self._used.add(key)
        if not self._afresh:
            with suppress(Exception):  # whatever is wrong with it
                return _load(self._folder / key)
        found = read()
        if lasting(found):
            with suppress(OSError):  # a full disk is for the results to tell of
                _store(self._folder / _NEW / key, found)
        return found

    def keep(self) -> None:
        """The files were as hashed throughout, so the new entries hold. Those that this run had no use for go."""
        with suppress(OSError):
            for entry in self._folder.glob(f"{_NEW}/*"):
                entry.replace(self._folder / entry.name)
            for entry in self._folder.iterdir():
                if entry.is_file() and entry.name not in self._used:
                    entry.unlink()


def _store(entry: Path, found: object) -> None:
    """A line with a checksum and the parts' sizes; then the pickle, and each array's memory, which needs no copy."""
    arrays: list[pickle.PickleBuffer] = []
    parts = [memoryview(pickle.dumps(found, 5, buffer_callback=arrays.append)), *(array.raw() for array in arrays)]
    entry.parent.mkdir(parents=True, exist_ok=True)
    with entry.open("wb") as file:
        file.write(json.dumps([_checksum(entry.name, parts), *map(len, parts)]).encode() + b"\n")
        file.writelines(parts)


def _load(entry: Path) -> Any:
    with entry.open("rb") as file:
        checksum, *sizes = json.loads(file.readline())
        if sum(map(abs, sizes)) != entry.stat().st_size - file.tell():
            raise pickle.UnpicklingError
        parts = [np.empty(size, np.uint8).data for size in sizes]
        for part in parts:
            file.readinto(part)
    if checksum != _checksum(entry.name, parts):
        raise pickle.UnpicklingError
    return _RecordsOnly(io.BytesIO(parts[0]), buffers=parts[1:]).load()


def _checksum(key: str, parts: Sequence[memoryview]) -> int:
    return reduce(lambda total, part: crc32(part, total + len(part)), parts, crc32(key.encode()))


class _RecordsOnly(pickle.Unpickler):
    """Results often lie on a share, so an entry may build arrays and the readers' records, and call nothing else."""

    def find_class(self, module: str, name: str) -> Any:
        if module.partition(".")[0] == "numpy" and name in _ARRAYS:
            return super().find_class(module, name)
        if module.startswith(_OURS) and name.isidentifier():
            kind = super().find_class(module, name)
            if isinstance(kind, type) and kind.__module__ == module and (is_dataclass(kind) or issubclass(kind, tuple)):
                return kind
        raise pickle.UnpicklingError
