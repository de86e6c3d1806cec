"""Three editions of one executed chapter: the web page, the download and the student copy.

Cells tagged "exercise" and "solution" are plain text and code in the source.
"""

import ast
import copy
import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell


def _tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", []))


def _edition(chapter: NotebookNode, cells: list[NotebookNode]) -> NotebookNode:
    for k, cell in enumerate(cells):
        cell["id"] = f"cell-{k}"
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": chapter.metadata.get("language_info", {})}
    return from_dict({"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells})


def web_page(chapter: NotebookNode, name: str) -> NotebookNode:
    """Fold the solutions, attach captions to their figures and link the downloads."""
    cells, count, in_solution = [], 0, False
    total = sum("exercise" in _tags(cell) for cell in chapter.cells)
    for cell in [*copy.deepcopy(chapter.cells), new_markdown_cell()]:
        if ("solution" in _tags(cell)) != in_solution:
            in_solution = not in_solution
            opening = f"```{{solution-start}} {name}-{count}\n:class: dropdown\n```"
            cells.append(new_markdown_cell(opening if in_solution else "```{solution-end}\n```"))
        if "exercise" in _tags(cell):
            count += 1
            options = f":label: {name}-{count}\n:nonumber:"
            cell.source = f"````{{exercise}} {count} of {total}\n{options}\n\n{cell.source}\n````"
        if "injected-parameters" in _tags(cell):
            cell.metadata.tags.append("remove-cell")
        if cell.cell_type == "code":
            _tidy_outputs(cell)
        cells.append(cell)
    title, _, rest = cells[0].source.partition("\n")
    links = (
        f"{{download}}`Notebook <../../_build/notebooks/{name}.ipynb>` · "
        f"{{download}}`Student copy <../../_build/student/{name}.ipynb>`"
    )
    cells[0].source = f"{title}\n\n{links}\n{rest}"
    return _edition(chapter, cells)


def _tidy_outputs(cell: NotebookNode) -> None:
    kept = []
    for output in cell.outputs:
        if output.get("metadata", {}).get("caption"):
            caption = output.data["text/markdown"]
            alt = re.sub(r"[*$\\]", "", caption)
            cell.metadata["mystnb"] = {"figure": {"caption": caption}, "image": {"alt": alt}}
        elif output.get("name") != "stderr":
            kept.append(output)
    cell.outputs = kept


def download(chapter: NotebookNode, bibliography: Path, student: bool) -> NotebookNode:
    """Turn MyST into the Markdown that Jupyter shows, and clear the outputs."""
    quoted = {
        output.metadata.scrapbook.name: ast.literal_eval(next(iter(output.data.values())))
        for cell in chapter.cells
        for output in cell.get("outputs", [])
        if "scrapbook" in output.get("metadata", {})
    }
    citations = _citations(bibliography)
    cells, count = [], 0
    for cell in copy.deepcopy(chapter.cells):
        tags = _tags(cell)
        if {"injected-parameters", "remove-cell"} & set(tags) or (student and "solution" in tags):
            continue
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            cell.source = _plain_markdown(cell.source, quoted, citations)
        cells.append(cell)
        if "exercise" in tags:
            count += 1
            cell.source = f"**Exercise {count}.** {cell.source}"
            if student:
                cells.append(new_code_cell())
    return _edition(chapter, cells)


def _citations(bibliography: Path) -> dict[str, str]:
    from pybtex.database import parse_string

    def short(entry: Any) -> str:
        names = [" ".join(p.prelast_names + p.last_names) for p in entry.persons["author"]]
        authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        return f"{authors} ({entry.fields['year']})"

    entries = parse_string(bibliography.read_text(encoding="utf-8"), "bibtex").entries
    return {key: short(entry) for key, entry in entries.items()}


def _plain_markdown(text: str, quoted: dict[str, str], citations: dict[str, str]) -> str:
    def block(found: re.Match[str]) -> str:
        title = found[1].removeprefix("prf:").capitalize() + (f" ({found[2]})" if found[2] else "")
        return f"**{title}.** {found[3]}"

    text = re.sub(r"\{glue:text\}`(\w+)`", lambda found: quoted.get(found[1], found[0]), text)
    text = re.sub(r"\{cite:t\}`(\w+)`", lambda found: citations.get(found[1], found[0]), text)
    text = re.sub(r"\{doc\}`([^`<]+?)\s*<[^`]+>`", r"*\1*", text)
    return re.sub(
        r"```\{([\w:]+)\} ?([^\n]*)\n(?::\w+:[^\n]*\n)*\s*(.*?)\n```", block, text, flags=re.S
    )
