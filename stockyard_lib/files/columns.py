"""Which column is which, from English and Korean headers."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from itertools import islice
from typing import Any

from ..errors import Fault, InputError, listing
from ..model.problem import COLUMNS
from .notes import log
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
    "position m metres meters utc kst local"
)
_FILLER = frozenset(_FILLER_WORDS.split())
_KOREAN_FILLER = re.compile("번호|이름|코드|일자|일시|날짜|시간|예정|계획|적치|보관|위치|명$|일$")
_OTHER_UNITS = re.compile(r"\b(h|hrs?|hours?|min(ute)?s?|wks?|weeks?|months?|시간|분|주|개월)\b")
# What may follow a stem in the header of a time: 반입예정일, but not 반입수량.
_TIME_ENDING = re.compile(r"[a-z]*(예정|계획|실적|완료|요청|일자|일시|날짜|시간|시각|일)*")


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
    if field == "ship" and {"date", "time", "day", "일자", "날짜"} & set(words):
        return 0
    stems = _STEMS.get(field, "").replace(" ", "|")
    if stems and (ending := re.search(f"(?:{stems})(.*)", " ".join(words))):
        first, *rest = ending[1].split(" ")
        others = [w for w in rest if w not in _FILLER and not re.search(stems, w)]
        plain = all(not w.isascii() and _TIME_ENDING.fullmatch(w) for w in others)
        return 2 if plain and _TIME_ENDING.fullmatch(first) else 1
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
    if "duration" in found and _OTHER_UNITS.search(" ".join(_words(header[found["duration"]]))):
        faults.append(f"durations must be in days, unlike {header[found['duration']]!r}")
    if len(set(found.values())) < len(found):
        faults.append("--column names one header for two fields")
    if metres and not {"span_rows", "span_cols"} & set(found):
        log.warning(
            "A cell size was given, but no column of sizes in metres was found, so every block "
            "is one cell. Name them with --column span_rows=HEADER --column span_cols=HEADER"
        )
    elif "span_rows" not in found and any(strength(h, "span_rows", True) for h in header):
        log.warning("Every block is one cell. To use the lengths and widths, give --cell-size")
    if faults:
        raise InputError(map(Fault, faults))
    return found


def _best_fits(field: str, headers: dict[int, Any], rows: list[Row], metres: bool) -> list[int]:
    strengths = {i: strength(header, field, metres) for i, header in headers.items()}
    values = {i: _sample(i, rows) for i in headers if strengths[i]}
    if field in _STEMS:  # A doubtful header over words, such as "Arrival gate", is no time.
        values = {i: v for i, v in values.items() if strengths[i] == 2 or _could_be_times(v)}
    best = max((strengths[i] for i in values), default=0)
    fits = [i for i in values if strengths[i] == best]
    if field in ("in", "out") and not any(values[i] for i in fits):
        return list(values)  # An empty "Actual departure" does not settle it against "Due".
    return fits


def _sample(index: int, rows: list[Row]) -> list[str]:
    cells = (as_text(cells[index]) for _, cells in rows if index < len(cells))
    return list(islice(filter(None, cells), 200))


def _could_be_times(values: list[str]) -> bool:
    return not values or any(re.match(r"\d|.*\d.+\d\d", value) for value in values)
