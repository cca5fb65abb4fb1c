"""Tables of cleaning and coverage."""

from .schema import REAL, TEXT, TIME, TRUTH, WHOLE, Table

FLAGS = Table(
    "flags",
    "flagged period",
    {
        "channel": TEXT,
        "start": TIME,
        "end": TIME,  # exclusive
        "rule": TEXT,
        "action": TEXT,  # removed or suspect
        "records": WHOLE,
        "reason": TEXT,  # as the log or the config gives it
    },
)

CHANNELS = Table(
    "channels",
    "channel of interval means",
    {
        "channel": TEXT,
        "quantity": TEXT,
        "height_m": REAL,
        "boom": TEXT,
        "unit": TEXT,  # of the two means
        "records": WHOLE,  # the sum of the next three
        "missing": WHOLE,
        "removed": WHOLE,
        "valid": WHOLE,
        "suspect": WHOLE,  # among the valid
        "recovery": REAL,  # valid time over the record's span
        "raw_mean": REAL,
        "cleaned_mean": REAL,
        "failed": TRUTH,  # dead or stuck when the record ends
    },
)

REMOVALS = Table(
    "removals",
    "channel, rule and action",
    {
        "channel": TEXT,
        "rule": TEXT,
        "action": TEXT,
        "records": WHOLE,  # a value that several rules flag counts once, under the first
    },
)

COVERAGE = Table(
    "coverage",
    "channel and calendar month",
    {
        "channel": TEXT,
        "month": TIME,  # its first day
        "span_hours": REAL,
        "valid_hours": REAL,
        "recovery": REAL,
    },
)

SHADOW = Table(
    "shadow",
    "pair of anemometers and direction bin",
    {
        "height_m": REAL,
        "channel": TEXT,
        "partner": TEXT,
        "direction_deg": REAL,
        "speed_ratio": REAL,  # channel over partner
        "records": WHOLE,
        "shadowed": TEXT,  # the channel that stands in the mast's wake here, if either does
    },
)

LEVELS = Table(
    "levels",
    "measured height",
    {
        "height_m": REAL,
        "channels": TEXT,
        "measured": WHOLE,
        "filled": WHOLE,
        "recovery": REAL,  # measured time over the record's span
        "raw_mean_speed_ms": REAL,
        "cleaned_mean_speed_ms": REAL,
        "filled_mean_speed_ms": REAL,  # with the filled records
    },
)
