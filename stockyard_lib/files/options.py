"""Settings typed as text, on the command line or in a form."""

import re
from collections.abc import Iterable

from ..errors import InputError
from ..model.yard import Cell


def _pair(text: str, separators: str, form: str) -> Cell:
    if not (
        match := re.fullmatch(rf"\s*\(?(\d{{1,9}})\s*[{separators}]\s*(\d{{1,9}})\)?\s*", text)
    ):
        raise InputError(f"{text!r} is not {form}")
    return int(match[1]), int(match[2])


def yard_size(text: str) -> Cell:
    return _pair(text, "xX×", "a yard's size, ROWSxCOLS, such as 6x12")


def cell_list(texts: Iterable[str]) -> list[Cell]:
    return [_pair(text, ",", "a cell, ROW,COL, such as 2,3") for text in texts]


def column_choices(texts: Iterable[str]) -> dict[str, str]:
    choices = {}
    for text in texts:
        field, equals, header = text.partition("=")
        if not equals:
            raise InputError(f"{text!r} is not FIELD=HEADER, such as in=Ready")
        choices[field.strip().lower()] = header.strip()
    return choices
