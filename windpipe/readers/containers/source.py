"""A file on disk, unpacked and decoded: whatever it came as, the readers get text."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath

from ...core.file_names import legible
from ...core.notes import Note, assumption
from ...errors import InputError
from .apart import apart
from .binaries import binary_refusal
from .encoding import read_plain, to_utf8
from .limits import LINE_BYTES, MAX_ARCHIVE_DEPTH, MAX_ARCHIVE_MEMBERS, MAX_FILE_BYTES, most_unpacked, too_large
from .parquet import PARQUET_HINT, parquet_text
from .workbook import WORKBOOK_HINT, workbook_texts

_HEAD_BYTES = 400_000
_SAMPLE_BYTES = 20_000
_LONG_BYTES = 1_000_000
_CHUNK_BYTES = 1 << 24
_STREAMS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    **{b"BZh%d1AY&SY" % level: bz2.BZ2File for level in range(1, 10)},
    b"\xfd7zXZ": lzma.LZMAFile,
    b"\x5d\x00\x00": lzma.LZMAFile,
}
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")

Refused = dict[str, InputError]


@dataclass(frozen=True)
class Source:
    """One text: a file, a member of an archive, or a sheet or Parquet table written out with tabs."""

    name: str  # for messages and notes: no folder
    data: bytes = field(repr=False)  # UTF-8 with \n line ends; of NetCDF, the file as it is
    container: str = "text"  # text, workbook, parquet or netcdf
    notes: tuple[Note, ...] = ()

    @cached_property
    def text(self) -> str:
        return self.data.decode("utf-8", "replace")

    @cached_property
    def head(self) -> tuple[str, ...]:
        """The first lines: all of a small file, and enough of any file to tell its format."""
        lines = self.data[:_HEAD_BYTES].decode("utf-8", "replace").split("\n")
        return tuple(lines[:-1] if len(self.data) > _HEAD_BYTES or not lines[-1] else lines)


def open_source(path: Path, encoding: str | None = None, sheet: str | None = None) -> Source:
    """A file's one text. Of several sheets or members it is the one with most digits, and a note says so."""
    sources = list(open_sources(path, encoding, sheet))
    if not (sources := [source for source in sources if source.container != "netcdf"]):
        raise InputError(
            f"{path.name}: this is NetCDF, which is read only as a time series.\nGive this as text or xlsx."
        )
    if len(sources) == 1:
        return sources[0]
    best = max(sources, key=lambda source: sum(source.data.count(digit) for digit in b"0123456789"))
    note = assumption("data", f"{legible(path.name)} holds {len(sources)} tables; the largest was read: {best.name}.")
    return Source(best.name, best.data, best.container, (*best.notes, note))


def open_sources(
    path: Path, encoding: str | None = None, sheet: str | None = None, binaries: Refused | None = None
) -> Iterator[Source]:
    """Every text in a file: at least one. An OSError that may pass, such as a lost share, is left to the caller.

    An archive's members that are not text are added to `binaries`.
    """
    found, name = False, legible(path.name)
    data = _read_bytes(path, name, encoding)
    unpacker = _Unpacker(name, encoding, sheet, {} if binaries is None else binaries, most_unpacked(len(data)))
    sources = unpacker.sources(data, name, 0)
    del data  # so that a large file is not held twice, raw and decoded
    for source in sources:
        found = True
        yield source
    if not found:
        empty = InputError(f"{name}: the file is empty.\nCopy or export it again.")
        raise next(iter(unpacker.binaries.values()), empty)


def _read_bytes(path: Path, name: str, encoding: str | None) -> bytes:
    if not path.is_file():
        cause = "this is a folder or a device, not a file" if path.exists() else "no such file"
        raise InputError(f"{name or path}: {cause} (looked for {legible(str(path))}).\nCorrect the path.")
    if not os.access(path, os.R_OK):  # a lock, which may pass, does not show here
        raise InputError(f"{name}: permission to read it is denied.\nGive this account the right to read it.")
    if (size := path.stat().st_size) > MAX_FILE_BYTES:
        raise InputError(
            f"{name}: {size // 10**6:,} MB is past the limit of {MAX_FILE_BYTES // 10**6:,} MB "
            "for one file.\nSplit it into several files; they are merged again."
        )
    if size > _LONG_BYTES and not encoding:
        with path.open("rb") as file:
            if text := read_plain(file):
                return text
    return path.read_bytes()


