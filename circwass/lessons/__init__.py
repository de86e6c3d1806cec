"""What the chapters share: data sets, figures, checks of answers, and numbers for the prose.

This module needs the ``book`` extra.
"""

from circwass.lessons._check import check
from circwass.lessons._display import beside_paper, quote, report, show, start, table
from circwass.lessons._examples import dataset, numerical_fisher, observations
from circwass.lessons._interactive import live, slider
from circwass.lessons._text import as_written, written_for

__all__ = [
    "as_written",
    "beside_paper",
    "check",
    "dataset",
    "live",
    "numerical_fisher",
    "observations",
    "quote",
    "report",
    "show",
    "slider",
    "start",
    "table",
    "written_for",
]
