"""A ship block and its times."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from numbers import Real
from typing import Any

from ..errors import InputError, listing
from .yard import Cell, whole_pair

Time = Any
"""A `datetime` or a plain number. One problem uses one kind throughout."""


def as_time(value: object, what: str) -> Time:
    """Return `value` as a number, a datetime or None, or say that `what` is wrong."""
    if value is None or type(value) is int:
        return value
    if isinstance(value, datetime):
        if value.tzinfo is None and value == value:  # pandas' NaT differs from itself
            return value
    elif isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    elif isinstance(value, Real) and math.isfinite(value):
        return plain(float(value))
    raise InputError(f"{what} must be a number or a datetime without a zone, not {value!r}")


def plain(number: float) -> float:
    """Drop the `.0` of a whole number."""
    return int(number) if float(number).is_integer() else number


def time_text(time: Time, separator: str = " ") -> str:
    """A time in ISO 8601, as short as it can be without loss, or as a plain number."""
    if not isinstance(time, datetime):
        return "" if time is None else str(time)
    if time.second or time.microsecond:
        return time.isoformat(separator)
    return time.isoformat(separator, "minutes").removesuffix(f"{separator}00:00")


@dataclass(frozen=True, slots=True)
class Block:
    """One block's stay in the yard.

    Parameters
    ----------
    name
        Text, unique within a problem.
    arrival, departure
        Datetimes or plain numbers. With no arrival the block is there from the start,
        and with no departure it stays.
    cell
        The north-west cell of an existing block, which no solver moves.
    span
        The rows and columns that it covers. It is never rotated.
    """

    name: str
    arrival: Time = None
    departure: Time = None
    cell: Cell | None = None
    span: Cell = (1, 1)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"a block's name must be text, not {self.name!r}")
        who = f"block {self.name}"
        arrival = as_time(self.arrival, f"{who}: the arrival")
        departure = as_time(self.departure, f"{who}: the departure")
        object.__setattr__(self, "arrival", arrival)
        object.__setattr__(self, "departure", departure)
        object.__setattr__(self, "span", whole_pair(self.span, f"{who}: the span"))
        if self.cell is not None:
            object.__setattr__(self, "cell", whole_pair(self.cell, f"{who}: row and column"))
        elif arrival is None:
            raise InputError(f"{who} has no arrival time, so it needs a row and a column")
        if arrival is None or departure is None:
            return
        if isinstance(arrival, datetime) != isinstance(departure, datetime):
            raise InputError(f"{who} has one time as a date and the other as a plain number")
        if departure < arrival:
            raise InputError(
                f"{who} leaves ({time_text(departure)}) before it arrives ({time_text(arrival)})"
            )

    @property
    def area(self) -> int:
        """The number of cells it covers."""
        return self.span[0] * self.span[1]


def sized(blocks: Iterable[Block]) -> str:
    """Blocks and their spans, for a message."""
    return listing(f"{block.name} ({block.span[0]}x{block.span[1]})" for block in blocks)
