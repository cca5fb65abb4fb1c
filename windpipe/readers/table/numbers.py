"""Whole columns of text as numbers."""

import re
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats, Mask
from ..words.vocabulary import COMPASS
from .cells import MISSING_WORDS

_NUMBER = r"^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$"
_ACCOUNTANTS_MINUS = r"^\((\d[\d.,]*)\)$|^(\d[\d.,]*)-$"
_CALM = ("calm", "calme", "calma", "calmo", "windstille")
_NO_DIRECTION = (*_CALM, "vrb", "var", "variable", "c")


def read_numbers(cells: pa.Array, decimal: str = ".", quantity: str = "", suffix: str = "") -> tuple[Floats, Mask]:
    """The numbers, and which cells held something that is neither a number nor a word for none.

    `suffix` is a unit written after each number. Only pressures are large enough to have their thousands grouped.
    """
    coded = cells.dictionary_encode()
    text = pc.utf8_lower(pc.utf8_trim(pc.utf8_normalize(coded.dictionary, "NFKC"), " \t'\""))
    text = pc.replace_substring_regex(text, _ACCOUNTANTS_MINUS, r"-\1\2")
    missing = pc.is_in(text, pa.array(MISSING_WORDS + (_NO_DIRECTION if quantity == "direction" else ())))
    plain = (
        pc.replace_substring_regex(text, rf" *{re.escape(normalize('NFKC', suffix).lower())}$", "") if suffix else text
    )
    other = "." if decimal == "," else ","
    lead = r"[1-9]\d{0,2}" if quantity == "pressure" else r"-?9{1,3}"
    groups = r"\d{3}" if quantity == "pressure" else "99[89]"
    grouped = pc.match_substring_regex(plain, rf"^{lead}(?:[{other} '’]{groups})+(?:[{decimal}]\d*)?$")
    plain = pc.if_else(grouped, pc.replace_substring_regex(plain, f"[{other} '’]", ""), plain)
    plain = pc.replace_substring(plain, ",", ".")
    numeric = pc.match_substring_regex(plain, _NUMBER)
    values = pc.if_else(numeric, pc.utf8_ltrim(plain, "+"), None).cast(pa.float64()).to_numpy(zero_copy_only=False)
    spelt = {"direction": COMPASS, "speed": dict.fromkeys(_CALM, 0.0)}.get(quantity, {"": np.nan})
    worded = np.array([*spelt.values(), np.nan])[pc.index_in(text, pa.array(spelt)).fill_null(len(spelt)).to_numpy()]
    values = np.where(np.isfinite(values), values, worded)
    unreadable = np.isnan(values) & ~pc.or_(missing, numeric).to_numpy(zero_copy_only=False)
    index = coded.indices.fill_null(len(values)).to_numpy()
    return np.append(values, np.nan)[index], np.append(unreadable, False)[index]
