"""What the chapters share: their data sets, captions, sliders and the numbers that prose quotes.

This module needs the ``book`` extra.
"""

from circwass.lessons._display import beside_paper, quote, report, show, start, table
from circwass.lessons._examples import dataset, numerical_fisher
from circwass.lessons._interactive import live, slider

__all__ = [
    "beside_paper",
    "dataset",
    "live",
    "numerical_fisher",
    "quote",
    "report",
    "show",
    "slider",
    "start",
    "table",
]
