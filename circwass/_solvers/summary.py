"""A few thousand atoms that stand in for a large sample during most of a search."""

import math

import numpy as np

from .._angles import TURN
from .._samples import Atoms


def summarise(atoms: Atoms) -> Atoms:
    """Merge runs of neighbouring atoms at their means, leaving about 14 sqrt(n) of them.

    The error of merging then stays a fixed share of the sampling noise. Runs are even in
    sqrt(weight * gap), which keeps that error small, and none crosses a wide gap.
    """
    size = int(14 * math.sqrt(atoms.angles.size))
    if atoms.angles.size < 3 * size:
        return atoms
    origin = atoms.opposite_widest_gap
    t, levels = atoms.cut_opposite(origin)
    weights, scratch = levels[1:] - levels[:-1], t[1:-1] - t[:-2]
    progress = np.maximum(scratch, 0, out=scratch) * weights[1:]
    np.sqrt(progress, out=progress)
    progress += np.multiply(scratch, progress.sum() / (4 * TURN), out=scratch)
    np.cumsum(progress, out=progress)
    cuts = progress.searchsorted(np.linspace(0, progress[-1], size, endpoint=False)[1:]) + 1
    cuts = np.unique(np.concatenate([[0], cuts, [weights.size]]))
    masses = np.maximum(np.diff(levels[cuts]), 1e-300)
    means = np.add.reduceat(np.multiply(weights, t[:-1], out=weights), cuts[:-1]) / masses
    return Atoms(origin + np.clip(means, t[cuts[:-1]], t[cuts[1:] - 1]), levels[cuts])
