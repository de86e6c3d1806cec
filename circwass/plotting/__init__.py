"""Figures: data and densities on the circle, transport plans, Q-Q plots and experiments."""

from circwass.plotting._circle import plot_circle, plot_transport
from circwass.plotting._quantiles import plot_quantiles
from circwass.plotting._results import plot_result
from circwass.plotting._style import method_style, use_style

__all__ = [
    "method_style",
    "plot_circle",
    "plot_quantiles",
    "plot_result",
    "plot_transport",
    "use_style",
]
