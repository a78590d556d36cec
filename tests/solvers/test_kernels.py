import numpy as np
from helpers import layouts
from hypothesis import assume, given, settings

from stockyard_lib import Layout, Yard, synthetic
from stockyard_lib.solvers.greedy import Site
from stockyard_lib.solvers.kernels.anneal import anneal
from stockyard_lib.solvers.kernels.board import HELD, SOLID
from stockyard_lib.solvers.kernels.exchange import load
from stockyard_lib.solvers.run import Run


def shake(site, temperatures):
    """Anneal, and check after each spell that the running cost is the readable one."""
    board, chain, unit = site.board, site.new_chain(), site.run.unit
    for temperature in temperatures:
        before = board.moves["cost"].sum()
        last = len(board.moves) - 1
        added = anneal(board, chain, site.free, 0, last, 3000, temperature, -(10**12), 30)
        assert before + added == board.moves["cost"].sum()
        if not site.stuck():
            assert unit * (before + added) == Layout(site.run.problem, site.cells()).cost
        fresh = board.blank()
        load(fresh, board.blocks["cell"].astype(np.int64))
        assert (fresh.rims == board.rims).all()
        planes = slice(SOLID * board.plane, (HELD + 1) * board.plane)
        assert (fresh.bits[planes] == board.bits[planes]).all()


@settings(max_examples=150)
@given(layouts(most=20, side=6))
def test_the_compiled_cost_is_the_readable_one(layout):
    assume(len(layout.problem.existing) < len(layout.cells))
    site = Site(Run(layout.problem, None, None, seed=0, workers=1))
    site.set(layout.cells)
    assert site.run.unit * site.board.moves["cost"].sum() == layout.cost
    shake(site, (20.0, 1.0, 0.1))


def test_long_schedules_and_deep_lanes():
    for yard, spans in ((Yard(20, 3, "S"), None), (Yard(7, 7), {(1, 1): 3, (2, 2): 1, (1, 3): 1})):
        site = Site(Run(synthetic.flow(yard, 400, spans=spans), None, None, seed=0, workers=1))
        site.look_ahead()
        shake(site, (10.0, 2.0, 2.0, 0.5))
