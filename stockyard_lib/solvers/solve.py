"""One door to all the solvers."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from numbers import Integral, Real
from types import ModuleType

from ..errors import InputError
from ..ga.evolution import Evolution
from ..model.layout import Layout
from ..model.problem import Problem
from .result import Result
from .run import Run
from .two_sorts import two_sorts

METHODS = ("auto", "greedy", "ga", "search", "exact")
DEFAULT_SECONDS = 10
_MAX_WORKERS = 256


def solve(
    problem: Problem,
    method: str = "auto",
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Find a cheap layout.

    It stops at a limit or at a proven optimum. On Ctrl-C it returns the best layout so far.

    Parameters
    ----------
    method
        "auto": the two sorts where they apply, else the search, with a proof on small problems.
        "greedy": each arrival takes the cheapest free place. "ga": the paper's GA.
        "search": parallel annealing. "exact": CP-SAT, started from a short search.
    seconds
        The time limit; 10 if `iterations` is not given either. A first layout is always finished.
    iterations
        A limit on the work: places tried by the search, or generations of the GA. With this
        limit alone, a run repeats exactly for the same `seed` and `workers`.
    workers
        Threads to use. By default, one for each core.
    progress
        A function, such as `print`, that is called with a line of text now and then.

    Raises
    ------
    InputError
        If the method cannot take this problem, or some blocks could not be given a place.
    """
    _check(method, seconds, iterations, seed, workers)
    if seconds is None and iterations is None:
        seconds = DEFAULT_SECONDS
    run = Run(problem, seconds, iterations, int(seed), int(workers or _cores()), progress)
    with run.catching_ctrl_c():
        if len(problem.existing) == len(problem.in_period):
            run.bound = Layout(problem)._units
            run.offer(run.bound, dict, "the schedule's own places")
        elif method == "ga":
            _evolve(run)
        elif method == "auto" and (cells := two_sorts(problem)):
            run.offer(0, lambda: cells, "two sorts")
        else:
            _construct_and_improve(run, method)
        spent = run.elapsed
        layout = Layout(problem, run.cells())
    if layout._units != run.cost or run.cost < run.bound:
        raise RuntimeError(f"{run.found_by} claimed {run.cost}, bound {run.bound}, for {layout}")
    bound, trace = problem._priced(run.bound), tuple(run.trace)
    return Result(layout, bound, method, run.found_by, run.seed, spent, run.interrupted, trace)


def baselines(problem: Problem) -> Iterator[tuple[str, Layout | None]]:
    """The layouts of two simple rules, or None where a rule cannot place every block."""
    for name in ("first free cell", "greedy"):
        if len(problem.existing) == len(problem.in_period):
            yield name, Layout(problem)
            continue
        from .greedy import Site

        site = Site(run := Run(problem, None, None, seed=0, workers=1))
        (site.greedy if name == "greedy" else site.first_free_cell)()
        yield name, Layout(problem, run.cells()) if math.isfinite(run.cost) else None


def _check(method: str, seconds: object, iterations: object, seed: object, workers: object) -> None:
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if seconds is not None and not (isinstance(seconds, Real) and 0 < float(seconds) < math.inf):
        raise InputError(f"seconds must be a number above 0, not {seconds!r}")
    for name, value, least, most in (
        ("iterations", 1 if iterations is None else iterations, 1, 10**15),
        ("seed", seed, 0, 2**64),
        ("workers", 1 if workers is None else workers, 1, _MAX_WORKERS),
    ):
        if not (isinstance(value, Integral) and least <= int(value) <= most):
            raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MAX_WORKERS)


def _evolve(run: Run) -> None:
    evolution = Evolution(run.problem, seed=run.seed)
    while True:
        units = round(evolution.best_cost / run.problem.unit_cost)
        run.offer(units, lambda: dict(evolution.best.cells), "ga")
        if run.over or evolution.generation == run.iterations:
            return
        evolution.step()
        run.tick(f"generation {evolution.generation}")


def _exact(run: Run) -> ModuleType:
    with run.off_the_clock():
        from . import exact
    return exact


def _construct_and_improve(run: Run, method: str) -> None:
    if method == "exact":
        _exact(run).check_size(run)
    with run.off_the_clock():
        from .greedy import Site
        from .search import Search

    site = Site(run)
    # On a long schedule, looking ahead is both faster and better than greedy placement.
    if method != "greedy":
        site.look_ahead()
    quick = len(site.free) * len(run.problem.yard.cells) <= 2_000_000
    if math.isinf(run.cost) or (quick and not run.over):
        site.greedy()
        if math.isfinite(run.cost):
            site.set(run.cells())
    may_prove = method in ("auto", "exact")
    if len(site.unplaced()) and may_prove and not run.interrupted:
        site.set(_exact(run).fit(run, site.cells()) or site.cells())
        site.offer(site.board, "exact")

    if not len(site.unplaced()) and method != "greedy" and not run.over:
        search = Search(site)
        if method == "exact" or (may_prove and _is_small(run.problem)):
            search.improve(0.1, most=200_000 * len(site.free))
            if not run.over and (method == "exact" or _exact(run).is_promising(run)):
                _exact(run).prove(run, 1 if method == "exact" else 0.5)
            if method == "auto":
                search.improve(0.4 if run.iterations else 1)
        else:
            search.improve()
    if math.isinf(run.cost):
        if run.interrupted:
            raise KeyboardInterrupt
        raise site.failure()


def _is_small(problem: Problem) -> bool:
    """A first test, which spares larger problems the time to load OR-Tools."""
    return len(problem.in_period) - len(problem.existing) <= 36
