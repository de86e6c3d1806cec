"""Data on the circle: the public `Sample`, and the sorted atoms that the solvers read."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._angles import TURN, Array, period_of, wrap
from ._blocks import blocks, compress_in_place
from ._checks import finite_vector, warn
from ._unrolled import Readable, Unrolled


class Atoms(NamedTuple):
    """Increasing angles within one turn; atom i holds the mass levels[i + 1] - levels[i]."""

    angles: Array
    levels: Array

    @classmethod
    def of(cls, angles: Array, weights: Array | None = None) -> "Atoms":
        """Sort the angles, merge ties and leave out zero weights."""
        if weights is None:
            angles, totals = np.sort(angles), np.arange(angles.size + 1.0)
        else:
            angles, weights = angles[weights > 0], weights[weights > 0]
            ranks = np.argsort(angles)
            angles = angles[ranks]
            totals = np.append(0.0, np.cumsum(weights[ranks], dtype=np.longdouble))
        distinct = angles[1:] != angles[:-1]
        if not distinct.all():
            angles = compress_in_place(angles, np.append(True, distinct))
            totals = compress_in_place(totals, np.concatenate([[True], distinct, [True]]))
        totals /= totals[-1]
        return cls(angles, totals.astype(float, copy=False))

    @property
    def weights(self) -> Array:
        return self.levels[1:] - self.levels[:-1]

    @property
    def widest_gap(self) -> tuple[float, float]:
        """The start and the width of the first of the longest arcs between neighbouring atoms."""
        found = []
        for part in blocks(self.angles.size - 1):
            gaps = self.angles[1:][part] - self.angles[part]
            k = gaps.argmax()
            found.append((self.angles[part][k], gaps[k]))
        found.append((self.angles[-1], self.angles[0] + TURN - self.angles[-1]))
        start, width = max(found, key=lambda gap: gap[1])
        return float(start), float(width)

    @property
    def opposite_widest_gap(self) -> float:
        """An origin that turns with the data, so that a search is the same in every rotation."""
        start, width = self.widest_gap
        return (start + width / 2 + np.pi) % TURN

    def cut_opposite(self, mu: float) -> tuple[Array, Array]:
        """Cut the circle opposite mu and unroll it.

        Returns the angles t measured from mu, and the mass to the left of each. Both arrays
        end with the first atom again, one turn later.
        """
        n = self.angles.size
        turns, first = self._find_cut(mu)
        t, levels = np.empty(n + 1), np.empty(n + 1)
        np.subtract(self.angles[first:], mu - TURN * turns, out=t[: n - first])
        np.subtract(self.angles[:first], mu - TURN * (turns + 1), out=t[n - first : n])
        np.subtract(self.levels[first:n], self.levels[first], out=levels[: n - first])
        np.add(self.levels[:first], 1 - self.levels[first], out=levels[n - first : n])
        t[n], levels[n] = t[0] + TURN, 1.0
        return t, levels

    def view_opposite(self, mu: float) -> tuple[Readable, Readable]:
        """Return `cut_opposite` for reading in blocks, which spares many atoms a copy."""
        n = self.angles.size
        if n < 250_000:
            return self.cut_opposite(mu)
        turns, first = self._find_cut(mu)
        turns, first = turns + first // n, first % n
        level = self.levels[first]
        return (
            Unrolled(self.angles, first, TURN * turns - mu, TURN * (turns + 1) - mu),
            Unrolled(self.levels[:n], first, -level, 1 - level),
        )

    def mass_before_cut(self, mu: float) -> float:
        """Return the level that `cut_opposite` moves to zero. Each whole turn adds one."""
        turns, first = self._find_cut(mu)
        return turns + float(self.levels[first])

    def _find_cut(self, mu: float) -> tuple[int, int]:
        turns = math.floor((mu - np.pi - self.angles[0]) / TURN)
        return turns, int(self.angles.searchsorted(mu - np.pi - TURN * turns))


class Sample:
    """Angles with optional weights, in any unit.

    Parameters
    ----------
    angles : array_like
        One-dimensional and finite. Values outside one turn are wrapped.
    weights : array_like, optional
        Non-negative, one for each angle. Whole numbers are counts of observations. Other
        values weigh the rows, each of which is one observation.
    unit : {"radians", "degrees", "hours"} or float
        A number is the period: 180 for axes in degrees, 365.25 for days of the year.

    Attributes
    ----------
    angles : ndarray
        The angles in radians, in [0, 2*pi) and in the order given.
    n : int
        The number of observations.
    unit : str or float
        The unit as given.
    period : float
        One turn in that unit.
    source : str or None
        From `read_angles`, a line that says what was read and how.

    Examples
    --------
    >>> arrivals = cw.Sample([23, 24, 6], weights=[1, 2, 1], unit="hours")
    >>> arrivals.n, arrivals.weights.tolist()
    (4, [0.25, 0.5, 0.25])
    >>> arrivals.to_unit(arrivals.angles).round(6).tolist()
    [23.0, 0.0, 6.0]
    """

    def __init__(
        self, angles: ArrayLike, weights: ArrayLike | None = None, unit: str | float = "radians"
    ) -> None:
        self.unit = unit
        self.source: str | None = None
        self.period = period_of(unit)
        values = finite_vector(angles, "angles")
        if values.min() < 0 or values.max() >= self.period:
            values = wrap(values, self.period)
        self.angles: Array = values * (TURN / self.period)
        self.angles[self.angles >= TURN] = 0.0
        self.angles.flags.writeable = False

        self._weights = None if weights is None else _checked_weights(weights, values.size)
        self._counted = self._weights is None or bool(np.all(self._weights % 1 == 0))
        self._total = float(values.size if self._weights is None else self._weights.sum())
        self.n = int(self._total if self._counted else np.count_nonzero(self.weights))

    @property
    def weights(self) -> Array:
        """The weights, scaled to sum to one."""
        if self._weights is None:
            return np.full(self.angles.size, 1 / self._total)
        return self._weights / self._total

    def to_unit(self, radians: ArrayLike) -> Array:
        """Convert angles or arc lengths from radians to this sample's unit, without wrapping."""
        return np.asarray(radians, dtype=float) * (self.period / TURN)

    @cached_property
    def _atoms(self) -> Atoms:
        return Atoms.of(self.angles, self._weights)

    def __repr__(self) -> str:
        return f"Sample(n={self.n}, unit={self.unit!r})"


def _checked_weights(weights: ArrayLike, size: int) -> Array:
    values = finite_vector(weights, "weights").copy()
    if values.size != size:
        raise ValueError(f"weights has length {values.size}, but angles has length {size}")
    if values.min() < 0:
        raise ValueError(f"weights has a negative value at position {np.argmax(values < 0)}")
    if values.max() == 0:
        raise ValueError("weights are all zero")
    if values.max() > np.finfo(float).max / size:
        raise ValueError("weights are too large to add up: divide them by a constant")
    return values


def as_sample(data: Any) -> Sample:
    """Read a bare array as radians."""
    if isinstance(data, Sample):
        return data
    values = finite_vector(data, "angles")
    # Two turns leave room for radians that were rotated and not wrapped again.
    largest = max(values.max(), -values.min())
    if largest > 2 * TURN:
        warn(
            f"the angles reach {largest:g} and look like degrees or hours, but a bare array is "
            "read as radians: state the unit, as in Sample(angles, unit='degrees')"
        )
    return Sample(values)
