"""Time the live figures in Chromium: python tests/live/benchmark.py"""

import tempfile
from pathlib import Path

import numpy as np
from live_pages import centre, launch, output, write_page
from playwright.sync_api import sync_playwright

import circwass as cw

# From the arrival of a move until the browser has laid out and painted the frame that shows it.
TIME_REDRAWS = """() => {
    window.times = [];
    addEventListener("pointermove", () => {
        const began = performance.now(), channel = new MessageChannel();
        channel.port1.onmessage = () => times.push(performance.now() - began);
        requestAnimationFrame(() => channel.port2.postMessage(0));
    }, true);
}"""
# A freeze is the time for which a timer that is always due has to wait.
TIME_A_RUN = """async () => {
    const [runner, reset] = [...document.querySelectorAll("button")].slice(-2);
    const began = performance.now();
    let [last, freeze] = [began, 0];
    reset.click();
    do {
        await new Promise((resume) => setTimeout(resume));
        freeze = Math.max(freeze, performance.now() - last);
        last = performance.now();
    } while (last - began < 200 || (runner.textContent === "Pause" && last - began < 5000));
    const samples = /(\\d+) samples/.exec(document.querySelector(".stage").textContent)[1];
    return [(1000 * samples) / (last - began), freeze];
}"""


def time_a_drag(page):
    middle, start = centre(page.locator(".bare")), centre(page.locator(".handle .knob"))
    page.mouse.move(*start)
    page.mouse.down()
    page.evaluate(TIME_REDRAWS)
    for angle in np.linspace(0, 2 * np.pi, 120):
        page.mouse.move(*middle + 120 * np.array([np.sin(angle), np.cos(angle)]))
    page.mouse.up()
    return np.percentile(page.evaluate("times"), [50, 95])


def main():
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        page, path = launch(playwright).new_page(), Path(folder, "page.html")
        for n in 100, 500:
            x = cw.Contaminated(cw.VonMises(0, 5), 0.1).rvs(n, rng=0)
            page.goto(write_page(path, output("drag", data={"noisy": x})))
            median, slow = time_a_drag(page)
            print(f"drag, {n} angles: redraw {median:.0f} ms, 95th percentile {slow:.0f} ms")
        for design in {"n": 100}, {"n": 100, "kappa": 5, "noise": 0.1}, {"n": 1000}:
            page.goto(write_page(path, output("experiment", **design)))
            rate, freeze = page.evaluate(TIME_A_RUN)
            print(f"experiment {design}: {rate:.0f} samples a second, freeze {freeze:.0f} ms")


if __name__ == "__main__":
    main()
