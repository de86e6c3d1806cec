"""A chapter's parameters: those that papermill finds in it, and the values that --set gives."""

import ast
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import papermill
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

Parameters = dict[str, Any]
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def declared(cells: Iterable[NotebookNode]) -> Parameters:
    """Return each name that the cells assign, with its value if that is a literal, else None."""
    lines = []
    for statement in ast.parse("\n".join(cell.source for cell in cells)).body:
        match statement:
            case ast.Assign([name], value) | ast.AnnAssign(name, _, ast.expr() as value):
                # papermill reads only plain lines, with no comment and no second "=".
                text = ast.unparse(value).replace("=", r"\x3d").replace("#", r"\x23")
                lines.append(f"{ast.unparse(name)} = {text}")
    cell = new_code_cell("\n".join(lines), metadata={"tags": ["parameters"]})
    found = papermill.inspect_notebook(new_notebook(cells=[cell], metadata={"kernelspec": KERNEL}))
    return {name: _literal(found[name]["default"], otherwise=None) for name in found}


def interpret(name: str, text: str, default: Any) -> Any:
    """Read a value as typed on the command line: a Python literal, or else text."""
    value = _literal(text, otherwise={"true": True, "false": False}.get(text.lower(), text))
    if (name == "file" or name.endswith("_file")) and value is not None:
        # The chapter runs in its own folder, which need not be where the user stands.
        return str(Path(value if isinstance(value, str) else text).expanduser().absolute())
    if isinstance(default, list) and not (value is None or isinstance(value, list)):
        return [_literal(item, otherwise=item.strip()) for item in text.split(",") if item]
    return value


def _literal(text: str, otherwise: Any) -> Any:
    try:
        return _with_lists(ast.literal_eval(text.strip()))
    except (ValueError, SyntaxError, TypeError):
        return otherwise


def _with_lists(value: Any) -> Any:
    """papermill would inject a tuple or a set as text."""
    return list(map(_with_lists, value)) if isinstance(value, list | tuple | set) else value
