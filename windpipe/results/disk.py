"""File operations that survive a kill or a power cut."""

import ctypes
import errno
import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_CHUNK_BYTES = 100_000
_AS_BYTES = os.O_RDONLY | getattr(os, "O_BINARY", 0)
_CURRENT_DIRECTORY = -100  # AT_FDCWD
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS
_UNSUPPORTED = {errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EXDEV, errno.EPERM}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_file(path: Path | str) -> str | None:
    """A file's SHA-256, or None if it is missing or closed to us. A passing I/O error is raised."""
    try:
        handle = os.open(path, _AS_BYTES)  # a file object and its buffer take as long as hashing a day's file
        try:
            found = hashlib.sha256()
            while chunk := os.read(handle, _CHUNK_BYTES):
                found.update(chunk)
            return found.hexdigest()
        finally:
            os.close(handle)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError):
        return None


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other processes out. The system lets go of the lock if this one is killed."""
    from filelock import FileLock

    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path):
        yield


def write_durably(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def replace_file(path: Path, content: bytes) -> None:
    """Give a file new content in one step. Writers of the same path must hold a lock."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        write_durably(partial, content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    """Put a folder's list of names on the disk. Windows, and some shares, offer no way to."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step. False, with nothing done, where the system or the file system cannot."""
    if sys.platform == "win32":
        return False
    library = ctypes.CDLL(None, use_errno=True)
    if hasattr(library, "renameat2"):
        failed = library.renameat2(_CURRENT_DIRECTORY, bytes(one), _CURRENT_DIRECTORY, bytes(other), _EXCHANGE)
    elif hasattr(library, "renamex_np"):
        failed = library.renamex_np(bytes(one), bytes(other), _EXCHANGE)
    else:
        return False
    if failed and (code := ctypes.get_errno()) not in _UNSUPPORTED:
        raise OSError(code, os.strerror(code), str(other))
    return not failed
