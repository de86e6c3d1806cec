"""What the book changes in Jupyter Book's settings, and what it tidies after a render."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx_external_toc.parsing import parse_toc_yaml

from circwass._book.folder import binder_url, install_commands, repository_url, source_url
from circwass._book.inputs import installed_packages
from circwass._book.workbook import START
from circwass._system.sources import checksum, digest


def setup(app: Sphinx) -> None:
    # When a setting changes, Sphinx reads or writes every page again. These two hold checksums of
    # what else reaches every page, which Sphinx itself would miss.
    book = Path(app.srcdir)
    files = [book / "_toc.yml", *sorted(Path(__file__).parent.glob("*.py"))]
    setting = [*map(checksum, files), *installed_packages(), source_url("")]
    app.add_config_value("circwass_setting", digest(repr(setting)), "env")
    styles = [checksum(path) for path in sorted(book.glob("book/_static/**/*")) if path.is_file()]
    app.add_config_value("circwass_styles", digest(repr(styles)), "html")

    app.add_directive("install-circwass", _Install)
    app.connect("config-inited", _configure, priority=100)
    app.connect("html-page-context", _drop_unused_thebe)
    app.connect("env-get-outdated", _remove_dropped_pages)
    app.connect("build-finished", _remove_unused_images)


class _Install(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        block = nodes.literal_block(install_commands(), install_commands(), language="bash")
        if not (url := binder_url(START)):
            return [block]
        link = nodes.reference(text="open the workbook on Binder", refuri=url)
        return [block, nodes.paragraph("", "To install nothing, ", link, nodes.Text("."))]


def _configure(app: Sphinx, config: Any) -> None:
    # Without a mode, the theme logs an error on a reader's first visit.
    config.html_context.setdefault("default_mode", "auto")
    if config.external_toc_exclude_missing:
        # That option reads the folder's name as a pattern, and searches all of a venv inside it.
        toc = parse_toc_yaml(Path(app.srcdir, config.external_toc_path))
        config.include_patterns = [
            name + end for name in (*toc, *toc.globs()) for end in ("", ".*")
        ]
        config.external_toc_exclude_missing = False
    if url := repository_url():
        config.html_theme_options.update(
            repository_url=url, repository_provider="github", use_repository_button=True
        )


def _drop_unused_thebe(app: Sphinx, *event: Any) -> None:
    """Jupyter Book always loads Thebe, which declares its constants twice on every page."""
    scripts = event[2]["script_files"]
    if not app.config.html_theme_options.get("launch_buttons", {}).get("thebe"):
        scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes}"]


def _remove_dropped_pages(app: Sphinx, *event: Any) -> list[str]:
    for page in event[-1]:
        Path(app.outdir, f"{page}.html").unlink(missing_ok=True)
    return []


def _remove_unused_images(app: Sphinx, error: Exception | None) -> None:
    """A figure's file is named after its content, so each edit would leave one behind."""
    used = {name for _, name in app.env.images.values()}
    for image in Path(app.outdir, "_images").glob("*"):
        if image.name not in used:
            image.unlink()
