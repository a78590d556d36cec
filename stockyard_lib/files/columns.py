"""Which column is which, from English and Korean headers."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from ..errors import Fault, InputError, listing
from ..model.problem import COLUMNS
from .tables import Row
from .text import as_text

FIELDS = ("block", "ship", "in", "out", "duration", "row", "col", "span_rows", "span_cols")
KEPT = " (kept)"
"""The suffix of a carried column in a plan, if it could be taken for one of the fields."""

# Words that name a field when the rest of the header is filler, as in "Planned in date".
_NAMES = {
    "block": "block blocks blk 블록 블럭",
    "ship": "ship hull vessel 호선 선박 선번",
    "in": "in",
    "out": "out",
    "duration": "duration stay dwell days 기간 일수",
    "row": "row 행",
    "col": "col column 열",
    "span_rows": "spanrows spanrow rowspan rowsspan",
    "span_cols": "spancols spancol spancolumns colspan colsspan columnspan",
}
# Words that name a time wherever they stand, as in 공정반출일.
_STEMS = {
    "in": "arriv inbound incoming intake receiv receipt 입고 반입 도착",
    "out": "depart(?!ment) outbound outgoing dispatch leave leaving retriev 출고 반출 출발",
    "duration": "duration 적치기간 적치일수",
}
# Words that count only if no column has a better one.
_WEAK = {
    "block": "id name item 이름 명칭",
    "ship": "project 프로젝트",
    "in": "start from begin entry eta 시작",
    "out": "end to until finish exit etd due 종료",
}
_METRES = {"span_rows": "length 길이 세로", "span_cols": "width breadth 폭 너비 가로"}
_FILLER_WORDS = (
    "no nr num number id name code date time datetime timestamp day days of the at on yard stock "
    "stockyard storage planned plan actual scheduled expected check move block cell cells index "
    "position m metres meters"
)
_FILLER = frozenset(_FILLER_WORDS.split())
_KOREAN_FILLER = re.compile("번호|이름|코드|일자|일시|날짜|시간|예정|계획|적치|보관|위치|명$|일$")
_OTHER_UNIT = re.compile(r"\b(h|hr|hrs|hours?|min|minutes?|weeks?|months?)\b|\((시간|분|주)\)")


def _words(header: Any) -> list[str]:
    text = unicodedata.normalize("NFKC", as_text(header))
    text = re.sub("([a-z])([A-Z])", r"\1 \2", text).casefold()
    return re.findall(r"[a-z]+|[가-힣]+|\d+", text)


def _key(header: Any) -> str:
    return " ".join(as_text(header).casefold().split())


def _is_named(words: list[str], names: str) -> bool:
    """Whether the header is one of these names, give or take filler and translations."""
    known = set(names.split())
    if "".join(words) in known or "".join(w for w in words if w not in _FILLER) in known:
        return True
    cores = [_KOREAN_FILLER.sub("", w) if w not in known else w for w in words]
    cores = [re.sub("^블[록럭](?=.)", "", core) for core in cores]
    for word in words:  # "blockno", "indate"
        cores += [n for n in known if word.startswith(n) and word[len(n) :] in _FILLER]
    rest = [c for c in cores if c and c not in known and c not in _FILLER]
    glued = all(any(c.startswith(n) and c[len(n) :] in _FILLER for n in known) for c in rest)
    return bool(known & set(cores)) and glued


def strength(header: Any, field: str, metres: bool = False) -> int:
    """How well a header fits a field: 2 clearly, 1 for want of better, 0 not at all."""
    if as_text(header).endswith(KEPT):
        return 0
    words = _words(header)
    if field == "block" and any(strength(header, other) for other in ("in", "out")):
        return 0
    if field == "in" and _is_named(words, _NAMES["duration"]):  # "Days in yard"
        return 0
    if field == "duration" and any(strength(header, other) for other in ("in", "out")):
        return 0
    if field in _STEMS and re.search(_STEMS[field].replace(" ", "|"), "".join(words)):
        return 2
    if _is_named(words, _NAMES[field]):
        return 2
    weak = _WEAK.get(field) or (_METRES.get(field) if metres else None)
    if field == "block" and strength(header, "ship"):
        return 0
    return int(bool(weak and _is_named(words, weak)))


def check_choices(chosen: Mapping[str, str]) -> None:
    for field in chosen:
        if field not in FIELDS:
            raise InputError(f"--column {field}=...: the fields are {', '.join(FIELDS)}")


def header_score(cells: list[Any], chosen: Mapping[str, str]) -> float:
    """The share of the three needed columns that a row seems to name."""
    texts = [cell for cell in cells if isinstance(cell, str) and len(cell) < 100]

    def present(field: str) -> bool:
        if field in chosen:
            return _key(chosen[field]) in map(_key, cells)
        return any(strength(text, field) for text in texts)

    found = present("block") + present("in") + (present("out") or present("duration"))
    return min(found, sum(cell is not None for cell in cells)) / 3


def is_plan(header: list[Any]) -> bool:
    """Whether the table has all the columns of a `plan.csv`."""
    return set(COLUMNS) <= set(map(_key, header))


def find_columns(
    header: list[Any], rows: list[Row], chosen: Mapping[str, str], metres: bool
) -> dict[str, int]:
    """Field -> column index. Raises if a needed column is missing or two could fit."""
    keys, headers = [_key(cell) for cell in header], listing(filter(None, header), 30)
    found: dict[str, int] = {}
    faults = []
    for field in sorted(FIELDS, key=lambda field: field not in chosen):
        if field in chosen:
            if not chosen[field]:  # "--column ship=" means that there is none.
                continue
            fits = [i for i, key in enumerate(keys) if key == _key(chosen[field])]
            if not fits:
                faults.append(f"there is no column {chosen[field]!r}; the headers are {headers}")
        elif field in COLUMNS and is_plan(header):
            fits = [i for i, key in enumerate(keys) if key == field]
        else:
            free = [i for i in range(len(header)) if i not in found.values()]
            fits = _best_fits(field, {i: header[i] for i in free}, rows, metres)
        if len(fits) > 1:
            either = " or ".join(repr(header[i]) for i in fits)
            faults.append(f"{either} could be '{field}': choose with --column {field}=HEADER")
        if fits:
            found[field] = fits[0]

    for field, label in (
        ("block", ""),
        ("in", " (arrival)"),
        ("out", " (departure) or 'duration'"),
    ):
        stand_in = field == "out" and "duration" in found
        if field not in found and not stand_in and not chosen.get(field):
            faults.append(
                f"no column for '{field}'{label}; the headers found are {headers}. "
                f"Name it with --column {field}=HEADER"
            )
    if ("row" in found) != ("col" in found):
        have, lack = ("row", "col") if "row" in found else ("col", "row")
        faults.append(
            f"{header[found[have]]!r} was read as '{have}', but there is no '{lack}'. "
            f"Name it with --column {lack}=HEADER, or ignore the first with --column {have}="
        )
    if "duration" in found and _OTHER_UNIT.search(_key(header[found["duration"]])):
        faults.append(f"durations must be in days, unlike {header[found['duration']]!r}")
    if faults:
        raise InputError(map(Fault, faults))
    return found


def _best_fits(field: str, headers: dict[int, Any], rows: list[Row], metres: bool) -> list[int]:
    strengths = {i: strength(header, field, metres) for i, header in headers.items()}
    best = max(strengths.values(), default=0)
    fits = [i for i, value in strengths.items() if value == best > 0]
    if len(fits) > 1 and field in _STEMS:  # "Arrival gate" holds words, so it is no time.
        fits = [i for i in fits if _could_be_times(i, rows)] or fits
    return fits


def _could_be_times(index: int, rows: list[Row]) -> bool:
    values = [as_text(cells[index]) for _, cells in rows[:200] if index < len(cells)]
    values = [value for value in values if value]
    return not values or any(re.match(r"\d|.*\d.+\d\d", value) for value in values)
