"""The fast search against Nelder-Mead from many starts, on the public exact distance.

Set CIRCWASS_CASES to run more cases.
"""

import os
from functools import partial

import numpy as np
import pytest
from clusters import random_clusters, turned_and_mirrored
from oracles import FAMILIES
from scipy.optimize import minimize

import circwass as cw
from circwass._data.sample import total_weight

# Cases that need a particular part of the search: shallow minima in the concentration, a point
# mass on a heavy atom, the neighbourhood of the uniform, a flat valley, W2 of very tight data.
HARD = [
    1157,
    3086,
    3135,
    3633,
    3795,
    5413,
    6835,
    8834,
    10304,
    1967,
    2319,
    2812,
    720,
    1024,
    1044,
    1569,
]
CASES = int(os.environ.get("CIRCWASS_CASES", 40))
SEEDS = sorted({*range(CASES), *HARD})
# From 20,000 atoms up a fit uses a finer table, and 300,000 take several blocks.
LARGE = [(seed, 300_000 if seed % 8 == 3 else 30_000) for seed in range(CASES // 10)]
LARGE = sorted({*LARGE, (153, 30_000), (235, 300_000)})  # nearly uniform


def draw_angles(kind, n, rng):
    def mu():
        return rng.uniform(0, 6.28)

    def kappa(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high)))

    def modes(k):
        labels = rng.choice(k, n, p=rng.dirichlet([6] * k))
        peaks = (cw.VonMises(j * 6.28 / k + rng.normal(0, 0.4), kappa(2, 300)) for j in range(k))
        return np.choose(labels, [peak.rvs(n, rng) for peak in peaks]) + mu()

    if "modes" in kind:
        return modes(int(kind[0]))
    return {
        "von Mises": lambda: cw.VonMises(mu(), kappa(0.3, 500)),
        "Cauchy": lambda: cw.WrappedCauchy(mu(), rng.uniform(0, 0.98)),
        "skewed": lambda: cw.SineSkewedVonMises(mu(), kappa(0.2, 10), rng.uniform(-1, 1)),
        "boundary": lambda: cw.SineSkewedVonMises(mu(), kappa(0.2, 10), rng.choice([-1, 1])),
        "uniform": lambda: cw.VonMises(mu(), rng.uniform(0, 0.1)),
        "tight": lambda: cw.VonMises(mu(), kappa(1e4, 1e11)),
        "noisy": lambda: cw.Contaminated(cw.VonMises(mu(), kappa(2, 1e4)), rng.uniform(0.03, 0.4)),
    }[kind]().rvs(n, rng)


def make_case(rng, n=None):
    sizes = {2: 3, 3: 5, 5: 10, 8: 12, 15: 15, 30: 15, 60: 12, 150: 10, 500: 8, 3000: 7, 20000: 3}
    n = n or int(rng.choice(list(sizes), p=np.array(list(sizes.values())) / 100))
    kinds = [
        "von Mises",
        "Cauchy",
        "skewed",
        "boundary",
        "2 modes",
        "3 modes",
        "uniform",
        "tight",
        "noisy",
    ]
    kind = rng.choice(kinds)
    x, change = draw_angles(kind, n, rng), rng.choice(["", "ties", "weights"], p=[0.6, 0.2, 0.2])
    if change == "ties" and kind != "tight":
        step = np.radians(rng.choice([5, 10, 30]))
        x = np.round(x / step) * step
    sample = cw.Sample(x, rng.exponential(size=n) if change == "weights" else None)
    family = FAMILIES[rng.integers(3)]
    method = rng.choice(["w1", "w2", "mle", "w1.5", "w3"], p=[0.38, 0.34, 0.2, 0.04, 0.04])
    return sample, family, str(method)


def misfit(sample, method, model):
    if method == "mle":
        # np.sum adds in pairs. A dot product of 300,000 terms rounds by more than 1e-8.
        return -total_weight(sample) * np.sum(sample.weights * model.logpdf(sample.angles))
    return cw.wasserstein(sample, model, float(method[1:]))


def slow_search(objective, sample, fit, rng):
    """Run loosely from the best of many random points, then closely from the winner and the fit."""
    family = type(fit.distribution)

    def at(z):
        concentration = np.exp(min(z[1], 60))
        if family is cw.WrappedCauchy:
            concentration = min(concentration / (1 + concentration), 1 - 1e-15)
        return objective(family(z[0], concentration, *np.sin(z[2:])))

    def descend(z, size, evaluations):
        width = min(np.exp(-z[1] / (1 if family is cw.WrappedCauchy else 2)), 1)
        simplex = np.vstack([z, z + size * np.diag([width, 1, 1][: z.size])])
        options = {
            "initial_simplex": simplex,
            "maxfev": evaluations * z.size,
            "xatol": 0,
            "fatol": 1e-12,
        }
        return minimize(at, z, method="Nelder-Mead", options=options)

    mu, concentration, *skew = fit.params.values()
    odds = concentration / (1 - concentration) if family is cw.WrappedCauchy else concentration
    own = np.array([mu, np.log(odds + 1e-6), *np.arcsin(skew)])
    starts = np.column_stack(
        [
            np.append(rng.choice(sample.angles, 30), rng.uniform(0, 2 * np.pi, 30)),
            np.where(rng.random(60) < 0.5, rng.uniform(-3, 4, 60), own[1] + rng.normal(size=60)),
            rng.uniform(-2, 2, 60),
        ]
    )[:, : own.size]
    rough = [descend(z, 0.4, 20) for z in sorted(starts, key=at)[:5]]
    winner = min(rough, key=lambda result: result.fun).x
    return min(descend(winner, 0.05, 50).fun, descend(own, 0.01, 25).fun)


@pytest.mark.filterwarnings("ignore::circwass.CircwassWarning")
@pytest.mark.parametrize(("seed", "n"), [(seed, None) for seed in SEEDS] + LARGE)
def test_no_slow_search_does_better(seed, n):
    rng = np.random.default_rng(seed)
    sample, family, method = make_case(rng, n)
    heaviest = np.bincount(np.unique(sample.angles, return_inverse=True)[1], sample.weights).max()
    if heaviest > (0.5 if (family, method) == (cw.WrappedCauchy, "mle") else 1) - 1e-14:
        with pytest.raises(ValueError, match=r"identical|half the weight"):
            cw.fit(sample, family, method)
        return

    objective, fit = partial(misfit, sample, method), cw.fit(sample, family, method)
    assert fit.converged
    assert fit.objective == pytest.approx(objective(fit.distribution), abs=1e-9, rel=1e-12)
    assert objective(fit.distribution) <= slow_search(objective, sample, fit, rng) + 1e-8


@pytest.mark.filterwarnings("ignore::circwass.CircwassWarning")
@pytest.mark.parametrize("seed", range(CASES // 10))
def test_no_slow_search_does_better_on_clusters(seed):
    rng, family = np.random.default_rng(seed), FAMILIES[seed % 3]
    method = ("w1", "w2", "w1", "mle")[seed % 4]
    samples = [cw.Sample(x) for x in turned_and_mirrored(random_clusters(rng), rng)]
    fits = [cw.fit(sample, family, method) for sample in samples]
    least = slow_search(partial(misfit, samples[0], method), samples[0], fits[0], rng)
    values = [misfit(s, method, fit.distribution) for s, fit in zip(samples, fits, strict=True)]
    assert all(fit.converged for fit in fits)
    assert max(values) <= min(least, *values) + 1e-8
