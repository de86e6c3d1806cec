import pytest
from live_pages import launch, write_page
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def visit(browser, tmp_path):
    """Open markup from disk. No page may raise an error, or ask for anything but itself."""
    pages, faults = [], []

    def open_page(markup, **options):
        page = browser.new_page(**options)
        pages.append(page)
        page.set_default_timeout(120_000)
        address = write_page(tmp_path / f"{len(pages)}.html", markup)
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(address)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []
