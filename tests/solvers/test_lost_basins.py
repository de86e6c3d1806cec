"""Samples in clusters whose best basin is easy to lose, each for the reason in its name.

Each rival lies in that basin. It was found by Nelder-Mead from many random starts.
"""

import numpy as np
import pytest
from clusters import clusters, turned_and_mirrored

import circwass as cw
from circwass._data.atoms import Atoms
from circwass._solvers.coordinates import space_of
from circwass._solvers.scan import scan_quantiles

C, S = cw.WrappedCauchy, cw.SineSkewedVonMises

# The centres, concentrations and shares of the clusters and n; the seed, the method and the rival.
CASES = {
    "it lies at the far end of the range of lam": (
        ([0, 1.53], [400, 130], [0.49, 0.51], 3000),
        (24, "w1", S(1.28327, 2.23677, -1)),
    ),
    "it lies beyond a ridge": (
        ([0, 1.35], [18, 18], [0.49, 0.51], 3000),
        (4, "w1", S(1.22749, 1.96127, -1)),
    ),
    "it is narrower than a stride of the walk": (
        ([2.660407, 2.986509, 1.900884], [3.123522] * 3, [0.309694, 0.378702, 0.311604], 1000),
        (np.random.PCG64([7, 693]).advance(16), "w1", S(3.07437, 1.76745, -0.91043)),
    ),
    "the descent reaches the uniform from the wrong side": (
        ([0, 3.14], [280, 280], [0.5, 0.5], 1000),
        (12, "w1", C(6.28015, 0.01008)),
    ),
    "kappa = 0 is nearly as good": (
        ([0, 2.1, 4.2], [7, 220, 90], [1 / 3] * 3, 3000),
        (8, "mle", S(1.70489, 0.02098, 0.08415)),
    ),
    "the whole valley is shorter than a stride in lam": (
        ([0, 3.12], [10, 22], [0.47, 0.53], 1000),
        (10, "mle", S(3.4907, 0.09469, -0.1092)),
    ),
}


@pytest.mark.filterwarnings("ignore:.*lies on the edge of its range")
@pytest.mark.parametrize(("mixture", "case"), CASES.values(), ids=CASES)
def test_the_best_basin_is_found_however_the_data_are_turned(mixture, case):
    seed, method, rival = case
    rng = np.random.default_rng(seed)
    x = clusters(*mixture, rng)
    bound = -rival.logpdf(x).sum() if method == "mle" else cw.wasserstein(x, rival, 1)
    values = [cw.fit(y, type(rival), method).objective for y in turned_and_mirrored(x, rng)]
    assert max(values) <= min(bound, *values) + 1e-8


def test_the_scan_keeps_both_of_two_basins_that_tie():
    x = clusters([0, 1.53], [400, 130], [0.5, 0.5], 3000, np.random.default_rng(7))
    space = space_of(S)
    starts = scan_quantiles(Atoms.of(x % (2 * np.pi)), space, p=1)
    assert {-1, 1} <= {space.member(start).lam for start in starts}
