"""`fit`: from what a user gives to a fitted model. `descent_steps` shows the way down."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from circwass._data.angles import TURN, wrap
from circwass._data.atoms import Atoms
from circwass._data.checks import CaveatWarning, Seed, warn
from circwass._data.sample import Sample, as_sample, atoms_of, total_weight
from circwass._inference import grouping
from circwass._inference.estimator import Estimate, Estimator, checked_fixed
from circwass._inference.result import Fit
from circwass._models.distribution import Distribution, table_of
from circwass._models.family import Family
from circwass._models.mesh import gauss_rule, subdivide
from circwass._models.von_mises import VonMises
from circwass._solvers.criteria import criterion_for
from circwass._solvers.search import Search
from circwass._solvers.soundness import fault_at
from circwass._transport.distance import Data, as_side, discretisation_size, distance


def fit(
    data: Data,
    family: type[Family] = VonMises,
    method: str = "w1",
    *,
    fixed: Mapping[str, float] | None = None,
    resolution: float | None = None,
    tuning: float = 0.5,
    algorithm: str = "exact",
    optimizer: str | None = None,
    size: int | None = None,
    rng: Seed = 0,
) -> Fit:
    """Fit a family to data, or find its nearest member to a distribution (the projection).

    The search needs no starting value, and covers the whole range of each parameter.

    Parameters
    ----------
    data : array_like, Sample or Distribution
        A bare array is read as radians.
    family : type
        `VonMises`, `WrappedCauchy`, `SineSkewedVonMises` or your own subclass of `Family`.
    method : str
        "w1", "w2", or "w" with any p >= 1, such as "w1.5", minimise that Wasserstein distance.
        "mle" maximises the likelihood. "beta" and "gamma" are Kato and Eguchi's robust estimators
        for the von Mises. Their criteria fall without bound at a point mass on any observation,
        so they return the best minimum whose peak holds five distinct angles or half the weight,
        if there is one.
    fixed : dict, optional
        Parameters to hold at given values, such as ``{"mu": 0.0}``. As in `Fit.params`, `mu` is
        in radians whatever the unit of the data.
    resolution : float, optional
        For "mle" only: the width of the classes in which the data were recorded, in their own
        unit. Each angle then stands for the class that is centred on it, and the likelihood is the
        product of the classes' probabilities. 0 says that the angles are exact.
    tuning : float
        The power of the density in "beta" and "gamma", in (0, 10].
    algorithm, size
        How the distance is computed; see `wasserstein`.
    optimizer : {"powell", "differential_evolution"}, optional
        One of the paper's optimisers. The paper's algorithms default to Powell's method, which
        is local: it starts from the best point of a coarse grid.
    rng : int or numpy.random.Generator
        The seed of differential evolution. Nothing else is random.

    Warns
    -----
    CircwassWarning
        If the data have no mean direction, the optimum is a point mass or lies on the edge of a
        range, or the search did not converge. Also if "mle" with no `resolution` meets data that
        are grouped so coarsely that its bias rivals its standard error.

    Examples
    --------
    >>> bearings = cw.Sample([350, 355, 0, 5, 10, 20, 170], unit="degrees")
    >>> print(cw.fit(bearings, cw.VonMises, method="w1"))
    VonMises fitted by w1 to 7 angles
      mu         6.6303 degrees
      kappa      14.5868
      W1         22.2882 degrees
    >>> noisy = cw.Contaminated(cw.VonMises(0, 5), epsilon=0.1)
    >>> round(cw.fit(noisy, cw.VonMises, method="w1").params["kappa"], 3)
    3.806
    >>> compass = cw.Sample([315, 0, 45, 90, 135], [9, 105, 258, 116, 12], unit="degrees")
    >>> round(cw.fit(compass, cw.VonMises, "mle", resolution=45).params["kappa"], 2)
    3.71
    """
    # Check the arguments, and sort the data into atoms.
    criterion, source = criterion_for(method, tuning), as_side(data)
    if resolution is not None:
        criterion = grouping.criterion_for_classes(criterion, source, resolution)
    size = discretisation_size((source,), criterion.order or 1, algorithm, size)
    held = checked_fixed(fixed, family)
    estimator = Estimator(family, criterion, algorithm, optimizer, size, held)
    atoms = atoms_of(source) if isinstance(source, Sample) else _standing_in_for(source)

    estimate = estimator(atoms, rng)

    if isinstance(source, Sample):
        objective = criterion.objective(estimate.value, total_weight(source))
    elif criterion.order is None:
        objective = criterion.objective(estimate.value, 1)
    else:  # the distance from the distribution itself, not from the atoms that stood in for it
        objective = distance(source, estimate.model, criterion.order, algorithm, size)

    # Say what is doubtful. A member that is its own projection is right even on an edge.
    label = f"the {method} fit of {family.__name__}"
    edges = [] if type(source) is family else _edges(estimator, estimate, atoms)
    if "mu" not in dict(held) and _has_no_direction(atoms, estimate.model):
        warn(f"the data have no mean direction, so mu is not unique in {label}")
    elif edges:
        warn(f"in {label}, {'; '.join(edges)}: the family may not suit the data", CaveatWarning)
    if algorithm == "grid" and TURN - atoms.widest_gap()[1] < TURN / size:
        warn(f"the data are tighter than a cell of the grid, so {label} is arbitrary: raise size")
    if estimate.degenerate:
        warn(f"{label} degenerates to a point mass: try another method or family")
    elif not estimate.converged:
        warn(f"{label} did not converge: check the data for heavy ties, or try another method")
    elif resolution is None and isinstance(source, Sample):
        grouping.warn_if_biased(estimator, estimate.model, source, label)
    return Fit(
        estimate.model, method, objective, estimate.converged, estimate.degenerate, source,
        estimator, estimate, tuple(edges),
    )  # fmt: skip


def _standing_in_for(distribution: Distribution) -> Atoms:
    """Return some fifty thousand quadrature nodes, each with its share of the mass."""
    nodes, weights = gauss_rule(subdivide(table_of(distribution).mesh.edges, 32))
    masses = distribution.density(nodes.ravel()) * weights.ravel()
    # A mass that is lost in the rounding of the others would only make ties in the levels.
    return Atoms.of(wrap(distribution.mu + nodes.ravel()), np.where(masses > 1e-17, masses, 0.0))


def descent_steps(
    data: ArrayLike | Sample, start: Family, method: str = "w1", *, tuning: float = 0.5
) -> Iterator[tuple[Family, float]]:
    """Follow the descent that `fit` uses, from a start of your choice to the minimum below it.

    That minimum is local. `fit` chooses its own starts, and may take several.

    Parameters
    ----------
    data, method, tuning
        As in `fit`.
    start : Family
        A member of the family, such as ``VonMises(1, 2)``.

    Yields
    ------
    model : Family
        The member at each step, beginning with `start`.
    objective : float
        Its objective, as in `Fit`.

    Examples
    --------
    >>> x = cw.VonMises(0.3, 2).rvs(200, rng=1)
    >>> path = list(cw.descent_steps(x, cw.VonMises(1.5, 0.5), "w1"))
    >>> round(path[0][1], 4), round(path[-1][1], 4), round(cw.fit(x).objective, 4)
    (0.8405, 0.0399, 0.0399)
    """
    if not isinstance(start, Family):
        raise ValueError(f"start must be a member of a family, such as VonMises(0, 1): {start!r}")
    sample, criterion = as_sample(data), criterion_for(method, tuning)
    space = Estimator(type(start), criterion).space
    steps = Search(criterion, space).descent(atoms_of(sample)).steps(space.point(start))
    weight = total_weight(sample)
    return ((space.member(s.point), criterion.objective(s.value, weight)) for s in steps)


# What a user must be told about a fit that has an answer, but a doubtful one.


# A mean direction shorter than this is rounding error.
_NO_RESULTANT = 1e-10
_SLICES = 512
# An unsound member within this share of a coordinate's scale is what stopped the search.
_NEARBY = 1e-3


def _has_no_direction(atoms: Atoms, model: Family) -> bool:
    """Tell whether the data lack a mean direction, though the fitted model needs one."""
    if not _resultant_is_zero(atoms):
        return False
    # A model with two opposite peaks has none either, and finds its axis without one.
    t = (np.arange(_SLICES) + 0.5) * (2 * np.pi / _SLICES) - np.pi
    density = model.density(t)
    is_flat = np.ptp(density) < 1e-3 * density.max()
    return bool(is_flat or abs(density @ np.exp(1j * t)) > 1e-6 * density.sum())


def _resultant_is_zero(atoms: Atoms) -> bool:
    """Tell whether the mean of the unit vectors is zero."""
    # Moving each slice of equal mass to its end shifts that mean by at most 2 pi / slices. This
    # settles most samples without a pass over them, which would add a third to a large fit.
    if atoms.angles.size > _SLICES:
        ends = atoms.angles[atoms.levels.searchsorted(np.arange(1, _SLICES + 1) / _SLICES) - 1]
        if abs(np.exp(1j * ends).mean()) > 7 / _SLICES:
            return False
    return bool(abs(atoms.weights @ np.exp(1j * atoms.angles)) < _NO_RESULTANT)


def _edges(estimator: Estimator, estimate: Estimate, atoms: Atoms) -> list[str]:
    """Describe each edge on which the estimate lies: of a range, or of the sound members."""
    if estimate.degenerate:
        return []
    space, model = estimator.space, estimate.model
    point = estimate.minima[0].point if estimate.minima else space.point(model)
    found = [
        f"{name} = {model.params[name]:g} lies on the edge of its range {model.ranges[name]}"
        for name in space.at_ends(point)
    ]
    if estimate.minima and (estimate.minima[0].corner or not estimate.converged):
        objective = Search(estimator.criterion, space).descent(atoms).objective
        for axis, step in zip(space.axes, np.diag(_NEARBY * space.scales(point))[1:], strict=True):
            nearby = np.clip([point - step, point + step], space.lower, space.upper)
            if walls := [near for near in nearby if objective(near)[0] == math.inf]:
                fault = fault_at(walls[0], space) or "it is zero at some of the data"
                found.append(
                    f"{axis.name} = {model.params[axis.name]:g} lies on the edge of the region "
                    f"where the density is sound (beyond it, {fault})"
                )
    return found
