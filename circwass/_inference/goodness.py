"""A test of fit: is the data's distance from a model usual for samples of that model?

Samples are simulated from the model and treated as the data were: rounded to the same lattice
and, if the model was fitted, fitted again. The latter is the parametric bootstrap.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, fields
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from circwass._data.angles import TURN, angular_difference
from circwass._data.atoms import Atoms
from circwass._data.checks import NoEstimateError, Seed, order, warn, whole_number
from circwass._data.sample import Sample, as_sample, atoms_of, counting_note
from circwass._inference.estimator import Estimate, Estimator
from circwass._inference.fit import fit
from circwass._inference.result import (
    Fit,
    Shown,
    arc_text,
    pvalue_of,
    pvalue_text,
    sample_of,
    solution_of,
)
from circwass._inference.rounding import Draw, Lattice, lattice_of, sampler_like
from circwass._models.distribution import COARSE_CELLS_PER_UNIT, Distribution
from circwass._models.family import Family
from circwass._models.table import Table
from circwass._models.von_mises import VonMises
from circwass._solvers.criteria import criterion_for
from circwass._solvers.criterion import Criterion
from circwass._system.workers import map_batches, split
from circwass._transport.distance import distance, distance_and_gradient

Statistic = Callable[[Atoms, Estimate], float]
Judge = Callable[[Atoms], bool]

_BATCH = 50
# Statistics tie if they agree to this share, which allows for the error of a refit, or to the
# accuracy of a distance in radians. On a lattice they vary only by a share of about 1 / n, so in
# a very large sample the allowance shrinks, and each refit is a whole fit.
_TIED_SHARE, _TIED_DISTANCE = 1e-5, 1e-11
_VERY_LARGE = 10**6
# Rounding a model to fewer classes than this leaves almost nothing of it to test.
_FEWEST_CLASSES = 4


@dataclass(frozen=True)
class GoodnessOfFit(Shown):
    """The result of `goodness_of_fit`. Printing it shows a table in the sample's own unit.

    Attributes
    ----------
    statistic : float
        W_p between the data and the model, in radians.
    pvalue : float
        The share of simulated samples, the data included, that lie at least as far from their fit,
        or from the distribution that was given.
    resolution : float
        The step to which simulated samples were rounded, in the sample's unit; 0 if they were not.
    fit : Fit or None
        The fit that was tested; None if a distribution was given.
    """

    statistic: float
    pvalue: float
    resolution: float
    fit: Fit | None


def goodness_of_fit(
    data: ArrayLike | Sample,
    family: type[Family] | Distribution = VonMises,
    method: str = "w1",
    n_resamples: int = 999,
    rng: Seed = None,
    *,
    p: float | None = None,
    resolution: float | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> GoodnessOfFit:
    """Test whether the data come from some member of a family, or from one given distribution.

    The statistic is W_p from the data to the model. Its null distribution comes from samples of
    that model, each rounded like the data and, if the model was fitted, fitted again.

    Parameters
    ----------
    data : array_like or Sample
        Independent observations. A bare array is read as radians.
    family : type or Distribution
        A family, such as `VonMises`, is fitted. A distribution is tested as it is, and must not
        have been chosen by looking at these data. ``Uniform()`` asks whether any direction is
        preferred; with p = 2 that is Watson's test, whose U^2 is n (W_2 / 2 pi)^2.
    method : str
        As in `fit`. With a distribution it only sets the default of `p`.
    n_resamples : int
        The number of simulated samples. The smallest p-value is 1 / (n_resamples + 1).
    rng : int or numpy.random.Generator, optional
        The source of randomness. One seed gives one answer for any `n_jobs`.
    p : float, optional
        The order of the distance. The default is the method's own, or 1 if it has none.
    resolution : float, optional
        The step to which the data were rounded or grouped, in their unit; 0 for none. By default
        it is the coarsest even spacing that holds all the angles. Uneven rounding, such as a
        preference for multiples of ten, counts as lack of fit.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core.
    progress : bool
        Whether to show a progress bar.

    Examples
    --------
    >>> draws = np.degrees(cw.VonMises(1, 3).rvs(200, rng=1))
    >>> tens = cw.Sample(draws.round(-1), unit="degrees")
    >>> test = cw.goodness_of_fit(tens, cw.VonMises, n_resamples=99, rng=0)
    >>> round(test.resolution), test.pvalue > 0.05
    (10, True)
    >>> cw.goodness_of_fit(tens, cw.Uniform(), n_resamples=99, rng=0).pvalue
    0.01
    """
    if isinstance(data, Distribution):
        raise ValueError("goodness_of_fit needs data, not a distribution")
    sample, criterion = as_sample(data), criterion_for(method)
    power = order(p) if p is not None else criterion.order or 1.0
    simulation = Simulation(whole_number(n_resamples, "n_resamples"), rng, n_jobs, progress)
    lattice = lattice_of(sample, resolution)

    if isinstance(family, Distribution):
        if resolution is None and lattice and TURN / lattice.step < _FEWEST_CLASSES - 0.5:
            warn(
                f"the angles are taken to be rounded to steps of {arc_text(lattice.step, sample)}, "
                "so the test can see little: if they were recorded more finely, give resolution="
            )
        observed = distance(atoms_of(sample), family, power)
        judge = partial(_by_distance, _threshold(observed, sample), family, power)
        verdicts = simulation.run(sampler_like(sample, family, lattice), judge)
        return _result(sample, family, power, observed, verdicts, lattice)

    if isinstance(family, type) and issubclass(family, Distribution) and not fields(family):
        raise ValueError(f"{family.__name__} has nothing to fit: give {family.__name__}()")
    # The simulated samples share any bias that rounding gives the MLE, so it needs no warning.
    fitted = fit(sample, family, method, resolution=0 if method == "mle" else None)
    sample, (estimator, estimate) = sample_of(fitted, "a test of fit"), solution_of(fitted)
    is_minimised = criterion.order == power
    observed = (
        fitted.objective if is_minimised else distance(atoms_of(sample), estimate.model, power)
    )
    threshold, near = _threshold(observed, sample), estimate if sample.n < _VERY_LARGE else None
    statistic = partial(_distance_from_fit, criterion, power)
    judge = partial(_by_refit, threshold, estimator, near, statistic)
    draw = sampler_like(sample, _before_rounding(fitted, lattice), lattice)
    verdicts = simulation.run(draw, judge)
    return _result(sample, fitted, power, observed, verdicts, lattice)


def calibrate(fitted: Fit, statistic: Statistic, n_resamples: int, rng: Seed) -> GoodnessOfFit:
    """Test a fit by another statistic, such as `watson_u2`, with the same bootstrap."""
    sample, (estimator, estimate) = sample_of(fitted, "a test of fit"), solution_of(fitted)
    observed, lattice = statistic(atoms_of(sample), estimate), lattice_of(sample, None)
    judge = partial(_by_refit, _threshold(observed, sample), estimator, estimate, statistic)
    draw = sampler_like(sample, _before_rounding(fitted, lattice), lattice)
    verdicts = Simulation(n_resamples, rng).run(draw, judge)
    return _result(sample, fitted, None, observed, verdicts, lattice)


def watson_u2(atoms: Atoms, estimate: Estimate) -> float:
    """Return Watson's U^2 / n: the variance of Q - F under the model."""
    u = estimate.model.cdf(np.append(atoms.angles, atoms.angles[0] + TURN))
    top, bottom = atoms.levels[1:] - u[:-1], atoms.levels[1:] - u[1:]
    return float(np.sum(top**3 - bottom**3) / 3 - (np.sum(top**2 - bottom**2) / 2) ** 2)


