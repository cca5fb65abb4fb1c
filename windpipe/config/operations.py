"""The keys for running unattended."""

from .base import Section


class ScheduleConfig(Section):
    """When `windpipe serve` assesses the sites."""

    cron: str
    timezone: str = "UTC"


class Operations(Section):
    """The top-level keys that say where and when to work. None of them changes a result."""

    output: str = "reports"
    """The folder of results."""
    schedule: ScheduleConfig | None = None
    """When `windpipe serve` assesses the sites."""
