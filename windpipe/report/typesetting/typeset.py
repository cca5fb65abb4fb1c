"""A document to PDF bytes, through Typst, with no font or package from the machine."""

import json
import re
import unicodedata
from itertools import count
from pathlib import Path

import typst

from ...config.report import ReportConfig
from ...version import VERSION
from .blocks import Document
from .fonts import FAMILY, FOLDER, has_glyph

_HERE = Path(__file__).parent
_DEFAULT_TITLE = "Wind resource and energy assessment"
_UNPRINTABLE = re.compile(  # in JSON; the group is any other escaped character
    r"[\\\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff](?:(?<=\\)(?:u00[01][0-9a-f]|[bfnrt]|(.)))?"
)
_PROBE = b"#for character in sys.inputs.characters.codepoints() { par(character) }"
_MOST_NAMED = 12
_CACHE_AGE = 10
_KEPT_DOCUMENTS = 3
_made = count(1)


def typeset(document: Document, settings: ReportConfig, base: Path) -> tuple[bytes, tuple[str, ...]]:
    """The PDF, and warnings about fonts."""
    folders, warnings = [FOLDER], []
    if settings.fonts is not None and settings.font_files(base):
        folders.append(base / Path(settings.fonts).expanduser())
    elif settings.fonts is not None:
        warnings.append(f'There is no .ttf or .otf font in "{settings.fonts}"; correct report.fonts in the config.')
    fonts = typst.Fonts(include_system_fonts=False, font_paths=folders)
    # Fonts are tried in this order, and not in the order in which a disk happens to list them.
    content = _as_json(document, settings, [FAMILY, *sorted(set(fonts.families()) - {FAMILY})])
    if missing := _missing_characters(content, fonts):
        named = " ".join(missing[:_MOST_NAMED]) + (" and others" if len(missing) > _MOST_NAMED else "")
        warnings.append(
            f"The report's fonts lack {named}, so the PDF shows a box for each. "
            "Put a font that has them in a folder, and name it in the config: report: {fonts: FOLDER}."
        )
    if not next(_made) % _KEPT_DOCUMENTS:
        _forget(fonts)
    pdf = typst.compile(
        _HERE / "report.typ", root=_HERE, font_paths=fonts, ignore_system_fonts=True, sys_inputs={"report": content}
    )
    return pdf, tuple(warnings)


def _forget(fonts: typst.Fonts) -> None:
    """Typst keeps each layout, some 60 MB, for ten more compilations. Empty ones age them all out at once."""
    for _ in range(_CACHE_AGE + 1):
        typst.compile(b"", font_paths=fonts, ignore_system_fonts=True, format="svg")


def _as_json(document: Document, settings: ReportConfig, families: list[str]) -> str:
    """Line breaks and other control characters in a name become spaces."""
    content = {
        "title": settings.title or _DEFAULT_TITLE,
        "client": settings.client,
        "author": settings.author,
        "fonts": families,
        "paper": settings.paper,
        "maker": f"windpipe {VERSION}",
        "subject": document.subject,
        "marks": document.marks,
        "blocks": document.blocks,
    }
    text = json.dumps(content, ensure_ascii=False, allow_nan=False)
    return _UNPRINTABLE.sub(lambda found: found[0] if found[1] else " ", text)


def _missing_characters(content: str, fonts: typst.Fonts) -> list[str]:
    """Typst prints a missing glyph without a word, but names each one when it is asked for an archival PDF."""
    unusual = sorted(c for c in set(content) if unicodedata.category(c)[0] not in "ZM" and not has_glyph(c))
    if not unusual:
        return []
    try:
        typst.compile(
            _PROBE,
            font_paths=fonts,
            ignore_system_fonts=True,
            sys_inputs={"characters": "".join(unusual)},
            pdf_standards=["a-2b"],
            timestamp=0,
        )
    except typst.TypstError as error:
        return [character for character in unusual if character in error.diagnostic]
    return []
