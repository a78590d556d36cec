"""The cost of one move, written to be read. It scores every result.

A transporter drives straight between a block and an open side. Each block in that lane is an
obstacle: it is carried out by the same side and put back. A move takes its cheapest side.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from .yard import Cell, Yard

OBJECTIVES = ("distance", "blocks")


class Spot:
    """A named rectangle on the ground."""

    __slots__ = ("cell", "name", "span", "travel")

    def __init__(self, name: str, cell: Cell, span: Cell, yard: Yard) -> None:
        self.name, self.cell, self.span = name, cell, span
        row, col = cell
        # The cells it must travel to be wholly outside the yard, by each side.
        self.travel = {
            "N": row + span[0] - 1,
            "E": yard.cols - col + 1,
            "S": yard.rows - row + 1,
            "W": col + span[1] - 1,
        }

    def __repr__(self) -> str:
        return f"<{self.name} at {self.cell}>"


class Route(NamedTuple):
    """A way in or out: its side, its obstacles from the edge inwards, and its cost before c.

    The cost is infinite if a closed cell makes the side unusable.
    """

    side: str
    obstacles: tuple[Spot, ...]
    cost: float


class Ground:
    """What stands in the yard at one moment."""

    def __init__(self, yard: Yard, objective: str = "distance") -> None:
        self.yard, self.objective = yard, objective
        # The grid is kept both by row and by column, so that any lane is a slice.
        self._rows: list[list[Spot | None]] = [[None] * yard.cols for _ in range(yard.rows)]
        self._cols: list[list[Spot | None]] = [[None] * yard.rows for _ in range(yard.cols)]
        self._closed = Spot("closed", (0, 0), (1, 1), yard)
        for row, col in yard.closed:
            self._rows[row - 1][col - 1] = self._cols[col - 1][row - 1] = self._closed

    def put(self, spot: Spot) -> None:
        self._fill(spot, spot)

    def lift(self, spot: Spot) -> None:
        self._fill(spot, None)

    def _fill(self, spot: Spot, content: Spot | None) -> None:
        for row in range(spot.cell[0] - 1, spot.cell[0] - 1 + spot.span[0]):
            for col in range(spot.cell[1] - 1, spot.cell[1] - 1 + spot.span[1]):
                self._rows[row][col] = self._cols[col][row] = content

    def lanes(self, spot: Spot, side: str) -> list[list[Spot | None]]:
        """The contents of the cells between `spot` and a side: one lane per cell of its width."""
        top, left = spot.cell[0] - 1, spot.cell[1] - 1
        bottom, right = top + spot.span[0], left + spot.span[1]
        if side == "N":
            return [column[:top] for column in self._cols[left:right]]
        if side == "S":
            return [column[bottom:] for column in self._cols[left:right]]
        if side == "W":
            return [row[:left] for row in self._rows[top:bottom]]
        return [row[right:] for row in self._rows[top:bottom]]

    def obstacles(self, spot: Spot, side: str) -> set[Spot]:
        """Everything that must make way for `spot` to pass through a side."""
        found: set[Spot] = set()
        movers = [spot]
        while movers:
            for lane in self.lanes(movers.pop(), side):
                new = set(filter(None, lane)) - found
                found |= new
                # A large obstacle may stick out of the lane and meet obstacles of its own.
                movers += [other for other in new if other.span != (1, 1)]
        return found

    def price(self, obstacles: set[Spot], side: str) -> float:
        """What it costs to carry these obstacles out by a side and back."""
        if self._closed in obstacles:
            return math.inf
        if self.objective == "blocks":
            return len(obstacles)
        return 2 * sum(obstacle.travel[side] for obstacle in obstacles)

    def route(self, spot: Spot, side: str) -> Route:
        found = self.obstacles(spot, side)
        ordered = sorted(found - {self._closed}, key=lambda other: (other.travel[side], other.cell))
        return Route(side, tuple(ordered), self.price(found, side))

    def cheapest(self, spot: Spot) -> Route:
        """The route that a move takes. Of equally cheap sides, the first in N, E, S, W."""
        for side in self.yard.open:
            if not any(map(any, self.lanes(spot, side))):  # Nothing beats an empty lane.
                return Route(side, (), 0)
        side = min(self.yard.open, key=lambda side: self.price(self.obstacles(spot, side), side))
        return self.route(spot, side)
