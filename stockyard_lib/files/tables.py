"""From a CSV file, a workbook or a DataFrame to rows of cells."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError, listing
from ..model.problem import MAX_BLOCKS
from .text import clean, encoding_of, unguard

MAX_BYTES = 100 * 1024**2
MAX_COLUMNS = 500
TITLE_ROWS = 50
UNCALCULATED = "#FORMULA"

Row = tuple[int, list[Any]]
Judge = Callable[[list[Any]], float]
"""How much a row looks like the header: 1 or more if it has every column needed."""


@dataclass
class Table:
    """A header and the rows below it, each with the number that the user sees beside it."""

    header: list[Any]
    rows: list[Row]
    origin: str
    unit: str = "line"


def read_table(source: Any, judge: Judge, sheet: str | None = None) -> Table:
    """Read a path, an open binary file or a DataFrame."""
    if hasattr(source, "columns"):
        return _from_frame(source)
    data = _bytes_of(source)
    if data.startswith(b"PK\x03\x04"):
        return _from_workbook(data, judge, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls or a locked workbook: save it as .xlsx or CSV")
    if sheet is not None:
        raise InputError(f"sheet {sheet!r} was asked for, but this is a text file, not a workbook")
    return _from_text(data, judge)


def _bytes_of(source: Any) -> bytes:
    try:
        if hasattr(source, "read"):
            data = source.read(MAX_BYTES + 1)
        else:
            with Path(source).expanduser().open("rb") as file:
                data = file.read(MAX_BYTES + 1)
    except TypeError:
        kind = type(source).__name__
        raise InputError(f"a schedule is a path, a file or a DataFrame, not a {kind}") from None
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    _check_size(len(data))
    return data.encode() if isinstance(data, str) else bytes(data)


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the file is over the limit of {MAX_BYTES >> 20} MB unpacked")


def _filled(rows: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Row]:
    """Trim the cells and drop the empty rows."""
    for number, raw in rows:
        cells = [clean(cell) for cell in raw]
        while cells and cells[-1] is None:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"line {number} is over the limit of {MAX_COLUMNS} columns")
        if cells:
            yield number, cells


def _find_header(rows: Iterator[Row], judge: Judge) -> tuple[tuple[float, int], Row | None]:
    """The likeliest header among the first rows, and its score. Width breaks ties."""
    best: tuple[tuple[float, int], Row | None] = ((-1, 0), None)
    for row in islice(rows, TITLE_ROWS):
        score = (judge(row[1]), sum(cell is not None for cell in row[1]))
        if score > best[0]:
            best = (score, row)
        if score[0] >= 1:
            break
    return best


def _below(header: Row | None, rows: Iterator[Row], origin: str, unit: str = "line") -> Table:
    if header is None:
        raise InputError("the file is empty")
    # A header repeated further down, as on each printed page, is not a block.
    body = (row for row in rows if row[0] > header[0] and row[1] != header[1])
    kept = list(islice(body, MAX_BLOCKS + 1))
    if len(kept) > MAX_BLOCKS:
        raise InputError(f"the table is over the limit of {MAX_BLOCKS:,} blocks")
    return Table(header[1], kept, origin, unit)


def _from_text(data: bytes, judge: Judge) -> Table:
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
        stray = text.find("\0")
    except UnicodeDecodeError as error:
        text = data[: error.start].decode(encoding, "ignore")
        stray = len(text)
    if stray >= 0:
        line = text.count("\n", 0, stray) + 1
        raise InputError(
            "this is neither a workbook nor text in UTF-8, UTF-16, CP949 or Windows-1252: "
            f"line {line} has a byte that does not belong"
        )

    def rows(separator: str) -> Iterator[Row]:
        return _filled(_records(text, separator))

    found = {separator: _find_header(rows(separator), judge) for separator in ",;\t|"}
    if all(score[1] < 2 for score, _ in found.values()):
        found[" "] = _find_header(rows(" "), judge)
    separator = max(found, key=lambda separator: found[separator][0])
    origin = f"{encoding.removesuffix('-sig').upper()} text separated by {separator!r}"
    return _below(found[separator][1], _filled(_records(text, separator, check=True)), origin)


def _records(text: str, separator: str, check: bool = False) -> Iterator[Row]:
    """CSV records with the line each starts on. With `check`, a runaway quote is an error."""
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text, newline="")
        ended = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if ended:  # The reader ran off the end while inside quotes.
                raise csv.Error
            yield line, [unguard(cell) for cell in record]
            line = reader.line_num + 1
    except csv.Error:
        if check:
            cause = "has a quotation mark that is never closed, or a cell that is far too long"
            raise InputError(f"line {line} {cause}") from None


def _from_workbook(data: bytes, judge: Judge, sheet: str | None) -> Table:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            return _read_workbook(data, judge, sheet)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in the zip, XML or Excel layer.
        raise InputError(f"this is not a readable .xlsx workbook ({error})") from None


def _read_workbook(data: bytes, judge: Judge, sheet: str | None) -> Table:
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_size(sum(part.file_size for part in archive.infolist()))
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    pages = {page.title: page for page in book.worksheets}
    names = [name for name in pages if pages[name].sheet_state == "visible"]
    if sheet is not None:
        names = [name for name in pages if name.strip().casefold() == sheet.strip().casefold()]
        if not names:
            raise InputError(f"there is no sheet {sheet!r}; the sheets are {listing(pages)}")
    found = {name: _find_header(_filled(_sheet_rows(pages[name])), judge) for name in names}
    complete = [name for name in names if found[name][0][0] >= 1]
    if len(complete) > 1:
        raise InputError(f"sheets {listing(complete)} each hold a schedule: pick one with --sheet")
    name = max(names, key=lambda name: found[name][0])
    rows = _sheet_rows(pages[name])
    parts = [part for part in archive.namelist() if part.startswith("xl/worksheets/")]
    if any(re.search(rb"<f[ >]", archive.read(part)) for part in parts):
        rows = _mark_uncalculated(
            pages[name], load_workbook(io.BytesIO(data), read_only=True)[name]
        )
    return _below(found[name][1], _filled(rows), f"sheet {name!r}", "row")


def _sheet_rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # Some programs record a wrong size.
    for number, row in enumerate(page.iter_rows(), 1):
        yield number, [_cell_value(cell) for cell in row]


def _cell_value(cell: Any) -> Any:
    value = cell.value
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # 101 shown as 0101.
    return value


def _mark_uncalculated(values: Any, formulas: Any) -> Iterator[Row]:
    """A formula saved without its result would otherwise pass for an empty cell."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    for number, pairs in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        yield (
            number,
            [
                UNCALCULATED
                if cell.value is None and cell.data_type == "n" and source.data_type == "f"
                else _cell_value(cell)
                for cell, source in zip(*pairs, strict=True)
            ],
        )


def _from_frame(frame: Any) -> Table:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(drop=any(name in frame.columns for name in frame.index.names))
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    values = ([v if isinstance(v, Hashable) else str(v) for v in row] for row in cells)
    header = (0, [clean(name) for name in frame.columns])
    return _below(header, _filled(enumerate(values, 1)), "a DataFrame", "row")
