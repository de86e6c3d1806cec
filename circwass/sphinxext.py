"""The Sphinx extension that `_config.yml` names, so that `jupyter-book build` makes the whole book.

Before Sphinx reads anything, it runs the chapters that need it and writes their pages. When Sphinx
has finished, it writes the notebooks that readers download.
"""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from circwass._book import downloads, pages, references
from circwass._book.folder import exclusive
from circwass._book.plan import Request, update_pages
from circwass._system.workers import exit_with_parent

__all__ = ["setup"]


def setup(app: Sphinx) -> dict[str, bool]:
    # `circwass book` runs the chapters itself, with its options, and gives its process id here.
    app.add_config_value("circwass_builder", 0, "")
    app.connect("builder-inited", _run_chapters)
    for part in (pages, references, downloads):
        part.setup(app)
    return {"parallel_read_safe": True}


def _run_chapters(app: Sphinx) -> None:
    if app.config.circwass_builder:
        exit_with_parent(app.config.circwass_builder)
        return
    try:
        with exclusive(Path(app.srcdir)):
            update_pages(Path(app.srcdir), Request())
    except ValueError as error:
        raise SphinxError(error) from None
