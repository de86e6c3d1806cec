"""The scan: a rough criterion over all the parameters at once, to find where to start.

A descent stops in the first local minimum that it meets, and data with two clusters give one at
each. So a scan takes three steps.

1. Reduce the data to a few dozen numbers: the means of slices of equal mass, or a histogram.
2. Compare them with every member on a grid of shapes (see grid.py), all round the circle. The
   members' side is computed once, so this is one array operation, at a cost that is free of n.
3. Return the lowest local minima of that table of costs.
"""

import itertools
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import hankel

from circwass._data.angles import TURN, Array
from circwass._data.atoms import Atoms
from circwass._solvers.coordinates import Space
from circwass._solvers.grid import BIN_ANGLES, BINS, SLICES, Grid, grid_of, slice_means

# Slices rank the basins of W_p to within this share. It is an observed bound, with room to spare.
_MARGIN = 0.15
_MOST_STARTS = 6
# Slices cannot rank the shallow minima of W1 squared that lie within this share of each other.
_FLAT = 0.03
# Higher orders look alike on slices, and their powers would underflow.
_HIGHEST_ORDER = 16
# From a wider peak than this, a descent still learns how the criterion depends on mu.
_VERY_NARROW = 3e-4
_SHARES = np.full(SLICES, 1 / SLICES)


