"""The account of a file: the role of each line, and each thing that the reader inferred."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from circwass._data.angles import Array

# A row is the number of the line on which it starts, and its cells.
Row = tuple[int, list[str]]

# Each role that a line can have, in the order of the report, with what is said of those left out.
ROLES = {
    "skipped": "skipped as asked",
    "preamble": "above the table skipped",
    "header": None,
    "units": None,
    "data": None,
    "missing": "with a missing value dropped",
    "error": "with a spreadsheet error dropped",
    "unselected": "not selected by --where",
    "comment": "of comment skipped",
    "summary": "of summary inside the table skipped",
    "footer": "of footer skipped",
    "empty": "left empty",
}
_RUNS_SHOWN = 5
_CHARACTERS_SHOWN = 40


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def excerpt(text: str) -> str:
    """Quote text from the file, shortened to fit in a message."""
    text = " ".join(text.split())
    return f'"{text[:_CHARACTERS_SHOWN]}{"..." * (len(text) > _CHARACTERS_SHOWN)}"'


def quoted(row: Row) -> str:
    return f"line {row[0]}, {excerpt(', '.join(row[1]))}"


class Place(NamedTuple):
    """A cell, with its line."""

    line: int
    text: str

    def __str__(self) -> str:
        return f"line {self.line}: {excerpt(self.text)}"


@dataclass
class Lines:
    """The lines of one role: their number, the first runs of them, and the first one's text."""

    count: int = 0
    runs: list[list[int]] = field(default_factory=list)
    text: str = ""

    def __str__(self) -> str:
        runs = [str(first) if first == last else f"{first}-{last}" for first, last in self.runs]
        more = self.count - sum(last - first + 1 for first, last in self.runs)
        return f"line{'s' * (self.count > 1)} {', '.join(runs)}" + f" and {more} more" * (more > 0)


class Account:
    """Its size does not grow with the file's."""

    def __init__(self) -> None:
        self.lines = {role: Lines() for role in ROLES}
        self.notes: list[str] = []
        self.between_cells = ", "

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add(self, role: str, line: int, cells: Sequence[str] = (), count: int = 1) -> None:
        """Give a role to `count` lines, from `line` on."""
        lines = self.lines[role]
        if not lines.count or line < lines.runs[0][0]:
            lines.text = self.between_cells.join(cell for cell in cells if cell.strip())
        lines.count += count
        if lines.runs and lines.runs[-1][1] == line - 1:
            lines.runs[-1][1] += count
        elif len(lines.runs) < _RUNS_SHOWN or line < lines.runs[-1][0]:
            lines.runs = sorted([*lines.runs, [line, line + count - 1]])[:_RUNS_SHOWN]

    def add_all(self, role: str, lines: Array) -> None:
        """Give a role to all these lines, which are in order."""
        for run in np.split(lines, np.flatnonzero(np.diff(lines) > 1)[:_RUNS_SHOWN] + 1):
            if run.size:
                self.add(role, int(run[0]), count=run.size)

    @property
    def used(self) -> dict[str, Lines]:
        return {role: lines for role, lines in self.lines.items() if lines.count}

    def left_out(self) -> list[str]:
        """Return a sentence for each role whose lines are not in the sample."""
        used = self.used.items()
        return [f"{plural(v.count, 'row')} {ROLES[role]} ({v})" for role, v in used if ROLES[role]]

    def as_dict(self) -> dict[str, Any]:
        return {role: {"count": v.count, "first": v.runs} for role, v in self.used.items()}
