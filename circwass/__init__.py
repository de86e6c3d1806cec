"""Wasserstein distances and projection estimators on the circle.

A companion to Otani and Matsuda, "Wasserstein projection estimators for circular
distributions" (arXiv:2510.18367). `circwass.plotting` and `circwass.experiments` load on use.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from ._angles import angular_difference
from ._asymptotics import (
    asymptotic_covariance,
    influence_function,
    w1_limit_remainder,
    wasserstein_information,
)
from ._checks import CircwassWarning
from ._distances import wasserstein
from ._distributions import Contaminated, Distribution, Family, Uniform
from ._divergence import kl_divergence
from ._families import SineSkewedVonMises, VonMises, WrappedCauchy
from ._fitting import Fit, fit
from ._goodness import GoodnessOfFit, goodness_of_fit
from ._ranges import Range
from ._reading.angles import read_angles
from ._samples import Sample
from ._simulation import simulate

__version__ = "0.1.0"

__all__ = [
    "CircwassWarning",
    "Contaminated",
    "Distribution",
    "Family",
    "Fit",
    "GoodnessOfFit",
    "Range",
    "Sample",
    "SineSkewedVonMises",
    "Uniform",
    "VonMises",
    "WrappedCauchy",
    "angular_difference",
    "asymptotic_covariance",
    "fit",
    "goodness_of_fit",
    "influence_function",
    "kl_divergence",
    "read_angles",
    "simulate",
    "w1_limit_remainder",
    "wasserstein",
    "wasserstein_information",
]


def __getattr__(name: str) -> _ModuleType:
    if name in ("experiments", "plotting"):
        return _import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
