"""First layouts: greedy placement, the first free cell, and squeezing in what they left over."""

from __future__ import annotations

import numpy as np

from ..errors import InputError, listing
from ..model.layout import Layout
from ..model.yard import Yard
from .kernels import jit
from .kernels.anneal import anneal
from .kernels.board import NOWHERE, STUCK, Board, new_board
from .kernels.construct import place, squeeze
from .kernels.exchange import UNLIMITED, Chain, load, new_chain
from .run import Cells, Run

_SLICE = 200  # Blocks placed between looks at the clock and at Ctrl-C.


def depths(yard: Yard) -> np.ndarray:
    """For each cell, the number of cells between it and the nearest open side."""
    row, col = np.indices((yard.rows, yard.cols)).reshape(2, -1)
    to_side = {"N": row, "E": yard.cols - 1 - col, "S": yard.rows - 1 - row, "W": col}
    return np.min([to_side[side] for side in yard.open], axis=0)


class Site:
    """A run's board, with its existing blocks in place."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.board = new_board(run.problem)
        self.free = np.flatnonzero(self.board.blocks["fixed"] == 0)
        self._seeds = np.random.default_rng(run.seed)
        self._chain = self.new_chain()
        with run.off_the_clock():
            self._compile()
        self.set(run.problem.existing)
        if self.stuck():
            blocks = [block for block in run.problem.in_period if block.cell]
            Layout(run.problem.replace(blocks=blocks))  # Raises, and names the moves.
        # More blocks never make a move cheaper, so the existing ones alone give a lower bound.
        run.bound = max(run.bound, run.unit * int(self.board.moves["cost"].sum()))

    def _compile(self) -> None:
        if not all(map(jit.is_compiled, (load, place, squeeze, anneal))):
            self.run.say("Compiling the solver for this machine, once. It takes up to 30 s.")
        board, chain, nothing = self.board, self._chain, self.free[:0]
        with jit.quick_compiler():
            load(board, nothing)
            place(board, chain, nothing, nothing, 0)
            squeeze(board, chain, nothing, nothing)
            anneal(board, chain, nothing, 0, 0, 0, 0.0, 0, 0)

    def new_chain(self) -> Chain:
        return new_chain(self.board, int(self._seeds.integers(2**63)))

    def set(self, cells: Cells) -> None:
        places = (cells.get(block.name) for block in self.run.problem.in_period)
        cols = self.board.cols
        load(self.board, np.array([(p[0] - 1) * cols + p[1] - 1 if p else NOWHERE for p in places]))

    def cells(self, places: np.ndarray | None = None) -> Cells:
        places = self.board.blocks["cell"] if places is None else places
        pairs, cols = zip(self.run.problem.in_period, places.tolist(), strict=True), self.board.cols
        return {b.name: (p // cols + 1, p % cols + 1) for b, p in pairs if p != NOWHERE}

    def unplaced(self) -> np.ndarray:
        return np.flatnonzero(self.board.blocks["cell"] == NOWHERE)

    def stuck(self) -> list[int]:
        """The blocks that have a move with no usable side."""
        return sorted(set(self.board.moves["block"][self.board.moves["cost"] >= STUCK].tolist()))

    def offer(self, board: Board, found_by: str) -> None:
        """Hand a board's layout to the run, if it is complete and valid."""
        costs, places = board.moves["cost"], board.blocks["cell"].astype(np.int64)
        if places.min() != NOWHERE and costs.max() < STUCK:
            self.run.offer(self.run.unit * int(costs.sum()), lambda: self.cells(places), found_by)

    def first_free_cell(self) -> None:
        """Give each arrival the first place in reading order that is free for its whole stay."""
        place(self.board, self._chain, self.free, np.arange(len(self.board.places)), UNLIMITED)
        self.offer(self.board, "first free cell")

    def greedy(self, patience: float = np.inf) -> None:
        """Give each arrival the free place that adds the least cost, the deepest on ties.

        After Ctrl-C or `patience` seconds, the rest just take the deepest free place.
        """
        run, order = self.run, np.argsort(-depths(self.run.problem.yard), kind="stable")
        for first in range(0, len(self.free), _SLICE):
            enough = UNLIMITED if run.interrupted or run.elapsed > patience else 0
            place(self.board, self._chain, self.free[first : first + _SLICE], order, enough)
            run.tick("placing")
        self._squeeze()
        self.offer(self.board, "greedy")

    def _squeeze(self) -> None:
        """Let blocks that found no place evict others, until all stand or it seems hopeless."""
        weights = np.ones(len(self.board.blocks), np.int64)
        fewest, since_fewest, best = len(weights) + 1, 0, self.board.blocks["cell"]
        while len(waiting := self.unplaced()):
            if len(waiting) < fewest:
                fewest, since_fewest = len(waiting), 0
                best = self.board.blocks["cell"].astype(np.int64)
            if since_fewest > 20_000 + 20 * fewest or self.run.interrupted:
                load(self.board, best)
                return
            squeeze(self.board, self._chain, waiting[:_SLICE], weights)
            since_fewest += len(waiting[:_SLICE])
            self.run.tick("fitting the blocks")

    def failure(self) -> InputError:
        """The error for a run that found no layout."""
        blocks = self.run.problem.in_period
        names = (
            f"{blocks[n].name} ({blocks[n].span[0]}x{blocks[n].span[1]})"
            for n in self.unplaced().tolist() or self.stuck()
        )
        return InputError(
            f"no place was found for these blocks: {listing(names)}. A layout may still exist: "
            "try the method 'auto' with more time, another seed, or a larger yard"
        )
