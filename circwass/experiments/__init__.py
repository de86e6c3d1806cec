"""Long, resumable simulation studies and their stored tables, as the book's chapters use them."""

from circwass.experiments._classical import TwoSamples, Uniformity
from circwass.experiments._coverage import Coverage
from circwass.experiments._design import Experiment
from circwass.experiments._grouped import GroupedAccuracy
from circwass.experiments._rejection import Rejection
from circwass.experiments._run import Result, Run
from circwass.experiments._store import hardware
from circwass.experiments._trials import Accuracy

__all__ = [
    "Accuracy",
    "Coverage",
    "Experiment",
    "GroupedAccuracy",
    "Rejection",
    "Result",
    "Run",
    "TwoSamples",
    "Uniformity",
    "hardware",
]
