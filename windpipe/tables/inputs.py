"""Tables of what was read, and what the reader is told."""

from .schema import Row, Stamps, Texts, Wholes


class FileRows(Row, table="files", each="data file"):
    file: Texts  # its name
    role: str  # data or reference
    format: str | None = None
    status: str  # read; set_aside, as unreadable; or left_out, as wind that is not part of this record
    rows: Wholes | None = None  # data rows in the file: the sum of the next three
    rows_used: Wholes | None = None
    rows_duplicate: Wholes | None = None
    rows_broken: int | None = None
    first: Stamps | None = None
    last: Stamps | None = None


class NoteRow(Row, table="notes", each="assumption, warning or omission"):
    level: str
    topic: str
    text: str
    cure: str  # what to set in the config, if anything; the report leaves it out
