"""One look for every figure."""

from pathlib import Path
from typing import Any

import matplotlib.style

# Okabe and Ito's colours. Markers and dashes tell the methods apart in grey.
_METHODS = {
    "mle": ("MLE", "#000000", "^", ":"),
    "w1": ("$W_1$", "#D55E00", "s", "-"),
    "w2": ("$W_2$", "#0072B2", "o", "--"),
    "beta": ("beta", "#009E73", "v", "-."),
    "gamma": ("gamma", "#CC79A7", "D", (0, (5, 1, 1, 1, 1, 1))),
}


def use_style() -> None:
    """Apply the book's Matplotlib settings."""
    matplotlib.style.use(Path(__file__).with_name("circwass.mplstyle"))


def method_style(method: str, marker: bool = False) -> dict[str, Any]:
    """Return the keyword arguments with which the book draws a method's line.

    Examples
    --------
    >>> cw.plotting.method_style("w1")["color"]
    '#D55E00'
    """
    label, color, symbol, dashes = _METHODS.get(method, (method, "#777777", "x", "-"))
    style = {"label": label, "color": color, "linestyle": dashes}
    return style | {"marker": symbol} if marker else style
