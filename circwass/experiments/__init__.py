"""Long, resumable simulation studies and their stored tables, as the book's chapters use them."""

from ._design import Experiment
from ._run import Result, Run
from ._store import hardware
from ._trials import Accuracy, Coverage, Rejection

__all__ = ["Accuracy", "Coverage", "Experiment", "Rejection", "Result", "Run", "hardware"]
