"""The command line."""

import argparse
import ast
import io
import json
import sys
from pathlib import Path
from typing import Any, TextIO

from . import __version__
from ._angles import PERIODS, period_of
from ._book.folder import prepare
from ._parallel import require
from ._reading.angles import read
from ._report import MODELS, Report, collecting_warnings
from ._solvers.criteria import criterion_for


def _unit(text: str) -> str | float:
    name = text.lower()
    if name and (matches := [unit for unit in PERIODS if unit.startswith(name)]):
        return matches[0]
    try:
        return period_of(float(text))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"use degrees, hours, radians or a positive period, not {text!r}"
        ) from None


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, got {text!r}")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="circwass", description="Wasserstein estimators on the circle."
    )
    parser.add_argument("--version", action="version", version=f"circwass {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    fit = commands.add_parser("fit", help="fit the angles in a file", allow_abbrev=False)
    fit.set_defaults(command=_fit)
    add = fit.add_argument
    add("file", type=Path, help="CSV, TSV, plain text or xlsx, up to 1 GB (xlsx: unpacked)")
    add("--column", help="the column of angles, by name or by number from 1")
    add("--weights", help="a column of counts or weights")
    add("--unit", type=_unit, help="degrees, hours, radians, or a period such as 180")
    add(
        "--missing",
        action="append",
        default=[],
        metavar="CODE",
        help="a code for no value; repeatable",
    )
    add("--sheet", help="the sheet of an xlsx file")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--wrap", action="store_true", help="accept angles beyond one turn")
    add("--model", action="append", choices=list(MODELS), help="repeatable; default: all three")
    add(
        "--method",
        action="append",
        type=str.lower,
        help="mle, w1, w2, w1.5, beta, gamma; repeatable",
    )
    add("--intervals", action="store_true", help="add 95%% bootstrap intervals")
    add("--seed", type=int, default=0, help="the seed of the bootstrap (default: 0)")
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--plot", type=Path, metavar="PNG", help="draw the data and the fits")

    book = commands.add_parser("book", help="build the book", allow_abbrev=False)
    book.set_defaults(command=_book)
    add = book.add_argument
    add("dir", type=Path, nargs="?", help="a book, or a new folder for one (default: here)")
    add(
        "--profile",
        choices=["stored", "quick", "paper"],
        default="stored",
        help="what to recompute",
    )
    add(
        "--only",
        action="append",
        default=[],
        metavar="CHAPTER",
        help="rerun this chapter; repeatable",
    )
    add(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="a parameter of that chapter",
    )
    add("--jobs", type=int, default=-1, metavar="N", help="workers (default: every core)")
    add("--scheduler", metavar="ADDRESS", help="compute on this Dask scheduler")
    return parser


def _say(text: str, stream: TextIO) -> None:
    """Print text that may come from a file, with its control characters made harmless."""
    print("".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text), file=stream)


def _fit(options: argparse.Namespace) -> int:
    methods = list(dict.fromkeys(options.method or ["mle", "w1", "w2"]))
    for method in methods:
        criterion_for(method)
    if options.plot and options.plot.resolve() == options.file.resolve():
        raise ValueError("--plot would overwrite the data file")
    messages: list[str] = []
    with collecting_warnings(messages):
        try:
            reading = read(
                options.file, options.column, options.weights, options.unit, options.missing,
                options.sheet, options.decimal, options.wrap,
            )  # fmt: skip
        except ValueError as error:
            raise ValueError(f"{options.file}: {error}") from None
        models = list(dict.fromkeys(options.model or MODELS))
        report = Report(reading, models, methods, options.intervals, options.seed)
    if not report.rows:
        raise ValueError(f"no fit has an answer: {report.failures[0]['error']}")
    _say(
        json.dumps(report.as_dict() | {"warnings": messages}) if options.json else report.as_text(),
        sys.stdout,
    )
    if options.plot:
        with collecting_warnings(messages):
            report.draw(options.plot)
    for message in messages:
        _say(f"warning: {message}", sys.stderr)
    return 0


def _book(options: argparse.Namespace) -> int:
    for module in ("jupyter_book", "jupytext", "papermill"):
        require(module, "book")
    if options.scheduler:
        require("distributed", "cluster")
        if options.profile == "stored":
            raise ValueError("--scheduler has nothing to compute: add --profile quick or paper")
    if options.jobs == 0:
        raise ValueError("--jobs must not be 0")
    from ._book.build import build

    run = {"profile": options.profile, "jobs": options.jobs, "scheduler": options.scheduler}
    only = [Path(name).stem for name in options.only]
    _say(f"the book is at {build(prepare(options.dir), only, run, dict(options.set))}", sys.stdout)
    return 0


def main(arguments: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        return int(options.command(options))
    except (ValueError, OSError, ModuleNotFoundError) as error:
        _say(f"circwass: error: {error}", sys.stderr)
        return 1
    except KeyboardInterrupt:
        _say("circwass: interrupted", sys.stderr)
        return 130
