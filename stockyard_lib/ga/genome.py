"""The paper's chromosome: the yard as a matrix of genes."""

from __future__ import annotations

import numpy as np

from ..errors import InputError, listing
from ..model.layout import Layout
from ..model.problem import Problem
from ..model.rules import clear_lanes, reachable


class Genome:
    """Turns chromosomes into layouts and costs, for one problem.

    Gene i is the i-th block to arrive. The genes after the last block stand for empty cells,
    one each, or the crossover would lose some. A chromosome holds every gene exactly once.

    Attributes
    ----------
    names
        The block that each gene stands for, "" for an empty cell.
    fixed
        A matrix with the gene that must stay in each cell, and -1 where any may. Existing blocks
        are fixed, and so are empty genes on cells that no block may use.
    """

    def __init__(self, problem: Problem) -> None:
        _check(problem)
        self.problem = problem
        yard, blocks = problem.yard, problem.in_period
        spare = yard.rows * yard.cols - len(blocks)
        self.names = [block.name for block in blocks] + [""] * spare
        self.fixed = np.full((yard.rows, yard.cols), -1)
        for gene, block in enumerate(blocks):
            if block.cell:
                self.fixed[block.cell[0] - 1, block.cell[1] - 1] = gene
        unusable = ~reachable(yard) & (self.fixed < 0)
        self.fixed[unusable] = len(blocks) + np.arange(unusable.sum())

        # An empty cell "stays" from step 0 to step 0, so it is never in the way.
        stays = [problem._stays[block.name] for block in blocks] + [[0, 0]] * spare
        self._steps = np.array(stays, dtype=np.int16).T
        charged = [[problem.charges(b.arrival), problem.charges(b.departure)] for b in blocks]
        self._charged = np.array(charged + [[False, False]] * spare).T
        self._shut = {s: np.where(ok, 0, np.inf) for s, ok in clear_lanes(yard, (1, 1)).items()}

    def costs(self, population: np.ndarray) -> np.ndarray:
        """The cost of each chromosome in a stack of them, all at once."""
        population = np.asarray(population)
        rows, cols = self.fixed.shape
        share = max(1, 4_000_000 // (rows * cols * max(rows, cols)))  # Bounds the memory used.
        parts = (population[first : first + share] for first in range(0, len(population), share))
        return self.problem.unit_cost * np.concatenate([self._units(part) for part in parts])

    def _units(self, population: np.ndarray) -> np.ndarray:
        # With the individuals on the last axis, numpy works on long runs of memory.
        genes = np.moveaxis(population, 0, -1).copy()
        steps = self._steps.take(genes, axis=1)  # [arrival or departure, row, column, individual]
        best = np.full(steps.shape, np.inf)
        for side, shut in self._shut.items():
            cost = np.zeros(steps.shape, dtype=np.int32)
            lane_steps, lane_cost = _from_side(steps, side), _from_side(cost, side)
            for depth in range(lane_steps.shape[1] - 1):
                arrives, leaves = lane_steps[:, depth]
                behind = lane_steps[:, depth + 1 :]
                price = 2 * (depth + 1) if self.problem.objective == "distance" else 1
                lane_cost[:, depth + 1 :] += ((arrives < behind) & (behind < leaves)) * np.int16(
                    price
                )
            np.minimum(best, cost + shut[..., None], out=best)
        return np.where(self._charged.take(genes, axis=1), best, 0).sum(axis=(0, 1, 2)).astype(int)

    def layout(self, chromosome: np.ndarray) -> Layout:
        """The layout that a chromosome stands for."""
        cells = {self.names[g]: (r + 1, c + 1) for (r, c), g in np.ndenumerate(chromosome)}
        cells.pop("", None)
        return Layout(self.problem, cells)

    def chromosome(self, layout: Layout) -> np.ndarray:
        """The chromosome of a layout."""
        genes = self.fixed.copy()
        for gene, name in enumerate(filter(None, self.names)):
            row, col = layout.cells[name]
            if genes[row - 1, col - 1] not in (-1, gene):
                raise InputError("this layout uses a cell twice, which a chromosome cannot hold")
            genes[row - 1, col - 1] = gene
        genes[genes < 0] = np.setdiff1d(np.arange(genes.size), genes)
        return genes


def _from_side(grids: np.ndarray, side: str) -> np.ndarray:
    """A view whose second axis runs inwards from a side."""
    grids = grids.swapaxes(1, 2) if side in "EW" else grids
    return grids[:, ::-1] if side in "SE" else grids


def _check(problem: Problem) -> None:
    blocks, existing = problem.in_period, list(problem.existing.values())
    usable = reachable(problem.yard)
    free = usable.sum() - sum(usable[row - 1, col - 1] for row, col in set(existing))
    if large := [block.name for block in blocks if block.area > 1]:
        cause = f"these blocks cover several cells: {listing(large, 5)}"
    elif len(set(existing)) < len(existing):
        cause = "some existing blocks use the same cell one after another"
    elif len(blocks) - len(existing) > free:
        cause = f"{len(blocks) - len(existing)} blocks would have to share {free} free cells"
    else:
        return
    raise InputError(
        f"the paper's GA keeps one block per cell, but {cause}. The method 'auto' can do this"
    )
