"""Telling a Prefect notification block of trouble."""

import os
import re
from collections.abc import Sequence
from typing import Any

from prefect.blocks.core import Block

from windpipe.wording.quoting import printable

from .server.lifeline import SERVICE
from .silence import mark_told, silences
from .work.batch import Batch
from .work.project import Project

_MOST_LINES = 40
_ADDRESS = re.compile(r"(?:url )?'?\w+://\S+")  # a webhook's address is its secret


def troubles(batch: Batch) -> list[str]:
    """What someone who is not watching has to hear."""
    lines = list(batch.errors)
    for outcome in batch.outcomes:
        if outcome.status == "failed":
            lines.append(f'{outcome.kind.title()} "{outcome.site}" failed: {outcome.error}')
        if outcome.status == "published" and outcome.set_aside:
            lines.append(f'Site "{outcome.site}" was assessed without {", ".join(outcome.set_aside)}: unreadable.')
        if outcome.newly_failed:
            lines.append(f'Site "{outcome.site}" has newly failed sensors: {", ".join(outcome.newly_failed)}.')
    return lines


def notify(block: str | None, config: str, lines: Sequence[str]) -> list[str]:
    """Send one message, if there is anything to say. Gives a warning if it could not be sent."""
    if block is None or not lines:
        return []
    more = [f"... and {len(lines) - _MOST_LINES} more."] if len(lines) > _MOST_LINES else []
    try:
        loaded: Any = Block.load(block)  # any kind of block can be named
        with loaded.raise_on_failure():  # else most kinds only log that nothing was sent
            loaded.notify(
                printable("\n".join([*lines[:_MOST_LINES], *more])),
                subject=printable(f"windpipe: {config} needs attention"),
            )
    except Exception as error:  # each block has its own errors, and none may fail a run
        cause = str(getattr(error, "log", None) or error).strip().partition("\n")[0] or "the message was not taken"
        return [f'The notification block "{block}" could not be used: {_ADDRESS.sub("its address", cause)}']
    return []


def tell(project: Project, config: str, batch: Batch) -> None:
    """At the end of a run. A service listens for silent loggers itself."""
    silent = [] if SERVICE in os.environ else silences(project)
    due = [silence for silence in silent if silence.due]
    unsent = notify(project.config.notify, config, [*troubles(batch), *(silence.text for silence in due)])
    mark_told(() if unsent else due)
    batch.warnings += [*(silence.text for silence in silent), *unsent]
