"""Tables of what was read, and what the reader is told."""

from .schema import TEXT, TIME, WHOLE, Table

FILES = Table(
    "files",
    "data file",
    {
        "file": TEXT,  # its name
        "role": TEXT,  # data or reference
        "format": TEXT,
        "status": TEXT,  # read; set_aside, as unreadable; or left_out, as wind that is not part of this record
        "rows": WHOLE,  # data rows in the file: the sum of the next three
        "rows_used": WHOLE,
        "rows_duplicate": WHOLE,
        "rows_broken": WHOLE,
        "first": TIME,
        "last": TIME,
    },
)

NOTES = Table(
    "notes",
    "assumption, warning or omission",
    {
        "level": TEXT,
        "topic": TEXT,
        "text": TEXT,
        "cure": TEXT,  # what to set in the config, if anything; the report leaves it out
    },
)
