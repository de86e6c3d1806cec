"""Long, resumable simulation studies and their stored tables, as the book's chapters use them."""

import circwass.experiments._trials as _trials
from circwass.experiments._design import Experiment
from circwass.experiments._rejection import Rejection, TwoSamples, Uniformity
from circwass.experiments._run import Result, Run
from circwass.experiments._store import hardware
from circwass.experiments._trials import Accuracy, Coverage, GroupedAccuracy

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

vars(_trials).update(Rejection=Rejection)  # where pickles of 0.1 look for it