@dataclass(frozen=True)
class Simulation:
    """How many samples to simulate, from which seed, and by how many workers."""

    n_resamples: int
    rng: Seed
    n_jobs: int | None = None
    progress: bool = False

    def run(self, draw: Draw, judge: Judge) -> list[bool]:
        """Return the verdict on each simulated sample that has an estimate."""
        work, label = partial(_judge_batch, draw, judge), "test" if self.progress else None
        batches = map_batches(work, list(self._batches(draw)), self.n_jobs, label)
        verdicts = [verdict for batch in batches for verdict in batch]
        if failed := self.n_resamples - len(verdicts):
            warn(
                f"{failed} of {self.n_resamples} simulated samples have no estimate, unlike the "
                "data; the p-value is taken among the others"
            )
        return verdicts

    def _batches(self, draw: Draw) -> Iterator[list[np.random.Generator]]:
        """Yield the generator of each sample. All the samples come from one stream, in order."""
        generator = np.random.default_rng(self.rng)
        for part in split(self.n_resamples, _BATCH):
            if self.n_jobs in (None, 1):
                yield [generator] * len(part)
            else:  # a worker gets a copy of the stream, and we skip what it will draw
                yield [deepcopy(generator)] * len(part)
                for _ in part:
                    draw(generator)


def _judge_batch(draw: Draw, judge: Judge, batch: list[np.random.Generator]) -> list[bool]:
    verdicts = []
    for generator in batch:
        with suppress(NoEstimateError):
            verdicts.append(judge(draw(generator)))
    return verdicts


