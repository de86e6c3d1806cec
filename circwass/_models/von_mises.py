"""The von Mises distribution, the circle's counterpart of the normal (the paper's section 3.1).

    f(t) = exp(kappa cos t) / (2 pi I_0(kappa))

I_k is the modified Bessel function. The formulas below use the versine 1 - cos t and the scaled
function i0e = I_0 exp(-kappa), so that nothing overflows or cancels for any kappa.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import i0e, i1e

from circwass._data.angles import TURN, Array
from circwass._models.distribution import Range, Size
from circwass._models.family import Family

# 1 - A(kappa) in powers of 1 / kappa. Above _LARGE_KAPPA the series is exact to rounding error,
# while the difference 1 - I_1 / I_0 loses digits.
_SERIES = np.polynomial.Polynomial(
    [0, 1 / 2, 1 / 8, 1 / 8, 25 / 128, 13 / 32, 1073 / 1024, 103 / 32]
)
_LARGE_KAPPA = 200
# Not far above this kappa, NumPy's sampler gives way to an approximation.
_LARGEST_SAMPLED = 1e5


@dataclass(frozen=True)
class VonMises(Family):
    """The von Mises distribution, with density proportional to exp(kappa cos(x - mu)).

    Parameters
    ----------
    mu : float
        The mean direction in radians, wrapped to [0, 2*pi).
    kappa : float
        The concentration, from 0 (uniform) upwards.

    Examples
    --------
    >>> cw.VonMises(0.3, 2).fisher_information().round(4).tolist()
    [[1.3955, 0.0], [0.0, 0.1642]]
    """

    kappa: float
    ranges: ClassVar[dict[str, Range]] = {"kappa": Range(0, math.inf)}

    def density(self, t: Array) -> Array:
        return np.exp(von_mises_log_density(sine_and_versine(t)[1], self.kappa))

    def fisher_information(self) -> Array:
        return np.diag([self.kappa * resultant_length(self.kappa), _variance_of_cosine(self.kappa)])

    def log_density(self, t: Array) -> Array:
        return von_mises_log_density(sine_and_versine(t)[1], self.kappa)

    def log_density_and_scores(self, t: Array) -> tuple[Array, list[Array]]:
        sine, versine = sine_and_versine(t)
        scores = [self.kappa * sine, circular_variance(self.kappa) - versine]
        return von_mises_log_density(versine, self.kappa), scores

    @property
    def peak_width(self) -> float:
        return (1 + self.kappa) ** -0.5

    def centred_rvs(self, size: Size, rng: np.random.Generator) -> Array:
        if self.kappa > _LARGEST_SAMPLED:
            return super().centred_rvs(size, rng)
        return np.asarray(rng.vonmises(0, self.kappa, size))


def sine_and_versine(t: Array) -> tuple[Array, Array]:
    """Return sin t and 1 - cos t, the latter with all its digits for small t.

    Both come from one tangent, which makes a large likelihood fit a quarter faster than two sines.
    """
    tangent = np.tan(t / 2)
    sine = 2 * tangent / (1 + tangent * tangent)
    return sine, sine * tangent


def von_mises_log_density(versine: Array, kappa: float) -> Array:
    """Return the log density, given 1 - cos t."""
    return -kappa * versine - math.log(TURN * i0e(kappa))


def resultant_length(kappa: float) -> float:
    """Return A(kappa) = I_1 / I_0, the mean of cos t."""
    return float(i1e(kappa) / i0e(kappa))


def circular_variance(kappa: float) -> float:
    """Return 1 - A(kappa), the mean of 1 - cos t."""
    return float(_SERIES(1 / kappa)) if kappa > _LARGE_KAPPA else 1 - resultant_length(kappa)


def mean_squared_sine(kappa: float) -> float:
    """Return A(kappa) / kappa, the mean of sin^2 t, which tends to 1/2 at kappa = 0."""
    return resultant_length(kappa) / kappa if kappa > 1e-8 else 0.5


def _variance_of_cosine(kappa: float) -> float:
    """Return the variance of cos t, which is the derivative of A."""
    if kappa > _LARGE_KAPPA:
        return float(_SERIES.deriv()(1 / kappa)) / kappa / kappa
    return 1 - mean_squared_sine(kappa) - resultant_length(kappa) ** 2
