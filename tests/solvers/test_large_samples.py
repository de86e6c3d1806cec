"""The shortcuts that only large samples take, each against the plain computation."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import arc

import circwass as cw
from circwass._data.atoms import Atoms
from circwass._models.family import table_with_derivatives
from circwass._transport.distance import distance_and_gradient as distance

V, C = cw.VonMises, cw.WrappedCauchy


def draw(truth, n, change=""):
    rng = np.random.default_rng(0)
    x = truth.rvs(n, rng)
    return cw.Sample(x, rng.exponential(size=n) if change == "weights" else None)


def table_of(model):
    return table_with_derivatives(model, parts=256)


@pytest.mark.parametrize("decimals", [1, 5, 8])
def test_ties_merge_and_the_input_is_left_alone(decimals):
    x = V(1, 1).rvs(70_000, rng=0).round(decimals)
    given_order = x.copy()
    atoms, (distinct, counts) = Atoms.of(x), np.unique(x, return_counts=True)
    assert_array_equal(x, given_order)
    assert_array_equal(atoms.angles, distinct)
    assert_allclose(atoms.weights * x.size, counts, rtol=1e-9)


@pytest.mark.parametrize("n", [3000, 30_000, 300_000])
@pytest.mark.parametrize("rho", [0.001, 0.003])
def test_the_tiny_slope_of_w1_in_mu_is_right_near_the_uniform(n, rho):
    sample, table = draw(C(0, 0), n), table_of(C(0, rho))
    for mu in range(6):
        lower, upper = (cw.wasserstein(sample, C(mu + h, rho), 1) for h in (-1e-3, 1e-3))
        slope = distance(sample._atoms, C(mu, rho), table, 1)[1][0]
        assert slope == pytest.approx((upper - lower) / 2e-3, abs=1e-3 * rho)


@pytest.mark.parametrize("model", [V(0, 2), V(4, 0.3), C(1, 0.9), V(2, 300)], ids=repr)
@pytest.mark.parametrize("p", [1, 2])
def test_a_large_distance_is_that_to_fine_quantiles(model, p):
    sample, size = draw(V(0, 2), 300_000, "weights"), 10**6
    quantiles = model.ppf((np.arange(size) + 0.5) / size)
    # By the triangle inequality, the two differ by at most the error of the quantiles.
    difference = cw.wasserstein(sample, model, p) - cw.wasserstein(sample, quantiles, p)
    assert abs(difference) <= cw.wasserstein(quantiles, model, p) < 1e-4


@pytest.mark.parametrize("method", ["w1", "w2"])
def test_a_large_fit_turns_with_the_data(method):
    x = V(0, 3).rvs(300_000, rng=0)
    fit, turned = cw.fit(x, V, method), cw.fit(x + 3.1, V, method)
    assert turned.objective == pytest.approx(fit.objective, abs=1e-8)
    assert arc(turned.params["mu"], fit.params["mu"] + 3.1) < 1e-5


@pytest.mark.parametrize("method", ["w1", "w2"])
def test_a_fit_takes_under_150_bytes_an_angle(method):
    x = V(1, 5).rvs(10**6, rng=0)
    tracemalloc.start()
    cw.fit(x, V, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 150 * x.size  # 1.5 GB for ten million
