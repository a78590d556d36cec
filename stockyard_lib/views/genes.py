"""Scenes for the stages of one mating, with each gene in the colour of the parent that gave it."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from ..ga.evolution import Mating
from ..ga.genome import Genome
from .scene import Scene, Tile

STAGES = ("selection", "mask", "crossover", "repair", "mutation")


def _scene(
    genome: Genome,
    genes: np.ndarray,
    title: str,
    parent: np.ndarray,
    marked: np.ndarray | None = None,
) -> Scene:
    """`parent` gives 1 or 2 for each gene, and `marked` is True on the cells to outline."""
    tiles = [
        Tile(
            str(gene),
            genome.names[gene] or "·",
            (row + 1, col + 1),
            role=f"parent{parent[gene]}",
            badge="" if title.startswith("Parent") else f"P{parent[gene]}",
            locked=bool(genome.names[gene]) and gene in genome.fixed,
            marked=marked is not None and bool(marked[row, col]),
        )
        for (row, col), gene in np.ndenumerate(genes)
        if genome.names[gene] or (row + 1, col + 1) not in genome.problem.yard.closed
    ]
    return Scene(genome.problem.yard, tiles, title=title)


def _mask(genome: Genome, mask: np.ndarray | None) -> Scene:
    if mask is None:
        return Scene(genome.problem.yard, title="No mask: this pair is copied")
    tiles = [
        Tile(f"{r},{c}", str(int(bit)), (r + 1, c + 1), role="parent1" if bit else "parent2")
        for (r, c), bit in np.ndenumerate(mask)
    ]
    return Scene(genome.problem.yard, tiles, title="Mask")


def _origins(mating: Mating, child: int) -> np.ndarray:
    """The parent that gave each gene: the child's own where it kept that one's cell."""
    genes, own = mating.children[child], mating.parents[child]
    kept = genes == own
    if mating.mask is not None:
        kept &= mating.mask == (child == 0)
    origins = np.empty(genes.size, dtype=int)
    origins[genes] = np.where(kept, child + 1, 2 - child)
    return origins


def _change(genome: Genome, mating: Mating, stage: str, child: int) -> list[Scene]:
    """One child before and after its repair or its mutation."""
    before, after = (
        (mating.children[child], mating.repaired[child])
        if stage == "repair"
        else (mating.repaired[child], mating.mutated[child])
    )
    origins = _origins(mating, child)
    return [
        _scene(genome, genes, f"Child {child + 1} {when} {stage}", origins, before != after)
        for when, genes in (("before", before), ("after", after))
    ]


def of_stage(genome: Genome, mating: Mating, stage: str) -> list[list[Scene]]:
    """Rows of scenes: what a stage starts from, and what it makes."""
    if stage not in STAGES:
        raise InputError(f"the stage must be one of {', '.join(STAGES)}, not {stage!r}")
    if stage in ("repair", "mutation"):
        return [_change(genome, mating, stage, child) for child in (0, 1)]
    pair, size = (0, 1), genome.fixed.size
    keeps = (
        [None, None] if stage == "selection" or mating.mask is None else [mating.mask, ~mating.mask]
    )
    costs = genome.costs(np.array(mating.parents))
    parents = [
        _scene(
            genome,
            mating.parents[i],
            f"Parent {i + 1}, cost {costs[i]:g}",
            np.full(size, i + 1),
            keeps[i],
        )
        for i in pair
    ]
    if stage == "selection":
        return [parents]
    rows = [[parents[0], _mask(genome, mating.mask), parents[1]]]
    if stage == "crossover":
        children = [
            _scene(genome, mating.children[i], f"Child {i + 1}", _origins(mating, i), keeps[i])
            for i in pair
        ]
        rows.append(children)
    return rows
