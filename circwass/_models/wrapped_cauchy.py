"""The wrapped Cauchy distribution, which has heavy tails (the paper's section 3.2).

    f(t) = (1 - rho^2) / (2 pi (1 + rho^2 - 2 rho cos t))

The denominator is computed as (1 - rho)^2 + 2 rho (1 - cos t), which keeps its digits as rho
nears 1.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from circwass._data.angles import TURN, Array
from circwass._models.distribution import Range
from circwass._models.family import Family
from circwass._models.von_mises import sine_and_versine


@dataclass(frozen=True)
class WrappedCauchy(Family):
    """The wrapped Cauchy distribution, proportional to 1 / (1 + rho^2 - 2 rho cos(x - mu)).

    Parameters
    ----------
    mu : float
        The mean direction in radians, wrapped to [0, 2*pi).
    rho : float
        The mean resultant length, in [0, 1).

    Examples
    --------
    >>> cw.WrappedCauchy(-np.pi, 0.5)
    WrappedCauchy(mu=3.141592653589793, rho=0.5)
    """

    rho: float
    ranges: ClassVar[dict[str, Range]] = {"rho": Range(0, 1, point_mass_at_high=True)}

    def density(self, t: Array) -> Array:
        return (1 - self.rho) * (1 + self.rho) / TURN / self._denominator(sine_and_versine(t)[1])

    def fisher_information(self) -> Array:
        return np.diag([self.rho**2, 1.0]) * 2 / ((1 - self.rho) * (1 + self.rho)) ** 2

    def _denominator(self, versine: Array) -> Array:
        return (1 - self.rho) ** 2 + 2 * self.rho * versine

    def log_density_and_scores(self, t: Array) -> tuple[Array, list[Array]]:
        sine, versine = sine_and_versine(t)
        rho, height = self.rho, (1 - self.rho) * (1 + self.rho)
        inverse = 2 / self._denominator(versine)
        scores = [rho * sine * inverse, (1 - rho - versine) * inverse - 2 * rho / height]
        return np.log(height / (2 * TURN) * inverse), scores

    @property
    def peak_width(self) -> float:
        return 1 - self.rho

    # tan(t / 2) has a Cauchy distribution with scale (1 - rho) / (1 + rho).

    def centred_cdf(self, t: Array) -> Array:
        return 0.5 + np.arctan(np.tan(t / 2) * (1 + self.rho) / (1 - self.rho)) / np.pi

    def centred_ppf(self, u: Array) -> Array:
        return 2 * np.arctan(np.tan(np.pi * (u - 0.5)) * (1 - self.rho) / (1 + self.rho))
