"""The Kullback-Leibler divergence."""

import math

import numpy as np
from scipy.special import i0e, ive

from circwass._data.angles import Array, angular_difference
from circwass._models.distribution import Distribution, integrate, landmarks
from circwass._models.von_mises import VonMises, circular_variance
from circwass._models.wrapped_cauchy import WrappedCauchy

# The series has about 9 sqrt(kappa) terms, so quadrature takes over above this kappa.
_LARGEST_SUMMED = 1e7


def kl_divergence(p: Distribution, q: Distribution) -> float:
    """Return the Kullback-Leibler divergence, the mean of log(p / q) under `p`, in nats.

    Between a von Mises and a wrapped Cauchy distribution it uses the closed forms of the paper's
    appendix. Any other pair is integrated numerically.

    Examples
    --------
    >>> round(cw.kl_divergence(cw.VonMises(0.3, 2), cw.WrappedCauchy(0.5, 0.6)), 8)
    0.08481907
    """
    if not (isinstance(p, Distribution) and isinstance(q, Distribution)):
        raise ValueError("kl_divergence needs two distributions: a sample has no density")
    if type(p) is VonMises and type(q) is WrappedCauchy and p.kappa <= _LARGEST_SUMMED:
        value = _von_mises_to_cauchy(p, q)
    elif type(p) is WrappedCauchy and type(q) is VonMises:
        value = _cauchy_to_von_mises(p, q)
    else:
        value = _by_quadrature(p, q)
    return max(value, 0.0)  # rounding can leave -1e-16 between equal distributions


def _von_mises_to_cauchy(p: VonMises, q: WrappedCauchy) -> float:
    """Sum the Fourier series of log q against the moments E cos k(x - mu) = I_k / I_0 of p."""
    k = np.arange(1, 15 + 9 * math.sqrt(p.kappa))
    moments = ive(k, p.kappa) / i0e(p.kappa)
    series = np.sum(q.rho**k * moments * np.cos(k * (p.mu - q.mu)) / k)
    entropy_part = -p.kappa * circular_variance(p.kappa) - math.log(i0e(p.kappa))
    return float(entropy_part - math.log((1 - q.rho) * (1 + q.rho)) - 2 * series)


def _cauchy_to_von_mises(p: WrappedCauchy, q: VonMises) -> float:
    """Use that log q is linear in cos(x - mu), whose mean under p is rho cos(difference)."""
    # 1 - rho cos(difference), written so that nothing cancels.
    shortfall = 1 - p.rho + 2 * p.rho * math.sin((p.mu - q.mu) / 2) ** 2
    return math.log(i0e(q.kappa)) - math.log((1 - p.rho) * (1 + p.rho)) + q.kappa * shortfall


def _by_quadrature(p: Distribution, q: Distribution) -> float:
    offset = angular_difference(q.mu, p.mu)

    def integrand(t: Array) -> Array:
        log_p, log_q = p.log_density(t), q.log_density(angular_difference(t, offset))
        density = np.exp(log_p)
        with np.errstate(invalid="ignore"):
            return np.where(density > 0, density * (log_p - log_q), 0.0)

    return integrate(p, integrand, breaks=angular_difference(landmarks(q), -offset))
