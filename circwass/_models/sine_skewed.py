"""The sine-skewed von Mises distribution, which is asymmetric (the paper's section 3.3).

f(t) = exp(kappa cos t) (1 + lam sin t) / (2 pi I_0(kappa))
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from circwass._data.angles import Array
from circwass._models.distribution import Range, Size, integrate
from circwass._models.family import Family
from circwass._models.von_mises import (
    VonMises,
    circular_variance,
    mean_squared_sine,
    resultant_length,
    sine_and_versine,
    von_mises_log_density,
)


@dataclass(frozen=True)
class SineSkewedVonMises(Family):
    """The von Mises density multiplied by 1 + lam sin(x - mu).

    Parameters
    ----------
    mu : float
        The location in radians, wrapped to [0, 2*pi). It is the mean direction only at lam = 0.
    kappa : float
        The concentration, from 0 upwards.
    lam : float
        The skewness, in [-1, 1]. The Fisher information is singular at 0, and its last
        diagonal entry is infinite at -1 and 1.

    Examples
    --------
    >>> print(cw.SineSkewedVonMises(0, 1, 0.7).cdf(2.0).round(8))
    0.61539774
    """

    kappa: float
    lam: float
    ranges: ClassVar[dict[str, Range]] = {"kappa": Range(0, math.inf), "lam": Range(-1, 1)}

    def density(self, t: Array) -> Array:
        return self._symmetric.density(t) * self._skew(t)

    def fisher_information(self) -> Array:
        kappa, lam, symmetric = self.kappa, self.lam, self._symmetric
        (mu_mu, _), (_, kappa_kappa) = symmetric.fisher_information()
        mu_kappa = -lam * mean_squared_sine(kappa)
        if abs(lam) == 1:
            lam_lam, mu_mu = math.inf, mu_mu + 1
        else:
            lam_lam = integrate(
                self, lambda t: symmetric.density(t) * np.sin(t) ** 2 / self._skew(t)
            )
            # (lam + sin) / (1 + lam sin) = lam + (1 - lam^2) (sin - lam sin^2 / (1 + lam sin))
            mu_mu += lam**2 * (1 - (1 - lam) * (1 + lam) * lam_lam)
        if abs(lam) < 1e-8:
            mu_lam = resultant_length(kappa)
        else:
            # The paper's integral, taken by parts so that it also exists at lam = -1 and 1.
            mu_lam = integrate(
                self, lambda t: kappa / lam * symmetric.density(t) * np.sin(t) * self._log_skew(t)
            )
        return np.array(
            [[mu_mu, mu_kappa, mu_lam], [mu_kappa, kappa_kappa, 0], [mu_lam, 0, lam_lam]]
        )

    @property
    def _symmetric(self) -> VonMises:
        return VonMises(self.mu, self.kappa)

    def _skew(self, t: Array) -> Array:
        """Return 1 + lam sin t as a sum of squares, which keeps its digits near zero."""
        tangent = np.tan(t / 2)
        return ((tangent + self.lam) ** 2 + (1 - self.lam) * (1 + self.lam)) / (1 + tangent**2)

    def _log_skew(self, t: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log1p(self.lam * np.sin(t)) if abs(self.lam) < 0.5 else np.log(self._skew(t))

    def log_density(self, t: Array) -> Array:
        return self._symmetric.log_density(t) + self._log_skew(t)

    def log_density_and_scores(self, t: Array) -> tuple[Array, list[Array]]:
        sine, versine = sine_and_versine(t)
        # Only a strong skew brings 1 + lam sin t near zero, where the plain formula cancels.
        skew = np.maximum(1 + self.lam * sine if abs(self.lam) < 0.9 else self._skew(t), 1e-150)
        scores = [
            self.kappa * sine - self.lam * (1 - versine) / skew,
            circular_variance(self.kappa) - versine,
            sine / skew,
        ]
        return von_mises_log_density(versine, self.kappa) + np.log(skew), scores

    @property
    def peak_width(self) -> float:
        return (1 + self.kappa) ** -0.5

    def centred_rvs(self, size: Size, rng: np.random.Generator) -> Array:
        # Keep a symmetric draw with probability (1 + lam sin t) / 2, and reflect it otherwise.
        t = self._symmetric.centred_rvs(size, rng)
        return np.where(2 * rng.random(size) < self._skew(t), t, -t)
