"""The pieces that a report is made of. Each becomes JSON that report.typ sets, so no text is ever read as markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

Block = dict[str, Any]
Blocks = list[Block]

FULL = 482.0
"""The width of the text [pt]."""
HALF = 232.0


@dataclass(frozen=True)
class Document:
    """A report before it is set."""

    subject: str  # the site's name, or what stands in its place
    marks: tuple[str, ...]  # repeated at the head of every page
    blocks: Blocks


def heading(text: str, level: int = 1) -> Block:
    return {"kind": "heading", "text": text, "level": level}


def label(text: str) -> Block:
    """A small heading that stays out of the contents."""
    return {"kind": "label", "text": text}


def paragraph(*sentences: str) -> Block:
    return {"kind": "paragraph", "text": " ".join(filter(None, sentences))}


def small_print(*sentences: str) -> Block:
    return paragraph(*sentences) | {"kind": "small-print"}


def terms(entries: Iterable[tuple[str, Sequence[str]]], columns: int = 1) -> Block:
    """Terms, each with its paragraphs: beside it in one column, or run in where there are two."""
    return {"kind": "terms", "entries": [[term, list(texts)] for term, texts in entries], "columns": columns}


def title(subtitle: str) -> Block:
    """The head of page 1."""
    return {"kind": "title", "subtitle": subtitle}


def banner(lead: str, text: str) -> Block:
    return {"kind": "banner", "lead": lead, "text": text}


def callout(*sentences: str) -> Block:
    return paragraph(*sentences) | {"kind": "callout"}


def key_figures(*entries: tuple[str, str, str]) -> Block:
    """Large numbers, each given as its name, value and unit."""
    return {"kind": "key-figures", "entries": entries}


def checks(entries: Iterable[tuple[bool, str, str]]) -> Block:
    """Checks in a row, each given as whether it passed, what was found and what is asked for."""
    return {"kind": "checks", "entries": list(entries)}


def warnings(texts: Iterable[str], size: float) -> Block:
    return {"kind": "warnings", "texts": list(texts), "size": size}


def first_page(choices: Iterable[Blocks]) -> Block:
    """The first of these layouts that fits on one page, or else the last."""
    return {"kind": "first-page", "choices": list(choices)}


def contents() -> Block:
    return {"kind": "contents"}


def beside(*blocks: Block | None) -> Blocks:
    """Blocks of half width, two to a row. None is skipped."""
    present = [block for block in blocks if block]
    return [{"kind": "beside", "blocks": present[start : start + 2]} for start in range(0, len(present), 2)]
