"""Files: the package's own, the book's, and how to checksum one or write it whole or not at all."""

import hashlib
import json
import os
import uuid
from functools import cache
from pathlib import Path

SOURCE_NAMES = ("_config.yml", "_toc.yml", "book", "notebooks")
PACKAGE = Path(__file__).parents[1]
WORKBOOK = "workbook"  # in a book's folder: the student's notebooks
OWN_WORK = "my-work"  # in a book's folder: the reader's tables, and files rescued from a build
# This lets a chapter that the builder runs write to the book's own tables, which a reader's
# notebook may not. It holds the JSON of what --set changed.
BUILD_VARIABLE = "CIRCWASS_BUILD"


def is_book(folder: Path) -> bool:
    return all((folder / name).exists() for name in SOURCE_NAMES)


def book_sources() -> Path:
    """Return the copy inside an installed wheel, or else the checkout."""
    return PACKAGE / "_book_sources" if is_book(PACKAGE / "_book_sources") else PACKAGE.parent


@cache
def fingerprint() -> str:
    """Identify the module's code, alike in a checkout and a wheel, on any operating system."""
    files = [path for pattern in ("*.py", "*.mplstyle") for path in PACKAGE.rglob(pattern)]
    names = sorted(path.relative_to(PACKAGE).as_posix() for path in files)
    computing = (name for name in names if not name.startswith(("_book/", "_book_sources/")))
    return digest(json.dumps({name: (PACKAGE / name).read_text("utf-8") for name in computing}))


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_atomically(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("w", encoding="utf-8", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
