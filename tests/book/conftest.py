import os
import shutil
import subprocess

import pytest
from filelock import FileLock
from playwright.sync_api import sync_playwright
from small_book import WORKFLOW, command, new_book

from circwass._book import site
from circwass._cli import main


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def common(tmp_path_factory):
    """A folder that all of pytest's workers share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session")
def built(common):
    """The small book as a workflow has built it in full, and what that printed."""
    folder, log = common / "a {book} [1]", common / "built.log"
    with FileLock(common / "built.lock"):
        if not log.exists():
            build = command(new_book(folder), "--profile", "paper")
            done = subprocess.run(build, capture_output=True, env=os.environ | WORKFLOW)
            assert done.returncode == 0, done.stderr
            log.write_bytes(done.stderr)
    return folder, log.read_bytes()


@pytest.fixture
def book(built, tmp_path, monkeypatch):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    return shutil.copytree(built[0], tmp_path / "copy")


@pytest.fixture
def rerun(book):
    """Build, and return the chapters that ran."""

    def runs():
        return {path.stem: path.stat().st_mtime_ns for path in book.glob("_build/executed/*")}

    def build(*options):
        before = runs()
        assert main(["book", str(book), *options]) == 0
        return sorted(name for name, time in runs().items() if time != before.get(name))

    return build


@pytest.fixture
def unrendered(monkeypatch):
    monkeypatch.setattr(site, "_render", lambda folder, strict: folder / "book/_static")
