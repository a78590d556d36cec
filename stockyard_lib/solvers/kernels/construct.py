"""Placing blocks one at a time."""

import numpy as np

from .board import HELD, NOWHERE, Board, at, next_bit, next_holder, word_start
from .estimate import own_cost
from .exchange import UNLIMITED, Chain, attempt, below
from .jit import entry, inline, inner


@inline
def _is_free(board: Board, number: int, corner: int) -> bool:
    block = board.blocks[at(number)]
    if board.bits[at(word_start(board, HELD, block.arrive >> 6) + corner)] >> (block.arrive & 63) & 1:
        return False
    if not board.clear[at(block.shape * board.rows * board.cols + corner)]:
        return False
    for row in range(block.rows):
        for col in range(block.cols):
            cell = corner + row * board.cols + col
            if next_bit(board, HELD, cell, block.arrive, block.leave) >= 0:
                return False
    return True


@inner
def _send(board: Board, chain: Chain, number: int, cell: int, allowed: int, keep: bool) -> int:
    link = chain.links[0]
    link.block, link.old, link.new = number, board.blocks[at(number)].cell, cell
    return attempt(board, chain, np.int64(1), allowed, keep)


@entry
def place(board: Board, chain: Chain, numbers: np.ndarray, cells: np.ndarray, enough: int) -> None:
    """Give each block in turn the free cell that adds least, the first in `cells` on ties.

    A cell that adds no more than `enough` is taken at once. A block with no free cell is skipped.
    """
    for number in numbers:
        least, chosen = np.int64(UNLIMITED), NOWHERE
        for cell in cells:
            if not _is_free(board, number, cell):
                continue
            if own_cost(board, number, cell) < least:
                added = _send(board, chain, number, cell, least - 1, np.bool_(False))
                if added < least:
                    least, chosen = added, cell
                    if least <= enough:
                        break
        if chosen != NOWHERE:
            _send(board, chain, number, chosen, least, np.bool_(True))


@inner
def _in_the_way(
    board: Board, chain: Chain, number: int, corner: int, weights: np.ndarray, evict: bool
) -> int:
    """The total weight of the blocks that hold this place, which `evict` takes off the board."""
    block, total = board.blocks[at(number)], 0
    for row in range(block.rows):
        for col in range(block.cols):
            cell, since = corner + row * board.cols + col, block.arrive + 0
            while since <= block.leave:
                other = next_holder(board, cell, since, block.leave)
                if other < 0:
                    break
                holder = board.blocks[at(other)]
                if holder.fixed:
                    return UNLIMITED
                total += weights[at(other)]
                since = holder.leave + 1
                if evict:
                    _send(board, chain, other, np.int64(NOWHERE), np.int64(UNLIMITED), evict)
    return total


@entry
def squeeze(board: Board, chain: Chain, numbers: np.ndarray, weights: np.ndarray) -> None:
    """Place each block where it evicts the least weight of others.

    A block that has to evict gains weight, so the hard ones end up keeping their places.
    """
    cells = board.rows * board.cols
    for number in numbers:
        least, chosen, offset = UNLIMITED, NOWHERE, below(chain, cells)
        for turn in range(cells):
            cell = (turn + offset) % cells
            if least > 0 and board.clear[board.blocks[number].shape * cells + cell]:
                weight = _in_the_way(board, chain, number, cell, weights, np.bool_(False))
                if weight < least:
                    least, chosen = weight, cell
        if chosen != NOWHERE:
            weights[number] += least > 0
            _in_the_way(board, chain, number, chosen, weights, np.bool_(True))
            _send(board, chain, number, chosen, np.int64(UNLIMITED), np.bool_(True))
