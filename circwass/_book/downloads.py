"""The notebooks that readers download: writing them, and linking them from their pages."""

import html
import json
import shutil
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from circwass._book import editions
from circwass._book.chapter import Chapter, chapter_names
from circwass._book.folder import binder_url, page_url, source_url, write_generated
from circwass._book.markdown import PlainMarkdown
from circwass._book.references import record_of
from circwass._book.workbook import file_name

# Each edition's folder in _build and on the site, where the first replaces the page's own source.
_EDITIONS = {
    "Notebook": ("notebooks", "_sources/book/chapters"),
    "Student copy": ("student", "_sources/student"),
}


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _link, priority=900)
    app.connect("build-finished", _write)


def _link(app: Sphinx, page: str, _: str, context: dict[str, Any], __: Any) -> None:
    """Link a chapter's notebooks from the theme's download menu and from the foot of the page."""
    folder, _, name = page.rpartition("/")
    if folder != "book/chapters":
        return
    urls = {t: context["pathto"](f"{at}/{name}.ipynb", 1) for t, (_, at) in _EDITIONS.items()}
    for menu in context.get("header_buttons", []):
        if menu.get("label") == "download-buttons":
            notebook, *others = menu["buttons"]
            menu["buttons"] = [notebook | {"text": t, "url": u} for t, u in urls.items()] + others
    links = [f'<a href="{url}" download>{text}</a>' for text, url in urls.items()]
    online = {
        "On Binder": binder_url(file_name(Path(app.srcdir), name)),
        "Source": source_url(f"notebooks/{name}.py"),
    }
    links += [f'<a href="{html.escape(url)}">{text}</a>' for text, url in online.items() if url]
    context["body"] += f'<p class="downloads">Run this chapter: {" · ".join(links)}</p>'


def _write(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name not in ("html", "dirhtml"):
        return
    book = Path(app.srcdir)
    chapters = [c for name in chapter_names(book) if (c := Chapter(book, name)).last_run]
    quoted = {chapter.name: chapter.quoted() for chapter in chapters}
    notebooks: dict[str, dict[str, Any]] = {place: {} for place, _ in _EDITIONS.values()}
    for chapter in chapters:
        page = json.loads(record_of(app, f"book/chapters/{chapter.name}").read_text("utf-8"))
        values, executed = quoted | {"": quoted[chapter.name]}, chapter.executed(for_download=True)
        plain = PlainMarkdown(page["references"], page["numbers"], values)
        url = page_url(f"book/chapters/{chapter.name}", app.config.html_baseurl)
        for place, edition in notebooks.items():
            edition[chapter.name] = editions.download(
                executed, plain, page["works"], url, student=place == "student"
            )
    for place, served in _EDITIONS.values():
        write_generated(book, f"_build/{place}", notebooks[place])
        shutil.rmtree(app.outdir / served, ignore_errors=True)
        (app.outdir / served).mkdir(parents=True)
        for name in notebooks[place]:
            shutil.copy2(book / "_build" / place / f"{name}.ipynb", app.outdir / served)
