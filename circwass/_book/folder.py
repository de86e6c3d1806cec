"""The book's folder: putting the sources there, and writing into it without losing an edit."""

import contextlib
import itertools
import json
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from circwass._system.sources import (
    OWN_WORK,
    SOURCE_NAMES,
    WORKBOOK,
    book_sources,
    checksum,
    digest,
    is_book,
    write_atomically,
)

EXTENSION = "circwass.sphinxext"


def tell(line: str) -> None:
    print(line + "\n", end="", file=sys.stderr, flush=True)  # one write, as workers share stderr


def prepare(folder: Path | None, command: str = "book") -> Path:
    """Return a folder that holds a book, copying the sources into it if it is new or empty."""
    if folder is None and not is_book(Path.cwd()):
        raise ValueError(
            f"this folder holds no book: name a new one, as in: circwass {command} my-book"
        )
    folder = (folder or Path.cwd()).resolve()
    if is_book(folder):
        return folder
    if folder.exists() and any(folder.iterdir()):
        raise ValueError(f"{folder} is neither empty nor a book: name a new folder")
    folder.mkdir(parents=True, exist_ok=True)
    generated = shutil.ignore_patterns("chapters", "__pycache__", "*.ipynb", "ruff.toml", ".*")
    for source in (book_sources() / name for name in SOURCE_NAMES):
        if source.is_dir():
            shutil.copytree(
                source, folder / source.name, ignore=generated, copy_function=shutil.copyfile
            )
        else:
            shutil.copyfile(source, folder / source.name)
    return folder


def names_the_extension(book: Path) -> bool:
    """Return False for a folder that was made before there was an extension to name."""
    return EXTENSION in (book / "_config.yml").read_text(encoding="utf-8")


@contextlib.contextmanager
def exclusive(book: Path) -> Iterator[None]:
    (book / "_build").mkdir(exist_ok=True)
    lock = FileLock(book / "_build" / ".lock")
    try:
        held = lock.acquire(timeout=0)
    except Timeout:
        tell("waiting for another build of this book to finish")
        held = lock.acquire()
    with held:
        yield


def write_generated(book: Path, place: str, notebooks: dict[str, Any]) -> None:
    """Make these the generated notebooks in `place`, touching only those that have changed."""
    texts = {f"{name}.ipynb": json.dumps(nb, indent=1) + "\n" for name, nb in notebooks.items()}
    for path in (book / place).glob("*.ipynb"):
        is_wanted = path.name in texts
        if is_wanted and _recorded(path) == digest(texts[path.name]):
            del texts[path.name]
        elif is_as_generated(path):
            path.unlink()
        elif is_wanted:
            _rescue(book, path)
    for name, text in texts.items():
        write_atomically(_record_of(book / place / name), digest(text))
        write_atomically(book / place / name, text)


def rescue_own_work(book: Path) -> None:
    """Move whatever a person made out of the folders that are a build's, and may be deleted."""
    places = "_build/results", "_build/notebooks/[!.]*", "_build/student/[!.]*"
    for pattern in (*places, "book/chapters/*.ipynb"):
        for path in list(book.glob(pattern)):
            if not is_as_generated(path):
                _rescue(book, path)


def is_as_generated(path: Path) -> bool:
    return path.is_file() and _recorded(path) == checksum(path)


def _record_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.sha256")


def _recorded(path: Path) -> str | None:
    return _record_of(path).read_text(encoding="utf-8") if _record_of(path).exists() else None


def _rescue(book: Path, path: Path) -> None:
    home = book / OWN_WORK / Path(*path.relative_to(book).parts[1:])
    spares = (home.with_stem(f"{home.stem}-{k}") for k in itertools.count(2))
    home = next(name for name in itertools.chain([home], spares) if not name.exists())
    home.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(path, home)
    tell(f"{path.relative_to(book)} holds work of yours, so it is now {home.relative_to(book)}")


# Where readers get the code: the repository whose workflow builds the site, or else a clone.


def repository_url() -> str | None:
    """Return the address that GitHub Actions gives to a workflow."""
    name = os.environ.get("GITHUB_REPOSITORY")
    return f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}" if name else None


def source_url(path: str) -> str | None:
    url = repository_url()
    return url and f"{url}/blob/{os.environ.get('GITHUB_REF_NAME', 'HEAD')}/{path}"


def page_url(page: str, base: str) -> str | None:
    """Return a page's address under the book's `baseurl`, or else where GitHub Pages puts it."""
    owner, _, name = os.environ.get("GITHUB_REPOSITORY", "").partition("/")
    if name and not base:
        host = f"{owner.lower()}.github.io"
        base = f"https://{host}/{'' if name.lower() == host else name}"
    return f"{base.rstrip('/')}/{page}.html" if base else None


def binder_url(notebook: str) -> str | None:
    name, path = os.environ.get("GITHUB_REPOSITORY"), f"lab/tree/{WORKBOOK}/{notebook}.ipynb"
    return name and f"https://mybinder.org/v2/gh/{name}/HEAD?urlpath={path}"


def install_commands() -> str:
    """Return the shell commands that install circwass for the book."""
    if url := repository_url():
        return f'python -m pip install "circwass[book] @ git+{url}"'
    return '# in your clone of circwass\npython -m pip install ".[book]"'
