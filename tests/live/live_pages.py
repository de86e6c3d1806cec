"""Pages that hold the output of `lessons.live`, and ways to read and move their figures."""

import re
import shutil
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np

from circwass import lessons

STARS = lessons.dataset("sea stars").angles
STATES = {
    "drag": {"data": {"sea stars": STARS, "ants": lessons.dataset("ants").angles}},
    "hand": {"angles": STARS, "mu": 0.8, "kappa": 2},
    "sand": {"have": [1, 0, 3, 2, 4], "want": [4, 1, 1, 1, 3]},
    "shift": {"angles": STARS, "mu": 0.8, "kappa": 2},
    "experiment": {"n": 20},
}


def launch(playwright):
    program = shutil.which("chromium") or shutil.which("google-chrome")
    return playwright.chromium.launch(executable_path=program)


def shown(function, *arguments, **options):
    with mock.patch("IPython.display.display") as display:
        function(*arguments, **options)
    (call,) = display.call_args_list
    return call.args[0]["text/html"]


def output(name, caption="A caption.", **state):
    plt.figure(figsize=(1, 1)).add_subplot()
    return shown(lessons.live, name, caption, **state or STATES[name])


def write_page(path, markup):
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    path.write_text(f'<!doctype html>{head}<body style="font-family: sans-serif">{markup}', "utf-8")
    return path.as_uri()


def words(place):
    """Return all the text in the panels, with ordinary minus signs."""
    return " | ".join(place.locator("svg text").all_text_contents()).replace("\u2212", "-")


def numbers(place, pattern):
    """Return the numbers that stand in the panels where the pattern has a #."""
    found = re.findall(pattern.replace("#", r"([+-]?\d[\d.]*(?:e\d+)?|∞)"), words(place))
    return np.char.replace(np.array(found, dtype=str), "∞", "inf").astype(float)


def centre(element):
    box = element.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def press(page, name):
    page.get_by_role("button", name=name).click()


def paste(page, text, unit="degrees"):
    """Paste angles into the first figure, and return its complaint, if it has one."""
    if not page.locator("textarea").is_visible():
        press(page, "Paste")
    page.locator("textarea").fill(text)
    page.get_by_label("Unit").select_option(unit)
    press(page, "Fit these")
    return page.locator("[role=alert]").text_content()
