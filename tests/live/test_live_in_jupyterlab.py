"""A notebook with a live figure, in real JupyterLab, in a folder that holds no book."""

import json
import os
import subprocess
import sys

import nbformat
import numpy as np
import psutil
import pytest
from live_pages import centre, drag, output
from nbformat.v4 import new_code_cell, new_notebook, new_output
from playwright.sync_api import expect
from processes import all_end, eventually

pytestmark = pytest.mark.site
CELL = """import matplotlib.pyplot as plt
from circwass.lessons import live
plt.figure(figsize=(1, 1)).add_subplot()
live("drag", "Run here.", data={"three": [0, 0.2, 2]})"""


@pytest.fixture
def address(tmp_path):
    """The address of a notebook whose output was made elsewhere, and so is not trusted."""
    stored = new_output("display_data", {"text/html": output("drag", "Made elsewhere.")})
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [new_code_cell(CELL, outputs=[stored]), new_code_cell()]
    nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / "live.ipynb")
    places = {f"JUPYTER_{name}_DIR": str(tmp_path) for name in ("CONFIG", "DATA", "RUNTIME")}
    options = (
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
    )
    offline = (
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    )
    command = [sys.executable, "-m", "jupyterlab", *options, *offline]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | places) as server:
        process = psutil.Process(server.pid)
        try:
            assert eventually(lambda: list(tmp_path.glob("jpserver-*-open.html")))
            about = json.loads(next(tmp_path.glob("jpserver-*.json")).read_text())
            yield f"{about['url']}lab/tree/live.ipynb?token={about['token']}"
        finally:
            started = [process, *process.children(recursive=True)]
            server.terminate()
            assert all_end(started)


def test_the_still_comes_to_life_when_the_cell_is_run(address, browser):
    def command(name, **options):
        page.evaluate(
            "([c, o]) => jupyterapp.commands.execute(c, o).then(() => {})", [name, options]
        )

    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(address)
    shown = page.locator(".jp-OutputArea-output")
    page.get_by_alt_text("Made elsewhere.").wait_for()
    assert shown.locator("img").evaluate("image => image.decode().then(() => image.width)") > 50
    assert shown.inner_text().strip() == "Made elsewhere."

    page.get_by_text("| Idle").wait_for()
    handle = shown.get_by_role("slider")
    for _ in range(2):
        command("notebook:run-all-cells")
        expect(handle).to_have_attribute("aria-valuetext", "115°")
        handle.hover()
        start = centre(handle)
        drag(page, start, start - np.array([0, 80]))
        dragged = int(handle.get_attribute("aria-valuenow"))
        assert dragged < 100
        page.keyboard.press("ArrowUp")  # which would otherwise select the cell above
        assert int(handle.get_attribute("aria-valuenow")) == dragged + 2
    assert not shown.locator("img").is_visible()

    command("apputils:change-theme", theme="JupyterLab Dark")
    expect(shown.locator(".mle .line").first).to_have_css(
        "stroke", "rgb(242, 242, 242)", timeout=60_000
    )
    page.close()
