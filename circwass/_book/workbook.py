"""The student's workbook: numbered student copies, their answers and a start page."""

import re
from pathlib import Path

import nbformat

from circwass._book.chapter import chapter_names, tags
from circwass._book.folder import is_as_generated, write_generated
from circwass._book.site import WHOLE_BUILD
from circwass._system.sources import WORKBOOK

START = "00_start"
_WELCOME = """\
# Your workbook

Open a chapter and choose **Run**, then **Run All Cells**. Then change a number in its first cell \
of code, and run it all again. Code that only draws is collapsed to one line, which a click opens.

Each chapter ends with exercises. Replace the `...` with your answer, and run the cell below it to \
check. Worked answers are in the folder `answers`.

These notebooks are yours, and nothing overwrites your changes. For a fresh copy of one, rename or \
delete it, and give the command that opened this page again."""


def is_out_of_date(book: Path) -> bool:
    """Say whether the student copies need a build, which they do only if their text may change."""
    built = book / "_build" / WHOLE_BUILD
    sources = [book / "_toc.yml", *book.glob("notebooks/*.py")]
    copies = [book / "_build" / "student" / f"{name}.ipynb" for name in chapter_names(book)]
    is_whole = all(path.exists() for path in (built, *copies))
    return not is_whole or any(path.stat().st_mtime > built.stat().st_mtime for path in sources)


def file_name(book: Path, chapter: str) -> str:
    return f"{chapter_names(book).index(chapter) + 1:02d}_{chapter}"


def update_workbook(book: Path) -> None:
    """Add what is missing and renew what is untouched. A notebook with work in it stays."""
    for edition, place in (("notebooks", f"{WORKBOOK}/answers"), ("student", WORKBOOK)):
        notebooks, links = {}, {}
        for name in chapter_names(book):
            notebook = nbformat.read(book / "_build" / edition / f"{name}.ipynb", 4)
            notebook.cells = [cell for cell in notebook.cells if "install" not in tags(cell)]
            # Its number may be that of an earlier order of the chapters.
            copies = sorted((book / place).glob(f"[0-9][0-9]_{name}.ipynb"))
            worked = [path.stem for path in copies if not is_as_generated(path)]
            if not worked:
                notebooks[file_name(book, name)] = notebook
            title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
            links[name] = f"[{title}]({(worked or [file_name(book, name)])[0]}.ipynb)"
        if place == WORKBOOK:
            page = nbformat.v4.new_markdown_cell(_start_page(book, links), id="start")
            notebooks[START] = nbformat.v4.new_notebook(cells=[page], metadata=notebook.metadata)
        write_generated(book, place, notebooks)


def _start_page(book: Path, links: dict[str, str]) -> str:
    """The tutorial is the table of minutes and chapters in "For teachers"."""
    teachers = book / "book" / "teachers.md"
    text = teachers.read_text(encoding="utf-8") if teachers.exists() else ""
    rows = re.findall(r"^\| (\d+) \| \{doc\}`[^`]*chapters/([\w-]+)", text, flags=re.M)
    plan = {name: int(minutes) for minutes, name in rows if name in links}
    steps = "\n".join(f"- {links[name]}, {minutes} minutes" for name, minutes in plan.items())
    tutorial = f"## The {sum(plan.values())}-minute tutorial\n\n{steps}\n\n" if plan else ""
    chapters = "\n".join(f"{k}. {link}" for k, link in enumerate(links.values(), 1))
    return f"{_WELCOME}\n\n{tutorial}## All the chapters\n\n{chapters}"
