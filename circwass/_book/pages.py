"""A Sphinx extension for what surrounds a page's text: downloads, installing, links to sources."""

import html
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from circwass._book.repository import install_commands, source_url


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("install-circwass", _Install)
    app.connect("html-page-context", _offer_downloads, priority=900)
    app.connect("build-finished", _remove_unused_images)
    return {"parallel_read_safe": True}


class _Install(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        return [nodes.literal_block(install_commands(), install_commands(), language="bash")]


def _offer_downloads(app: Sphinx, page: str, _: str, context: dict[str, Any], __: Any) -> None:
    """Link a chapter's notebooks from the theme's download menu and from the foot of the page."""
    folder, _, name = page.rpartition("/")
    if folder != "book/chapters":
        return
    files = {"Notebook": f"_sources/{page}.ipynb", "Student copy": f"_sources/student/{name}.ipynb"}
    urls = {text: context["pathto"](file, 1) for text, file in files.items()}
    for menu in context.get("header_buttons", []):
        if menu.get("label") == "download-buttons":
            notebook, *others = menu["buttons"]
            menu["buttons"] = [notebook | {"text": t, "url": u} for t, u in urls.items()] + others
    links = [f'<a href="{url}" download>{text}</a>' for text, url in urls.items()]
    if source := source_url(f"notebooks/{name}.py"):
        links.append(f'<a href="{html.escape(source)}">Source</a>')
    context["body"] += f'<p class="downloads">Run this chapter: {" · ".join(links)}</p>'


def _remove_unused_images(app: Sphinx, error: Exception | None) -> None:
    """A figure's file is named after its content, so each edit would leave one behind."""
    used = {name for _, name in app.env.images.values()}
    for image in Path(app.outdir, "_images").glob("*"):
        if image.name not in used:
            image.unlink()