def _threshold(observed: float, sample: Sample) -> float:
    """Return the least statistic that counts as reaching the observed one."""
    return max(observed - max(observed * min(_TIED_SHARE, 0.1 / sample.n), _TIED_DISTANCE), 0)


def _result(
    sample: Sample,
    model: Fit | Distribution,
    p: float | None,
    observed: float,
    verdicts: list[bool],
    lattice: Lattice | None,
) -> GoodnessOfFit:
    if isinstance(model, Fit):
        fitted, source = model, f"some {type(model.distribution).__name__} (by {model.method})"
    else:
        fitted, source = None, repr(model)
    rows = {
        f"W{p:g}" if p else "statistic": arc_text(observed, sample) if p else f"{observed:.6g}",
        "p-value": pvalue_text(verdicts, "simulated samples"),
        "rounding": arc_text(lattice.step, sample) if lattice else None,
        "note": counting_note(sample),
    }
    step = float(sample.to_unit(lattice.step)) if lattice else 0.0
    title = f"Test that {sample.n} angles come from {source}"
    return GoodnessOfFit(observed, pvalue_of(verdicts), step, fitted, _title=title, _rows=rows)


def _before_rounding(fitted: Fit, lattice: Lattice | None) -> Family:
    """Find the model that gives the observed fit once it is rounded.

    Rounding widens a peak. Rounding draws from the fit itself would widen it twice.
    """
    estimator = solution_of(fitted)[0]
    space = estimator.space
    target = space.point(fitted.distribution)
    if not lattice or lattice.step < max(0.02 * fitted.distribution.peak_width, 1e-4):
        return fitted.distribution
    point, best, least = target, fitted.distribution, np.inf
    for _ in range(8):
        model = space.member(point)
        try:
            rounded = estimator(lattice.round_distribution(model))
        except NoEstimateError:
            break
        error = angular_difference(target, space.point(rounded.model))
        if np.abs(error).max() >= least:
            break
        best, least = model, np.abs(error).max()
        point = np.clip(point + error, space.lower, space.upper)
    return best


# Judges say whether a simulated sample lies as far from its model as the data do from theirs.
# Each takes the threshold first and the sample last, and raises NoEstimateError if it has no fit.


def _by_distance(threshold: float, model: Distribution, p: float, atoms: Atoms) -> bool:
    """Judge against a model that is not fitted."""
    return distance(atoms, model, p) >= threshold


def _by_refit(
    threshold: float,
    estimator: Estimator,
    near: Estimate | None,
    statistic: Statistic,
    atoms: Atoms,
) -> bool:
    """Fit the sample again, and judge it by any statistic."""
    return statistic(atoms, estimator(atoms, near=near)) >= threshold


def _distance_from_fit(criterion: Criterion, p: float, atoms: Atoms, estimate: Estimate) -> float:
    """Return W_p to a refit. Its table is used only once, so it is as coarse as a fit's own."""
    if criterion.order == p:  # the fit has found it already
        return criterion.objective(estimate.value, 1)
    model = estimate.model
    table = Table(model.density, model.peak_width, COARSE_CELLS_PER_UNIT, parts=64)
    return distance_and_gradient(atoms, model, table, p)[0]
