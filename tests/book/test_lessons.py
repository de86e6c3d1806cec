from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from circwass import lessons


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr("IPython.display.display", lambda bundle, **_: bundles.append(bundle))
    return bundles


def test_a_report_rounds_floats_and_keeps_counts_and_text(capsys):
    lessons.report({"n": np.int64(12345), "pair": np.array([np.pi, 2e4]), "verdict": "same"})
    lines = capsys.readouterr().out.splitlines()
    assert lines == ["n        12345", "pair     3.142, 20,000", "verdict  same"]


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [(9.96, 2, "10"), (3e-9, 1, "3e-09"), (0.5, 3, "0.500"), (0.0, 3, "0")],
)
def test_significant_digits(capsys, value, digits, text):
    lessons.report({"x": value}, digits)
    assert capsys.readouterr().out == f"x  {text}\n"


def test_a_quoted_value_is_printed_and_handed_to_the_page(shown, capsys):
    lessons.quote(ratio="1.37")
    assert capsys.readouterr().out == "ratio  1.37\n"
    assert shown == [{"application/papermill.record/text/plain": "'1.37'"}]


def test_a_caption_has_mathematics_but_the_table_stays_text(shown):
    lessons.table(pd.DataFrame({"$x$ <b>": [1 / 3]}), 2, caption=r"$\kappa < 1$ <i>")
    markup = shown[0]["text/html"]
    assert r'<span class="math">\(\kappa &lt; 1\)</span> &lt;i&gt;' in markup
    assert "<th>$x$ &lt;b&gt;</th>" in markup
    assert "<td>0.33</td>" in markup


@pytest.mark.parametrize(("start", "opening"), [(None, "1"), (2.2, "2"), (900, "1,000")])
def test_where_a_slider_opens(shown, start, opening):
    lessons.slider(
        lambda _: plt.figure(figsize=(1, 1)), iter([1, 2, 1000]), "x", "A caption.", start
    )
    assert f"<output>{opening}</output>" in shown[0]["text/html"]


def test_a_gap_from_the_paper_is_in_standard_errors_of_the_difference(shown):
    rows = {"x": [2.0], "method": "w1", "quantity": "ratio_mu", "value": 1.1, "mc_error": 0.05}
    result = SimpleNamespace(table=pd.DataFrame(rows))
    gaps = lessons.beside_paper(result, {"a": (2, "w1", "ratio_mu", 1.3)}, "Ratios.")
    assert gaps["a"] == pytest.approx(0.2 / np.hypot(0.05, 0.05))
    assert shown[0]["text/plain"].split()[-4:] == ["a", "1.30", "1.10", "0.1"]
