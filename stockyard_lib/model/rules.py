"""What makes a place, or a whole schedule, impossible."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ..errors import Fault
from .block import Block
from .timeline import ARRIVAL, Step
from .yard import Cell, Yard, cell_text, footprint


def clear_lanes(yard: Yard, span: Cell) -> dict[str, np.ndarray]:
    """For each open side, a grid that is True at every north-west cell where a block of this
    span fits and has no closed cell under it or in its lanes."""
    closed = np.zeros((yard.rows + 1, yard.cols + 1), dtype=int)
    for cell in yard.closed:
        closed[cell] = 1
    total = closed.cumsum(0).cumsum(1)
    top, left = np.indices((max(yard.rows - span[0] + 1, 0), max(yard.cols - span[1] + 1, 0)))
    grids = {}
    for side in yard.open:
        r0, r1 = (0 if side == "N" else top), (yard.rows if side == "S" else top + span[0])
        c0, c1 = (0 if side == "W" else left), (yard.cols if side == "E" else left + span[1])
        grids[side] = np.zeros((yard.rows, yard.cols), dtype=bool)
        grids[side][top, left] = total[r1, c1] - total[r0, c1] - total[r1, c0] + total[r0, c0] == 0
    return grids


def reachable(yard: Yard, span: Cell = (1, 1)) -> np.ndarray:
    """A grid that is True where a block of this span can be delivered to an empty yard."""
    return np.logical_or.reduce(list(clear_lanes(yard, span).values()))


def place_faults(yard: Yard, blocks: Iterable[Block], cells: Mapping[str, Cell]) -> Iterator[Fault]:
    """Blocks that are outside the yard, on a closed cell, cut off, or too large for anywhere."""
    grids: dict[Cell, np.ndarray] = {}
    for block in blocks:
        if block.span not in grids:
            grids[block.span] = reachable(yard, block.span)
        grid, cell = grids[block.span], cells.get(block.name)
        if cell is None:
            if grid.any():
                continue
            cause = f"({block.span[0]}x{block.span[1]} cells) fits nowhere in the {yard}"
        elif not yard.contains(cell, block.span):
            cause = f"at {cell_text(cell)} does not lie inside the {yard}"
        elif grid[cell[0] - 1, cell[1] - 1]:
            continue
        elif any(covered in yard.closed for covered in footprint(cell, block.span)):
            cause = f"at {cell_text(cell)} stands on a closed cell"
        elif block.arrival is None and block.departure is None:
            continue
        else:
            cause = f"at {cell_text(cell)} has no usable side: closed cells cut it off"
        yield Fault(f"block {block.name} {cause}", (block.name,))


def clash_faults(yard: Yard, steps: list[Step], cells: Mapping[str, Cell]) -> Iterator[Fault]:
    """Blocks that arrive on a cell which another block still holds."""
    holders: dict[Cell, dict[str, None]] = {}
    for step in steps:
        for block in step.blocks:
            if block.name not in cells or not yard.contains(cells[block.name], block.span):
                continue
            covered = footprint(cells[block.name], block.span)
            if step.kind != ARRIVAL:
                for cell in covered:
                    del holders[cell][block.name]
                continue
            for cell in covered:
                if holders.get(cell):
                    pair = (next(iter(holders[cell])), block.name)
                    where = f"cell {cell_text(cell)} {step.when}"
                    yield Fault(f"blocks {pair[0]} and {pair[1]} are both on {where}", pair)
                    break
            for cell in covered:
                holders.setdefault(cell, {})[block.name] = None


def occupancy(steps: list[Step]) -> list[int]:
    """The number of cells in use after each step."""
    changes = (sum(b.area for b in s.blocks) * (1 if s.kind == ARRIVAL else -1) for s in steps)
    return np.cumsum(list(changes), dtype=int).tolist()


def capacity_faults(yard: Yard, steps: list[Step]) -> Iterator[Fault]:
    """The first moment at which the blocks need more cells than there are."""
    usable = reachable(yard)
    for block in steps[0].blocks if steps else ():
        # A block that never moves may stand where no lane leads.
        if block.cell and block.arrival is None and block.departure is None:
            (row, col), (rows, cols) = block.cell, block.span
            usable[row - 1 : row - 1 + rows, col - 1 : col - 1 + cols] = True
    available = int(usable.sum())
    used = occupancy(steps)
    for index, step in enumerate(steps):
        if used[index] > available:
            needed = max(n for s, n in zip(steps, used, strict=True) if s.time == step.time)
            peak = f" (the peak is {max(used)})" if max(used) > needed else ""
            yield Fault(
                f"the yard is too full {step.when}: {needed} cells needed, "
                f"{available} available{peak}",
                (step.blocks[-1].name,),
            )
            return
