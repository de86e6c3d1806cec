"""`circwass lab`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from circwass._book.folder import prepare
from circwass._cli.terminal import say
from circwass._system.workers import require


def add_command(commands: Any) -> None:
    lab = commands.add_parser("lab", help="open the workbook in JupyterLab", allow_abbrev=False)
    lab.set_defaults(command=_lab)
    add = lab.add_argument
    add("dir", type=Path, nargs="?", help="a book, or a new folder for one (default: here)")
    add("--scripts", action="store_true", help="open the chapters' scripts instead, to edit them")
    add("--prepare", action="store_true", help="only make the workbook, and start no server")
    add("--port", type=int, default=8888, help="the first port to try (default: 8888)")
    add("--no-browser", action="store_true", help="only print the address")


def _lab(options: argparse.Namespace) -> int:
    for module in ("jupyterlab", "jupyter_book", "jupytext", "papermill"):
        require(module, "book")
    from circwass._book.lab import open_lab, prepare_workbook

    folder = prepare(options.dir, "lab")
    first = "notebooks" if options.scripts else prepare_workbook(folder)
    if options.prepare:
        say(f"start at {folder / first}", sys.stdout)
    else:
        open_lab(folder, first, options.port, not options.no_browser)
    return 0
