"""Reading a schedule with settings as a person types them into a form or a notebook."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from ..files.notes import notes_to
from ..files.options import cell_list, column_choices
from ..files.schedule import read_schedule
from ..model.problem import Problem
from ..model.yard import Yard


def read_form(
    source: Any,
    *,
    rows: int,
    cols: int,
    open_sides: str = "NESW",
    closed: str = "",
    objective: str = "distance",
    cell_size: float = 0,
    sheet: str = "",
    columns: str = "",
    date_order: str = "",
    replan_from: str = "",
    say: Callable[[str], None] = print,
) -> Problem:
    """`read_schedule` with plain values, in which "" and 0 mean "not given".

    `closed` is like "2,3 2,4", `columns` like "in:Ready; out:Needed" (papermill cannot take a
    second = on a parameter's line), and `date_order` is "day", "month" or "year". `say` is
    told which column was read as what.
    """
    cells = cell_list(re.sub(r"\s*,\s*", ",", closed).replace(";", " ").split())
    choices = [re.sub("[:=]", "=", text, count=1) for text in columns.split(";") if text.strip()]
    with notes_to(say):
        return read_schedule(
            source,
            Yard(rows, cols, open_sides, cells),
            objective=objective,
            cell_size=cell_size or None,
            sheet=sheet or None,
            columns=column_choices(choices),
            date_order=date_order or None,
            replan_from=replan_from or None,
        )
