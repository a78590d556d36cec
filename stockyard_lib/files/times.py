"""Times as people write them. The order of day and month is settled for a whole file."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any

from dateutil import parser

from ..errors import InputError, listing
from ..model.block import Time
from .notes import log
from .text import as_number, as_text

_CLOCK = (
    r"(?:[\sT,._-]+(?P<before>오전|오후|[ap]m)?\s*(?P<h>\d{1,2})"
    r"(?:\s*[:.h시]\s*(?:(?P<m>\d{1,2})(?:\s*[:.분]\s*(?:(?P<s>\d{1,2}(?:[.,]\d+)?)초?)?)?)?)?"
    r"\s*(?P<after>[ap]\.?m\.?|오전|오후)?\s*(?P<zone>Z|UTC|[+-]\d\d(?::?\d\d)?)?)?"
)
_DATE = re.compile(
    r"(?P<a>\d{1,4})\s*[-/.년 ]\s*(?P<b>\d{1,2})\s*[-/.월 ]\s*(?P<c>\d{4}|\d{1,2})[.일]?" + _CLOCK,
    re.IGNORECASE,
)
_COMPACT = re.compile(r"((?:19|2[01])\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d):?(\d\d)?(Z)?)?")
_SHORT = re.compile(r"[0-4]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")  # 250320
_WEEKDAY = re.compile(r"\(\s*(?:[월화수목금토일]|[A-Za-z]{3})\s*\)|[월화수목금토일]요일")
_ORDERS = {"day": "cba", "month": "cab", "year": "abc"}  # Where year, month and day stand.
_EXCEL_EPOCH, _EXCEL_DAYS = datetime(1899, 12, 30), (20_000, 80_000)


class Unreadable(str):
    """In place of a time: why the cell is not one."""


def read_times(values: Iterable[Any], order: str | None) -> tuple[dict[Any, Time], str | None]:
    """Map each distinct cell to a datetime, a number or an `Unreadable`.

    `order` says what comes first in 03/04/25. It is returned as the values have settled it.
    """
    if order not in (None, *_ORDERS):
        raise InputError(f"the date order is 'day', 'month' or 'year', not {order!r}")
    times: dict[Any, Time] = {}
    unsettled: dict[Any, re.Match[str]] = {}
    for value in dict.fromkeys(values):
        short = order == "year" and _SHORT.fullmatch(as_text(value))
        result = _read(f"20{as_text(value)}" if short else value)
        (unsettled if isinstance(result, re.Match) else times)[value] = result
    if unsettled:
        orders = _fitting_orders(unsettled, [order] if order else list(_ORDERS))
        times |= {value: _build(match, orders[0]) for value, match in unsettled.items()}
        order = orders[0] if len(orders) == 1 else None
    if times and order != "year" and all(_SHORT.fullmatch(as_text(value)) for value in times):
        log.warning("Times like %s are read as numbers; for dates, give --yearfirst", value)
    _make_one_kind(times)
    _drop_zones(times)
    return times, order


def _read(value: Any) -> Time:
    """A time, an `Unreadable`, or a match that waits for the order of day and month."""
    if isinstance(value, datetime):
        return value.to_pydatetime() if hasattr(value, "to_pydatetime") else value
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    text = unicodedata.normalize("NFKC", as_text(value))
    if re.fullmatch(r"\d[.,]\d{1,9}E\+1[13]", text, re.IGNORECASE):
        return Unreadable("has lost digits in a spreadsheet; format that column as text")
    number = as_number(text)
    if compact := _COMPACT.fullmatch(text if number is None else str(number)):
        year, month, day, hour, minute, second, zone = compact.groups("")
        text = f"{year}-{month}-{day} {hour or 0}:{minute or 0}:{second or 0}{zone}"
    elif number is not None:
        return number
    if match := _DATE.fullmatch(_WEEKDAY.sub("", text).strip()):
        return _build(match, "year") if len(match["a"]) == 4 or "년" in text else match
    return _with_month_name(text)


def _build(match: re.Match[str], order: str) -> Time:
    year, month, day = (match[group] for group in _ORDERS[order])
    hour, half = int(match["h"] or 0), (match["before"] or match["after"] or "").lower()
    minute, second = int(match["m"] or 0), float((match["s"] or "0").replace(",", "."))
    if half and hour <= 12:
        hour = hour % 12 + (12 if half.startswith(("p", "오후")) else 0)
    try:
        if len(year) not in (2, 4) or max(minute, second) >= 60 or (hour, minute) > (24, 0):
            raise ValueError
        full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
        time = datetime(full_year, int(month), int(day))
        time += timedelta(hours=hour, minutes=minute, seconds=second)
        if match["zone"]:
            zone = match["zone"].upper().replace("UTC", "Z")
            time = datetime.fromisoformat(time.isoformat() + zone)
    except (ValueError, OverflowError):
        return Unreadable("is not a real date" + ("" if order == "year" else f", {order} first"))
    return time


def _with_month_name(text: str) -> Time:
    if re.search("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", text.lower()):
        try:
            # Two different defaults expose any part that the text does not give.
            one, other = (
                parser.parse(text, default=datetime(2000 + n, 1 + 2 * n, 1 + n)) for n in (0, 4)
            )
        except (ValueError, OverflowError):
            pass
        else:
            return one if one == other else Unreadable("lacks the year or the day")
    if re.fullmatch(r"\d\d?\s*[-/월]\s*\d\d?일?", text):
        return Unreadable("lacks the year")
    return Unreadable("is neither a date nor a plain number")


def _fitting_orders(matches: dict[Any, re.Match[str]], orders: list[str]) -> list[str]:
    """The orders that fit the dates like 03/04/2025 best. It refuses if they disagree."""
    readings = {order: {v: _build(m, order) for v, m in matches.items()} for order in orders}
    valid = {
        order: [t.replace(tzinfo=None) for t in reading.values() if isinstance(t, datetime)]
        for order, reading in readings.items()
    }
    most = max(map(len, valid.values()))
    orders = [order for order in orders if len(valid[order]) == most]
    if most and "year" in orders:
        # With two-digit years, taking days for years scatters a schedule over decades.
        years = {order: (max(valid[order]) - min(valid[order])).days / 365 for order in orders}
        if max(years.values()) > 10:
            orders = [order for order in orders if years[order] <= 3] or orders
    differing = [v for v in matches if len({readings[order][v] for order in orders}) > 1]
    if most and differing:
        raise InputError(
            f"the dates {listing(differing, 4)} could be "
            f"{' or '.join(order + ' first' for order in orders)}: "
            f"say which with {' or '.join(f'--{order}first' for order in orders)}"
        )
    return orders


def _make_one_kind(times: dict[Any, Time]) -> None:
    """Among dates, a number is an Excel date or a mistake. Among numbers, all are numbers."""
    numbers = [value for value, time in times.items() if isinstance(time, int | float)]
    if not numbers:
        return
    others = [value for value in times if not isinstance(times[value], int | float)]
    if len(others) < len(numbers) and all(_COMPACT.fullmatch(as_text(v)) for v in others):
        times.update({value: as_number(value) or times[value] for value in others})
    if not any(isinstance(time, datetime) for time in times.values()):
        return
    for value in numbers:
        if _EXCEL_DAYS[0] < times[value] < _EXCEL_DAYS[1]:
            times[value] = after(_EXCEL_EPOCH, times[value])
        else:
            times[value] = Unreadable("is a plain number, but other times are dates")


def _drop_zones(times: dict[Any, Time]) -> None:
    """Bring times with a zone onto the clock of the earliest."""
    dates = {value: time for value, time in times.items() if isinstance(time, datetime)}
    zoned = {value: time for value, time in dates.items() if time.tzinfo}
    if not zoned:
        return
    offset = min(zoned.values()).utcoffset() or timedelta()
    for value, time in zoned.items():
        if len(zoned) < len(dates) and time.utcoffset() != offset:
            times[value] = Unreadable("has a time zone, but other times have none")
        else:
            times[value] = time.replace(tzinfo=None) - (time.utcoffset() or timedelta()) + offset


def after(time: Time, days: float) -> Time:
    """A time so many days (or plain units) later. Dates are kept to the second."""
    if isinstance(time, datetime):
        return time + timedelta(seconds=round(days * 86400))
    return round(time + days, 9)


def read_time(value: Any, what: str, order: str | None = None) -> Time:
    """One time given as an option."""
    if value is None:
        return None
    time = read_times([value.strip() if isinstance(value, str) else value], order)[0].popitem()[1]
    if isinstance(time, Unreadable):
        raise InputError(f"{what} {value!r} {time}")
    return time
