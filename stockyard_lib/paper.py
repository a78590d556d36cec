"""The two examples of Roh and Im (2011). `data/README.md` says how they were transcribed."""

from dataclasses import replace

from .files.schedule import read_schedule
from .model.layout import Layout
from .model.problem import Problem
from .model.yard import Yard
from .resources import DATA

__all__ = ["fig3", "fig14"]


def fig3() -> Layout:
    """The 4x4 layout of Fig. 3. As in Fig. 9, 1-9 and 2-5 are its existing blocks."""
    placed = read_schedule(DATA / "paper-fig3.csv", Yard(4, 4))
    blocks = [b if b.name in ("1-9", "2-5") else replace(b, cell=None) for b in placed.blocks]
    return Layout(placed.replace(blocks=blocks), placed.existing)


def fig14(all_in_first: bool = False) -> Problem:
    """The experiment of Fig. 14: 22 blocks in a 5x5 yard.

    The cells of the three existing blocks, (1,1) to (1,3), are our assumption.

    Parameters
    ----------
    all_in_first
        False keeps the printed times. True follows section 3.3, in which every block arrives
        before any leaves, in the order of its label (departure rank-arrival rank).
    """
    problem = read_schedule(DATA / "paper-fig14.csv", Yard(5, 5))
    if not all_in_first:
        return problem
    blocks = []
    for block in problem.blocks:
        leaves, arrives = map(int, block.name.split("-"))
        blocks.append(replace(block, arrival=arrives, departure=len(problem.blocks) + leaves))
    return problem.replace(blocks=blocks)
