"""Figures that respond to the reader, with no kernel and no network."""

import html
import json
import re
from collections.abc import Callable, Iterable

import matplotlib.pyplot as plt
import numpy as np

from circwass.lessons._display import caption_html, display, png, with_reminder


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
    )
    description = html.escape(re.sub(r"[*$`\\]", "", caption))
    markup = (
        f'<figure class="slider" data-frames="{html.escape(json.dumps(frames))}">'
        f'<img src="{frames[first][0]}" alt="{description}" style="max-width: 100%">'
        f'<div><label>{caption_html(label)} <input type="range" max="{len(frames) - 1}" '
        f'value="{first}" oninput="{update}"></label> <output>{frames[first][1]}</output></div>'
        f"<figcaption>{caption_html(caption)}</figcaption></figure>"
    )
    display({"text/html": markup})
