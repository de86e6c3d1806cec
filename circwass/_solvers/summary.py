"""A few thousand atoms that stand in for a large sample during most of a search."""

import math

import numpy as np

from .._angles import TURN
from .._samples import Atoms
from .._transport.semidiscrete import blocks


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
    progress = np.empty(t.size - 2)
    for part in blocks(progress.size):
        gaps = np.maximum(t[1:][part] - t[part], 0)
        np.sqrt(gaps * (levels[2:][part] - levels[1:][part]), out=progress[part])
    np.cumsum(progress, out=progress)
    per_radian = progress[-1] / (4 * TURN)
    for part in blocks(progress.size):
        progress[part] += per_radian * (t[1:][part] - t[0])
    cuts = progress.searchsorted(np.linspace(0, progress[-1], size, endpoint=False)[1:]) + 1
    cuts = np.concatenate([[0], cuts[np.diff(cuts, prepend=0) > 0], [atoms.angles.size]])
    masses = np.maximum(np.diff(levels[cuts]), 1e-300)
    firsts, lasts = t[cuts[:-1]], t[cuts[1:] - 1]
    for part in blocks(atoms.angles.size):
        t[part] *= levels[1:][part] - levels[part]
    means = np.add.reduceat(t[:-1], cuts[:-1]) / masses
    return Atoms(origin + np.clip(means, firsts, lasts), levels[cuts])
