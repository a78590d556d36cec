"""Text in and out of spreadsheets: encodings, numbers, and names that look like formulas."""

import codecs
import math
import re
import unicodedata
from numbers import Real
from typing import Any

from ..model.block import plain

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PADDING = "\ufeff\u200b\u200e\u200f\x1a"


def encoding_of(data: bytes) -> str:
    """Tell UTF-8, UTF-16, CP949 and Windows-1252 apart."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:2000]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    # EUC-KR is the everyday part of CP949, and Western text is hardly ever valid in it.
    for trial, name in (("utf-8", "utf-8"), ("euc_kr", "cp949")):
        if _decodes(data, trial):
            return name
    if not _decodes(data, "cp949"):
        return "cp1252"
    # Both are possible. Several everyday syllables in a row settle it, else statistics do.
    if re.search(rb"(?:[\xb0-\xc8][\xa1-\xfe]){2}", data):
        return "cp949"
    if not re.search(rb"[\x80-\xff]{2}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=["cp949", "cp1252"]).best()
    return best.encoding if best else "cp1252"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def clean(value: Any) -> Any:
    """Trim a cell. An empty one becomes None."""
    if not isinstance(value, str):
        return value
    text = value.strip()
    if not text.isascii() or text.endswith("\x1a"):
        text = unicodedata.normalize("NFC", text.strip(_PADDING).strip())
    return text or None


def as_text(value: Any) -> str:
    """A cell as text, with 101.0 written as 101."""
    if value is None:
        return ""
    return str(plain(value) if isinstance(value, float) else value)


def as_number(value: Any) -> float | None:
    """A cell as a finite number, or None. A decimal comma is allowed; 1,234 is ambiguous."""
    if isinstance(value, str):
        if value.isascii() and value.isdigit() and len(value) < 20:
            return int(value)
        if not _NUMBER.fullmatch(value) or _THOUSANDS.fullmatch(value):
            return None
        value = float(value.replace(",", "."))
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        return None
    return plain(float(value))


def guard(text: str) -> str:
    """Put an apostrophe before CSV text that a spreadsheet would run as a formula."""
    negative = text.startswith("-") and _NUMBER.fullmatch(text)
    return "'" + text if _FORMULA.match(text) and not negative else text


def unguard(text: str) -> str:
    """Undo `guard`, and unwrap the ="0101" that some programs write to keep text as text."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text
