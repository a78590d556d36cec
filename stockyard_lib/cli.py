"""The `stockyard` command: a thin wrapper round the library."""

from __future__ import annotations

import argparse
import io
import json
import sys
from pathlib import Path
from typing import Any

from .errors import InputError
from .files import options
from .files.notes import notes_to
from .files.plan import FILES, check_destination, describe
from .files.schedule import read_plan, read_schedule
from .model.cost import OBJECTIVES
from .model.yard import Yard
from .solvers.solve import METHODS, solve


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _add_yard_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the yard and the file").add_argument
    add("--yard", required=True, metavar="ROWSxCOLS", help="its size in cells")
    add("--open", default="NESW", metavar="NESW", help="the open sides (default: all)")
    add(
        "--closed", action="append", default=[], metavar="ROW,COL", help="a closed cell; repeatable"
    )
    add("--objective", choices=OBJECTIVES, default="distance", help="what an obstacle costs")
    add("--unit-cost", type=float, default=1, metavar="C", help="multiplies the cost")
    add("--start", metavar="TIME", help="charge only the moves after this")
    add("--end", metavar="TIME", help="charge only the moves before this")
    add("--cell-size", type=float, metavar="METRES", help="read the spans as metres")
    add("--column", action="append", default=[], metavar="FIELD=HEADER", help="name a column")
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add = parser.add_mutually_exclusive_group().add_argument
    for order, example in (("day", "20/03/25"), ("month", "03/20/25"), ("year", "25.03.20")):
        purpose = f"dates are like {example}"
        add(f"--{order}first", dest="date_order", action="store_const", const=order, help=purpose)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="stockyard", description="Plan a block stockyard.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: Any, purpose: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.set_defaults(action=action)
        return sub

    plan = command("plan", _plan, "lay out a schedule, and write the plan, moves and report")
    add = plan.add_argument
    add("file", metavar="SCHEDULE", help="a CSV, TSV or xlsx file")
    add("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    add("--method", choices=METHODS, default="auto", help="the solver (default: auto)")
    add("--seconds", type=float, metavar="S", help="the time limit (default: 10)")
    add("--iterations", type=int, metavar="N", help="a limit on the work, for a run that repeats")
    add("--seed", type=int, default=0, metavar="N", help="for the random choices (default: 0)")
    add("--workers", type=int, metavar="N", help="threads (default: one for each core)")
    add("--replan-from", metavar="TIME", help="place anew the blocks that arrive from then on")
    add("--no-report", action="store_true", help="do not write report.html")
    _add_yard_options(plan)

    score = command("score", _score, "check a plan and print its cost")
    score.add_argument("file", metavar="PLAN", help="a schedule with a row and col for each block")
    score.add_argument("--json", action="store_true", help="print a JSON object")
    _add_yard_options(score)

    add = command("reports", _reports, "run notebooks and write them out as HTML").add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="a number, name or path (default: all)")
    add("-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="a parameter")
    add("--out", type=Path, default=Path("reports"), metavar="DIR", help="(default: reports)")

    copy = command("notebooks", _notebooks, "copy the notebooks and their data, to work on")
    copy.add_argument("folder", type=Path, metavar="DIR")
    return parser


def _reading(args: argparse.Namespace) -> dict[str, Any]:
    yard = Yard(*options.yard_size(args.yard), args.open, options.cell_list(args.closed))
    names = ("objective", "unit_cost", "start", "end", "cell_size", "sheet", "date_order")
    settings = {name: getattr(args, name) for name in names}
    return settings | {"yard": yard, "columns": options.column_choices(args.column)}


def _plan(args: argparse.Namespace) -> None:
    problem = read_schedule(args.file, replan_from=args.replan_from, **_reading(args))
    check_destination(problem, args.out.expanduser())
    limits = {name: getattr(args, name) for name in ("seconds", "iterations", "seed", "workers")}
    result = solve(problem, args.method, progress=_say, **limits)
    if result.interrupted:
        _say("Stopped. Saving the best layout so far.")
    if not problem.in_period:
        _say("No block is in the planning period.")
    elif len(problem.existing) == len(problem.in_period):
        _say("Every block already has its cell. To place some anew, give --replan-from.")
    result.save(args.out, report=not args.no_report)
    print(result.summary())
    print(f"wrote {', '.join(FILES[: -1 if args.no_report else None])} into {args.out}")


def _score(args: argparse.Namespace) -> None:
    layout = read_plan(args.file, **_reading(args))
    if args.json:
        print(json.dumps(describe(layout)))
    else:
        print(f"cost {layout.cost}")
        print(f"{layout.obstacle_moves} obstacle moves for {len(layout.cells)} blocks")
        print(f"in a {layout.problem.yard} open {layout.problem.yard.open}")


def _reports(args: argparse.Namespace) -> None:
    from .reports.build import build
    from .reports.execution import NotebookFailure

    try:
        index = build(args.notebooks, dict(args.p), args.out, _say)
    except NotebookFailure as failure:
        _say(f"stockyard: {failure}\nThe earlier reports are unchanged.")
        raise SystemExit(2 if failure.bad_input else 1) from None
    print(f"Open {index}")


def _notebooks(args: argparse.Namespace) -> None:
    from .reports.build import copy_course

    print(f"Copied. Start with: jupyter lab {copy_course(args.folder)}")


def main(argv: list[str] | None = None) -> int:
    """Run a command. Bad input gives exit status 2 and no traceback."""
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack Hangul.
    try:
        with notes_to(_say):
            args.action(args)
    except (InputError, OSError) as error:
        _say(f"stockyard: {error}" if "\n" not in str(error) else f"stockyard found:\n{error}")
        return 2
    except KeyboardInterrupt:
        _say("stockyard: stopped; nothing was written")
        return 130
    return 0