@dataclass
class _Unpacker:
    """Unpacks one file, within one budget for all that it holds."""

    file: str
    encoding: str | None
    sheet: str | None
    binaries: Refused
    most: int  # bytes
    unpacked: int = 0
    lines: int = 0

    def sources(self, data: bytes, name: str, depth: int) -> Iterator[Source]:
        if depth > MAX_ARCHIVE_DEPTH:
            raise InputError(f"{self.file}: archives are nested over {MAX_ARCHIVE_DEPTH} deep.\nUnpack it first.")
        opener = next((opener for start, opener in _STREAMS.items() if data.startswith(start)), None)
        try:
            if opener:
                yield from self.sources(self._drain(opener(io.BytesIO(data))), name, depth + 1)
            elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield from self._zip(data, name, depth)
            elif data[257:262] == b"ustar":
                yield from self._tar(data, name, depth)
            elif data.startswith(_OLD_WORKBOOK):
                yield from self._sheets(data, name)
            elif data.startswith(b"PAR1"):
                text = apart(parquet_text, data, name, self.most, hint=PARQUET_HINT)
                self._spend(len(text))
                yield Source(name, text, "parquet")
            elif data.startswith(_NETCDF):
                yield Source(name, data, "netcdf")
            elif refusal := binary_refusal(data, name):
                self.binaries[name] = refusal
            else:
                data, page = to_utf8(data, name, self.encoding)
                self._spend(0, lines=data.count(b"\n") if depth else 0)
                if data and not data.isspace():
                    yield Source(name, _unwrapped(data), notes=_code_page_note(page))
        except (InputError, ChildProcessError):
            raise
        except _DAMAGE as error:
            raise InputError(f"{name}: the archive is damaged or cut short ({error}).\nCopy it again.") from error

    def _zip(self, data: bytes, name: str, depth: int) -> Iterator[Source]:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = sorted(archive.infolist(), key=lambda member: member.filename)
        is_workbook = bool(_WORKBOOK_MEMBERS & set(archive.namelist()))
        wanted = [member for member in members if not (is_workbook or member.is_dir()) and _is_data(member.filename)]
        self._spend(sum(member.file_size for member in wanted), len(members))
        if any(member.flag_bits & 1 for member in members):
            raise InputError(f"{name}: the archive has a password.\nUnpack it first.")
        if is_workbook:
            yield from self._sheets(data, name)
        for member in wanted:
            try:
                if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    packed = _member(archive, member)
                else:  # zipfile unpacks these without a bound, whatever size they declare
                    packed = apart(_member_of, data, name, member)
            except NotImplementedError as error:
                raise InputError(f"{name}: the archive uses an unusual compression.\nUnpack it first.") from error
            yield from self.sources(packed, f"{name}/{member.filename}", depth + 1)

    def _tar(self, data: bytes, name: str, depth: int) -> Iterator[Source]:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            members = sorted(archive.getmembers(), key=lambda member: member.name)
            self._spend(sum(member.size for member in members if member.issparse()), len(members))
            for member in members:
                if member.isfile() and _is_data(member.name) and (file := archive.extractfile(member)):
                    yield from self.sources(file.read(), f"{name}/{legible(member.name)}", depth + 1)

    def _sheets(self, data: bytes, name: str) -> Iterator[Source]:
        texts = apart(workbook_texts, data, name, self.most, hint=WORKBOOK_HINT)
        self._spend(sum(map(len, texts.values())))
        chosen = [title for title in texts if self.sheet is None or title.casefold() == self.sheet.casefold()]
        if texts and not chosen:
            raise InputError(f'{name}: no sheet is named "{self.sheet}".\nSet sheet to one of: {", ".join(texts)}.')
        for title in chosen:
            yield Source(name if len(texts) == 1 else f"{name}/{title}", texts[title], "workbook")

    def _drain(self, stream: io.BufferedIOBase) -> bytes:
        unpacked = io.BytesIO()
        while chunk := stream.read(_CHUNK_BYTES):
            self._spend(unpacked.write(chunk))
        return unpacked.getvalue()

    def _spend(self, size: int, members: int = 0, lines: int = 0) -> None:
        self.unpacked, self.lines = self.unpacked + size, self.lines + lines
        if max(self.unpacked, self.lines * LINE_BYTES) > self.most:
            raise too_large(self.file, self.most)
        if members > MAX_ARCHIVE_MEMBERS:
            raise InputError(
                f"{self.file}: holds over the limit of {MAX_ARCHIVE_MEMBERS:,} files.\nUnpack it first, or split it."
            )


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _member_of(data: bytes, name: str, member: zipfile.ZipInfo) -> bytes:
    return _member(zipfile.ZipFile(io.BytesIO(data)), member)


def _unwrapped(data: bytes) -> bytes:
    """A spreadsheet that took each line of a CSV for one cell saves it in quotes, with its own quotes doubled."""
    wrapped = rb'(?m)^"((?:[^"\n]|"")*)"$'
    sample = data[len(data) // 2 : len(data) // 2 + _SAMPLE_BYTES]
    lines = sample.split(b"\n")[1:-1] if b'"' in sample else []
    if not lines or not all(re.match(wrapped, line) and re.search(rb"[,;\t]", line) for line in lines if line):
        return data
    return re.sub(wrapped, lambda found: found[1].replace(b'""', b'"'), data)


def _is_data(member: str) -> bool:
    """False for what travels in an archive beside the data: documents, pictures and hidden files."""
    path = PurePosixPath(member.lower())
    beside = path.suffix in {".pdf", ".doc", ".docx", ".md", ".png", ".jpg", ".jpeg", ".html", ".db", ".ini"}
    return not (beside or "__macosx" in path.parts or path.name.startswith((".", "~", "readme", "licen")))


def _code_page_note(page: str | None) -> tuple[Note, ...]:
    text = f"Text that is not UTF-8 was read in code page {page}; this affects names only."
    return (assumption("data", text, "Key: encoding."),) if page else ()
