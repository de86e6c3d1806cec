"""What the chapters share: their data sets, captions, sliders and the numbers that prose quotes.

This module needs the ``book`` extra.
"""

import base64
import html
import io
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from importlib import resources
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from circwass._data.angles import TURN, Array
from circwass._data.checks import one_of
from circwass._data.sample import Sample
from circwass._models.family import Family
from circwass._system.workers import require
from circwass.plotting import use_style

if TYPE_CHECKING:
    from circwass.experiments import Result

__all__ = [
    "beside_paper",
    "dataset",
    "numerical_fisher",
    "quote",
    "report",
    "show",
    "slider",
    "start",
    "table",
]

_DATASETS = {
    "ants": ("B7", "fisher", "degrees"),
    "turtles": ("B3", "fisher", "degrees"),
    "sea stars": ("B11", "fisher", "degrees"),
    "wind": ("wind", "pewsey", "radians"),
    "mallards": ("mallard", "mardia", "degrees"),
    "bees": ("B9", "fisher", "degrees"),
    "pigeons": ("B12", "fisher", "degrees"),
    "rocks": ("B6", "fisher", "degrees"),
}


def _display(bundle: dict[str, Any], **metadata: Any) -> None:
    require("IPython.display", "book").display(bundle, metadata=metadata, raw=True)


def start() -> None:
    """Set the book's style for figures and arrays."""
    plt.close(plt.figure())  # loads the notebook's backend, which would otherwise reset the style
    use_style()
    np.set_printoptions(precision=4, suppress=True, legacy="1.25")


def dataset(name: str, group: int | None = None) -> Sample:
    """Load a data set from pycircstat2.

    The names are "ants", "turtles", "sea stars", "wind", "mallards", "bees", "pigeons" and "rocks".
    The rocks come in three sets, of which `group` chooses one: 1, 2 or 3.

    Examples
    --------
    >>> from circwass.lessons import dataset
    >>> dataset("mallards")
    Sample(n=714, unit='degrees')
    >>> dataset("rocks", group=2).n
    30
    """
    one_of(name, "data set", tuple(_DATASETS))
    key, source, unit = _DATASETS[name]
    # Its own load_data also reads a UTF-8 file in the locale's encoding, which can fail.
    file = resources.files(require("pycircstat2", "book")) / "data" / source / f"{key}.csv"
    frame = pd.read_csv(io.BytesIO(file.read_bytes()), index_col=0)
    if group is not None:
        one_of(group, f"group of {name!r}", (None, *dict.fromkeys(frame.get("set", ()))))
        frame = frame[frame["set"] == group]
    return Sample(frame.iloc[:, 0], frame.get("w"), unit)


def numerical_fisher(d: Family) -> Array:
    """Return the Fisher information from `logpdf` alone, as a check on a closed form."""
    x, step = d.mu + (np.arange(4000) + 0.5) * (TURN / 4000), 1e-6

    def score(name: str, value: float) -> Array:
        up, down = (replace(d, **{name: value + h}).logpdf(x) for h in (step, -step))
        return (up - down) / (2 * step)

    scores = np.array([score(name, value) for name, value in d.params.items()])
    return (scores * d.pdf(x)) @ scores.T * (TURN / x.size)


def quote(**texts: object) -> None:
    """Hand computed values, already formatted, to the prose of the page (MyST-NB's glue).

    JupyterLab does not fill them into the prose, so they are printed too. Call this in a cell that
    the page leaves out.
    """
    report({name: str(text) for name, text in texts.items()})
    prefix = "application/papermill.record/"
    for name, text in texts.items():
        _display(
            {f"{prefix}text/plain": repr(str(text))},
            scrapbook={"name": name, "mime_prefix": prefix},
        )


def _png(figure: Figure, **options: Any) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", **options)
    plt.close(figure)
    return base64.b64encode(image.getvalue()).decode()


def show(caption: str) -> None:
    """Display the current figure with a Markdown caption."""
    _display({"image/png": _png(plt.gcf(), bbox_inches="tight")})
    _display({"text/markdown": caption}, caption=True)


def _number(value: float, digits: int) -> str:
    """Write a number to `digits` significant digits, but a large one in full."""
    if 10 ** (digits - 1) <= abs(value) < 1e7:
        return f"{value:,.0f}"
    # The "#" keeps trailing zeros, but also a point with nothing after it.
    return re.sub(r"\.(?!\d)", "", f"{value:#.{digits}g}") if value else "0"