def scan_quantiles(atoms: Atoms, space: Space, p: float) -> list[Array]:
    """Find the basins of W_p: match slice i of a member with slice i + k of the data, for each k.

    The pairing k stands for the shift. Given k, the best mu is an average of the differences
    between the paired slices, and W_p is about their spread around that average.
    """
    grid, origin = grid_of(space), atoms.opposite_widest_gap()
    t, levels = atoms.cut_opposite(origin)
    slices = slice_means(t[:-1], levels)
    is_used = grid.is_sound & ~_is_too_narrow(grid, slices)

    # moves[member, k, i] is data slice i + k less model slice i: 26 x 48 x 48 for the von Mises.
    moves = _rotations(slices, lift=TURN) - grid.slices[is_used][:, None, :]
    if p < 1.5:  # the median is the best average for p = 1, and the mean for p = 2; take the nearer
        moves.sort()
        averages = (moves[..., SLICES // 2 - 1] + moves[..., SLICES // 2]) / 2
    else:
        averages = moves @ _SHARES
    moves -= averages[..., None]
    p, prices = min(p, _HIGHEST_ORDER), np.abs(moves, out=moves)
    if p != 1:
        prices **= p

    # The table of W_p squared has an axis for each shape, and a last one for k.
    squares = np.full((*is_used.shape, SLICES), np.inf)
    mus = np.zeros(squares.shape)
    squares[is_used], mus[is_used] = (prices @ _SHARES) ** (2 / p), origin + averages
    if p >= 2:  # the far tails count too, and slices hide them
        squares += grid.missed_variance[..., None]
    margin = ((1 + _MARGIN) ** 2 - 1) * squares.min() + 1e-300  # positive, even for a perfect fit
    starts = _lowest_points(squares, mus, grid, margin)
    return starts + _ends_of_flat(squares, mus, grid) if p < 1.5 else starts


def _is_too_narrow(grid: Grid, slices: Array) -> Array:
    """Mark the peaks that are so much narrower than any part of the data that all look alike."""
    tightest = np.min(slices[4:] - slices[:-4])  # the shortest arc with a twelfth of the data
    bulks = grid.slices[..., -4] - grid.slices[..., 3]  # all of a member but its tails
    return (bulks < tightest / 2) & (grid.widths < _VERY_NARROW)


def _ends_of_flat(costs: Array, mus: Array, grid: Grid) -> list[Array]:
    """Outliers can leave W1 flat over a range of widths, with a minimum near either end of it."""
    is_wide = grid.widths[..., None] > _VERY_NARROW  # a point mass is probed for separately
    flat = np.argwhere(is_wide & (costs < (1 + _FLAT) * costs.min()))
    widths, heights = grid.widths[*flat.T[:-1]], costs[*flat.T]
    if widths.ndim == 0 or widths.size < 2:
        return []
    ends = {widths.max(), widths.min()} - {widths[heights.argmin()]}
    lowest = (flat[np.where(widths == end, heights, np.inf).argmin()] for end in sorted(ends))
    return [np.append(mus[*index], grid.points[*index[:-1]][1:]) for index in lowest]


def scan_histogram(
    atoms: Atoms, space: Space, costs_of: Callable[[Array, Array], tuple[Array, float]]
) -> list[Array]:
    """Find the basins of a criterion that is built from the density at the data.

    `costs_of(log_densities, histograms)` gets a row of log densities for each member, and a column
    of bins for each mu. It returns the costs, and the margin within which they cannot be ranked.
    """
    grid, origin = grid_of(space), atoms.widest_gap()[0]
    # Each atom shares its mass between the two nearest bins.
    places = (atoms.angles - origin) % TURN * (BINS / TURN)
    bins, weights = places.astype(int), atoms.weights
    upper = weights * (places - bins)
    histogram = np.bincount(bins % BINS, weights - upper, BINS)
    histogram += np.bincount((bins + 1) % BINS, upper, BINS)

    # A peak must span a bin to be seen at all, and two to be seen well.
    is_seen = grid.is_sound & (grid.widths > 0.25 * TURN / BINS)
    costs, margin = np.full((*is_seen.shape, BINS), np.inf), 0.0
    if is_seen.any():
        costs[is_seen], margin = costs_of(
            grid.log_densities[is_seen], _rotations(histogram, lift=0)
        )
    mus = np.full(costs.shape, origin + BIN_ANGLES)
    starts = _lowest_points(costs, mus, grid, margin)
    if starts and space.scales(starts[0])[0] > 2 * TURN / BINS:
        return starts
    return starts + scan_quantiles(atoms, space, p=1)  # quantiles follow data of any scale


def _rotations(values: Array, lift: float) -> Array:
    """Return the matrix whose row k starts at values[k], and goes on into the next turn."""
    return hankel(values, np.append(values[-1], values[:-1] + lift))


def _lowest_points(costs: Array, mus: Array, grid: Grid, margin: float) -> list[Array]:
    """Step 3. The last axis of `costs` and `mus` goes round the circle; the others are shapes."""
    # Only the few costs that lie within the margin need be compared with their neighbours.
    low = np.array(np.nonzero(costs < costs.min() + margin))
    around = low[:, None, :] + _neighbourhood(costs.ndim)
    edges: Any = ("clip",) * (costs.ndim - 1) + ("wrap",)
    cells = np.sort(np.ravel_multi_index(tuple(around), costs.shape, edges), axis=0)
    # Of neighbours that tie, the first counts. Ties further apart, common for W1, are two basins.
    least_around = cells[costs.take(cells).argmin(axis=0), np.arange(low.shape[1])]
    minima = low[:, least_around == np.ravel_multi_index(tuple(low), costs.shape)].T.tolist()
    minima.sort(key=lambda index: costs[*index])
    return [_between_nodes(costs, mus, grid, index) for index in minima[:_MOST_STARTS]]


@cache
def _neighbourhood(axes: int) -> Array:
    """Return every step of -1, 0 or 1 along each axis, as columns."""
    return np.array(list(itertools.product((-1, 0, 1), repeat=axes))).T[:, :, None]


def _between_nodes(costs: Array, mus: Array, grid: Grid, index: list[int]) -> Array:
    """Move a minimum of the table to the vertex of a parabola, in mu and in each shape.

    That saves up to a sixth of a small fit's time.
    """
    *shapes, k = index
    point, around = grid.points[*shapes].copy(), [k - 1, k, (k + 1) % costs.shape[-1]]
    offsets = [math.remainder(mus[*shapes, j] - mus[*index], TURN) for j in around]
    point[0] = mus[*index] + _vertex(offsets, [costs[*shapes, j] for j in around])
    for axis, j in enumerate(shapes):
        if 0 < j < costs.shape[axis] - 1:
            line: tuple[Any, ...] = (*shapes[:axis], slice(j - 1, j + 2), *shapes[axis + 1 :])
            offsets = (grid.points[*line, axis + 1] - point[axis + 1]).tolist()
            point[axis + 1] += _vertex(offsets, costs[*line, k].tolist())
    return point


def _vertex(offsets: list[float], costs: list[float]) -> float:
    """Return the vertex of the parabola through three points, of which the middle one is at 0."""
    (left, _, right), (at_left, at_zero, at_right) = offsets, map(float, costs)
    a, b = right * (at_left - at_zero), left * (at_right - at_zero)
    is_proper = left * right < 0 and a != b and math.isfinite(a - b)
    return (a * right - b * left) / (2 * (a - b)) if is_proper else 0.0
