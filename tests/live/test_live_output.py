"""What `lessons.live` writes. These tests need no browser."""

import html
import json
import re
import shutil

import matplotlib.pyplot as plt
import numpy as np
import pytest
from live_pages import output

from circwass import lessons, plotting
from circwass._system.sources import book_sources

FOLDER = book_sources() / "book/_static/live"


def test_the_state_and_the_caption_stay_text():
    name = '"></figure><b>'
    markup = output("drag", f"A {name}", data={name: np.arange(2)})
    assert markup.count("</figure>") == markup.count("</script>") == 1
    state = html.unescape(re.search(r'data-state="(.*?)"', markup)[1])
    assert json.loads(state) == {"data": {name: [0, 1]}}


def test_a_books_own_scripts_come_first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "moveTheSand" in output("sand")
    own = shutil.copytree(FOLDER, tmp_path / "book/_static/live")
    (own / "figures/mine.js").write_text("mount(myFigure);")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    assert "mount(myFigure)" in output("mine", n=1)


def test_bad_calls_say_what_is_wrong():
    plt.close("all")
    with pytest.raises(ValueError, match="draw the still picture"):
        lessons.live("sand", "A caption.")
    with pytest.raises(ValueError, match=r"live figure.*dreg.*drag"):
        output("dreg", n=1)
    with pytest.raises(ValueError, match="Out of range float"):
        output("hand", angles=np.array([np.nan]))
    with pytest.raises(TypeError, match="numbers and arrays"):
        output("hand", angles=lessons.dataset("ants"))
    plt.close("all")


@pytest.mark.parametrize("method", ["mle", "w1", "w2"])
def test_a_method_has_the_colour_of_the_still_figures(method):
    colour = plotting.method_style(method)["color"]
    assert f"--{method}: {colour};" in (FOLDER / "live.css").read_text(encoding="utf-8")
