"""Figures that respond to the reader, with no kernel and no network."""

import html
import json
from collections.abc import Callable, Iterable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from circwass._data.checks import one_of
from circwass._system.sources import book_sources
from circwass.lessons._display import caption_html, display, picture, png, with_reminder


def _listed(value: object) -> object:
    if not hasattr(value, "tolist"):
        raise TypeError(f"a live figure takes numbers and arrays, not a {type(value).__name__}")
    return value.tolist()


def live(name: str, caption: str, **state: object) -> None:
    """Display a figure that the reader can move, with the current figure as its still picture.

    `name` is "drag", "hand", "sand", "shift" or "experiment". Its script, in
    ``book/_static/live/figures``, lists the numbers and arrays that make its opening `state`. The
    output needs no kernel and no other file. The still is shown in print, and where no script runs.
    """
    books = Path.cwd(), *Path.cwd().parents, book_sources()
    folder = next(path for book in books if (path := book / "book/_static/live").is_dir())
    figures = {path.stem: path for path in sorted(folder.glob("figures/*.js"))}
    one_of(name, "live figure", tuple(figures))
    if not plt.get_fignums():
        raise ValueError("draw the still picture with Matplotlib before calling live")
    caption = with_reminder(caption)
    files = folder / "live.css", *sorted(folder.glob("*.js")), figures[name]
    style, *scripts = (path.read_text(encoding="utf-8") for path in files)
    opening = json.dumps(state, allow_nan=False, default=_listed)
    still = f"data:image/png;base64,{png(plt.gcf(), bbox_inches='tight')}"
    # Inside a function, the scripts' names cannot clash with another figure's, or the page's.
    markup = (
        f'<figure class="live-figure" data-state="{html.escape(opening)}">'
        f"{picture(still, caption)}<figcaption>{caption_html(caption)}</figcaption>"
        f"<style>{style}</style><script>(() => {{'use strict';\n{''.join(scripts)}}})()</script>"
        "</figure>"
    )
    display({"text/html": markup})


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
    values, caption = list(values), with_reminder(caption)
    first = 0 if start is None else int(np.abs(np.subtract(values, start)).argmin())
    frames = []
    for value in values:
        draw(value)
        text = f"{value:,.0f}" if 100 <= abs(value) < 1e7 else f"{value:.3g}"
        frames.append([f"data:image/png;base64,{png(plt.gcf(), dpi=100)}", text])
    update = (
        "const box = this.closest('figure'), frame = JSON.parse(box.dataset.frames)[this.value];"
        "box.querySelector('img').src = frame[0]; box.querySelector('output').value = frame[1];"
        "this.setAttribute('aria-valuetext', frame[1]);"
    )
    markup = (
        f'<figure class="slider" data-frames="{html.escape(json.dumps(frames))}">'
        f"{picture(frames[first][0], caption)}"
        f'<div><label>{caption_html(label)} <input type="range" max="{len(frames) - 1}" '
        f'value="{first}" aria-valuetext="{frames[first][1]}" oninput="{update}"></label> '
        f"<output>{frames[first][1]}</output></div>"
        f"<figcaption>{caption_html(caption)}</figcaption></figure>"
    )
    display({"text/html": markup})