def report(values: Mapping[str, Any], digits: int = 4, unit: str = "") -> None:
    """Print each value beside its label. A value is a number, a sequence of numbers or text.

    Examples
    --------
    >>> from circwass.lessons import report
    >>> report({"mean": 2 / 3, "range": [-1, 12.5]}, digits=3, unit="hours")
    mean   0.667 hours
    range  -1, 12.5 hours
    """
    width = max(map(len, values), default=0)
    for label, value in values.items():
        items = np.asarray(value, dtype=object).ravel()
        texts = [_number(v, digits) if isinstance(v, float) else str(v) for v in items]
        print(f"{label:<{width}}  {', '.join(texts)} {unit}".rstrip())


def _caption_html(caption: str) -> str:
    """Escape a caption, and mark up its $mathematics$, `code` and **bold** text."""
    markup = html.escape(caption, quote=False)
    markup = re.sub(r"\$(.+?)\$", r'<span class="math">\\(\1\\)</span>', markup)
    markup = re.sub(r"`(.+?)`", r"<code>\1</code>", markup)
    return re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", markup)


def table(frame: pd.DataFrame, digits: int = 3, *, caption: str = "") -> None:
    """Display a table with a fixed number of significant digits, and its text as typed.

    The caption stands above the table. It may hold ``$mathematics$``, code and bold text.
    """
    options: dict[str, Any] = {"float_format": lambda v: _number(v, digits), "na_rep": ""}
    markup = frame.to_html(border=0, classes="tex2jax_ignore", **options)
    text = frame.to_string(**options)
    if caption:
        # A wide table scrolls by itself, so that its caption stays in view on a phone.
        markup = (
            f'<p class="table-caption" style="font-size: 0.875rem">{_caption_html(caption)}</p>'
            f'<div style="overflow-x: auto">{markup}</div>'
        )
        text = f"{caption}\n{text}"
    _display({"text/html": markup, "text/plain": text})


def beside_paper(
    result: "Result", published: Mapping[str, tuple[float, str, str, float]], caption: str
) -> pd.Series:
    """Display published values beside those of `result`, and return how far apart they are.

    `published` maps the label of a row to its x, method, quantity and published value. The gaps
    are in standard errors of the difference, taking the paper's Monte Carlo error to be ours.
    """
    ours = result.table.set_index(["x", "method", "quantity"])
    rows, gaps = {}, {}
    for label, (x, method, quantity, paper) in published.items():
        value, error = ours.loc[(x, method, quantity), ["value", "mc_error"]]
        rows[label] = paper, value, f"{2 * error:.1g}"
        gaps[label] = abs(value - paper) / (np.sqrt(2) * error)
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=["paper", "this book", "±"])
    table(frame, caption=f"{caption} The last column is two Monte Carlo standard errors of ours.")
    return pd.Series(gaps)


def slider(
    draw: Callable[[float], object],
    values: Iterable[float],
    label: str,
    caption: str,
    start: float | None = None,
) -> None:
    """Display one figure for each value, behind a slider that needs no kernel and no network.

    It opens on the first value, or on the one nearest to `start`. The label and the caption may
    hold ``$mathematics$``.
    """
    values = list(values)
    first = 0 if start is None else int(np.abs(np.subtract(values, start)).argmin())
    frames = []
    for value in values:
        draw(value)
        text = f"{value:,.0f}" if 100 <= abs(value) < 1e7 else f"{value:.3g}"
        frames.append([f"data:image/png;base64,{_png(plt.gcf(), dpi=100)}", text])
    update = (
        "const box = this.closest('figure'), frame = JSON.parse(box.dataset.frames)[this.value];"
        "box.querySelector('img').src = frame[0]; box.querySelector('output').value = frame[1];"
    )
    description = html.escape(re.sub(r"[*$`\\]", "", caption))
    markup = (
        f'<figure class="slider" data-frames="{html.escape(json.dumps(frames))}">'
        f'<img src="{frames[first][0]}" alt="{description}" style="max-width: 100%">'
        f'<div><label>{_caption_html(label)} <input type="range" max="{len(frames) - 1}" '
        f'value="{first}" oninput="{update}"></label> <output>{frames[first][1]}</output></div>'
        f"<figcaption>{_caption_html(caption)}</figcaption></figure>"
    )
    _display({"text/html": markup})
