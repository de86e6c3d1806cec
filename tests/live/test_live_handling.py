"""The figures under a mouse, a finger and a keyboard, and where they cannot run."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from live_pages import STATES, centre, drag, numbers, output, press, shown, words
from playwright.sync_api import expect

from circwass import lessons

pytestmark = pytest.mark.site
PHONE = {"viewport": {"width": 390, "height": 900}, "has_touch": True, "is_mobile": True}
COUNT_TIMERS = """<script>
    const later = setTimeout; window.timers = 0;
    window.setTimeout = (...all) => (timers++, later(...all));
</script>"""


def value(handle):
    return handle.get_attribute("aria-valuetext")


def swipe(page, start, end):
    touch = page.context.new_cdp_session(page)
    for k, (x, y) in enumerate(np.linspace(start, end, 4)):
        event = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        touch.send("Input.dispatchTouchEvent", event)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.mark.parametrize("name", STATES)
@pytest.mark.parametrize(("move", "device"), [(drag, {}), (swipe, PHONE)], ids=["mouse", "touch"])
def test_handles_move_and_nothing_else_does(visit, name, move, device):
    page = visit(output(name) + '<div style="height: 2000px"></div>', **device)
    handles, box = page.get_by_role("slider"), page.locator("figure").bounding_box()
    for handle in handles.first, handles.last:
        before = value(handle)
        if name == "experiment":
            share = int(handle.input_value()) / int(handle.get_attribute("max"))
            start = centre(handle) + np.array(
                [(share - 0.5) * (handle.bounding_box()["width"] - 16), 0]
            )
            end = start + np.array([70, 0])
        else:
            start = centre(handle.locator(".knob"))
            middle = centre(handle.locator("xpath=ancestor::*[name()='svg']"))
            end = start + np.sign(middle - start) * [90, 20]
        move(page, start, end)
        expect(handle).not_to_have_attribute("aria-valuetext", before)
        assert page.locator("figure").bounding_box() == box
        press(page, "Reset")
        assert value(handle) == before
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_any_point_can_be_taken_added_or_removed(visit):
    page = visit(output("drag", data={"three": np.radians([0, 10, 90])}))
    handle, middle = page.get_by_role("slider"), centre(page.locator(".bare"))
    north = centre(page.locator(".datum").nth(1))
    radius = np.hypot(*(north - middle))
    drag(page, north, middle - [radius, 0])
    assert value(handle) == "270°"
    handle.press("PageUp")
    assert value(handle) == "10°"
    handle.press("Delete")
    assert numbers(page, "n = #") == 2
    page.mouse.click(*middle + np.array([0, radius]))
    assert numbers(page, "n = #") == 3
    assert value(handle) in ("179°", "180°", "181°")  # a click is on a whole pixel


def test_figures_on_one_page_answer_the_keyboard_separately(visit):
    page = visit("".join(map(output, [*STATES, "drag"])))
    handles, reached = page.get_by_role("slider"), 0
    for _ in range(page.locator(".stage :is(button, select):visible").count() + handles.count()):
        page.keyboard.press("Tab")
        if (handle := handles.and_(page.locator(":focus"))).count():
            before = value(handle)
            assert before and handle.get_attribute("aria-label")
            assert reached == 0 or value(handles.first) == "149°"
            page.keyboard.press("ArrowRight")
            assert value(handle) != before
            reached += 1
    assert reached == handles.count() == 20


def test_colours_follow_the_theme(visit):
    def brightness(selector, name):
        colour = page.locator(selector).first.evaluate(f"e => getComputedStyle(e).{name}")
        return np.mean([int(part) for part in colour.strip("rgb()").split(",")])

    page = visit(output("drag"))
    for theme, is_dark in ("light", False), ("dark", True):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        paper = brightness("button", "backgroundColor")
        assert (paper < 50) == is_dark
        for method in "mle", "w1", "w2":
            assert abs(brightness(f".{method} .line", "stroke") - paper) > 120


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_reduced_motion(visit, motion):
    is_moving = motion != "reduce"
    page = visit(output("drag"), reduced_motion=motion)
    animation = page.locator(".halo").evaluate("e => getComputedStyle(e).animationName")
    assert (animation != "none") == is_moving
    watch = """<script>window.draws = 0; new MutationObserver(() => draws++).observe(
        document.querySelector('[aria-label="The estimates"]'), {childList: true})</script>"""
    page = visit(output("experiment") + watch, reduced_motion=motion)
    page.get_by_role("button", name="Draw more").wait_for()
    assert "400 samples" in words(page)
    assert (page.evaluate("draws") > 2) == is_moving


def test_the_experiment_stops_when_it_is_paused_or_removed(visit):
    def is_idle():
        page.wait_for_timeout(150)
        timers = page.evaluate("timers")
        page.wait_for_timeout(300)
        return page.evaluate("timers") == timers

    page = visit(COUNT_TIMERS + output("experiment", n=1000))
    press(page, "Pause")
    assert is_idle()
    timers = page.evaluate("timers")
    press(page, "Draw more")
    page.wait_for_function(f"timers > {timers + 2}")
    page.evaluate("document.querySelector('figure').remove()")  # as when its cell is run again
    assert is_idle()


def test_the_still_stands_in(visit):
    markup = output("sand", "Ten **grains**.")
    printed, without_scripts = visit(markup), visit(markup, java_script_enabled=False)
    assert not printed.locator("img").is_visible()
    printed.emulate_media(media="print")
    for page in printed, without_scripts:
        assert page.get_by_alt_text("Ten grains.").is_visible()
        assert page.locator("figure").inner_text().strip() == "Ten grains."


def test_a_state_that_cannot_be_drawn_leaves_the_still_and_a_reason(visit):
    cases = [
        ("sand", {"have": [1, 2], "want": [2, 2]}, "same total"),
        ("sand", {"have": [1, 2], "want": [1, 1, 1]}, "same 2 to 10 sites"),
        ("sand", {"have": [1.5, 1.5], "want": [1, 2]}, "whole numbers"),
        ("drag", {"data": {"none": []}}, "no angles"),
        ("shift", {"angles": ["north"], "mu": 0, "kappa": 1}, "list of numbers"),
        ("hand", {"angles": [1, 1]}, "between 0.5 and 20"),
        ("experiment", {"n": 1001}, "n must be from 10 to 1000"),
        ("experiment", {"kapa": 2}, "no setting called kapa"),
    ]
    page = visit("".join(output(name, **state) for name, state, _ in cases))
    for figure, (_, _, reason) in zip(page.locator("figure").all(), cases, strict=True):
        assert reason in figure.get_by_role("alert").inner_text()
        assert figure.locator("img").is_visible()


def test_the_slider_over_stored_pictures_says_its_value(visit):
    markup = shown(lessons.slider, lambda _: plt.figure(figsize=(1, 1)), [0.5, 2000], "x", "A.")
    handle = visit(markup).get_by_role("slider")
    assert value(handle) == "0.5"
    handle.press("ArrowRight")
    assert value(handle) == "2,000"
