"""The rows under the header: which are observations, and which comments, summaries or a footer."""

import itertools
import re
from collections.abc import Iterator

from circwass._data.angles import Array
from circwass._reading.account import Account, Row, excerpt, plural, quoted
from circwass._reading.cells import form_of, is_figure, is_value
from circwass._reading.options import SPACES
from circwass._reading.summaries import Footer, Labels
from circwass._reading.table import Table
from circwass._reading.words import has_keyword, is_comment, is_marked, may_be_no_data

_BATCH_ROWS = 200  # enough to spread the cost of a step, and few enough for rows of any width
_TAIL_ROWS = 100  # held back until the file ends, since they may be its footer


class Body:
    """Yields the observations in batches, and gives each other row its role in the account.

    `footer_rows` is how many rows the user leaves out at the end. Given that, no row is a summary.
    """

    def __init__(self, table: Table, angle: int, footer_rows: int | None, account: Account) -> None:
        self._table, self._footer_rows, self._account = table, footer_rows, account
        self._labels = Labels(table.examples, angle, table.width)
        self._rows_above = {tuple(cells) for _, cells in table.above}
        self._first_cells_above = {cells[0] for cells in self._rows_above}
        self._last_summary = -1
        self._hinted: Row | None = None
        self._footer: Footer | None = None

    def __iter__(self) -> Iterator[list[Row]]:
        held = max(_TAIL_ROWS, self._footer_rows or 0)
        tail: list[Row] = []
        while following := list(itertools.islice(self._table.body, _BATCH_ROWS)):
            tail += following
            batch = tail[:-held]
            del tail[:-held]
            yield batch if self._are_plain(batch) else list(filter(self._is_observation, batch))
        end = max(len(tail) - (self._footer_rows or 0), 0)
        if self._footer_rows is None:
            fields = self._table.width if self._table.separator == SPACES else None
            self._footer = Footer(tail, self._labels, fields)
            end = self._footer.start
        self._note_if_cut_off(tail[:end])
        yield list(filter(self._is_observation, tail[:end]))
        for line, cells in tail[end:]:
            self._account.add("footer", line, cells)

    def check_for_summaries(self, numbers: Array, lines: Array) -> None:
        """Once the angles are known, refuse an observation that may be their summary."""
        if self._footer:
            self._footer.check(self._hinted, numbers, lines)
        if self._hinted and self._hinted[0] in lines:
            self._account.note(f"{quoted(self._hinted)}, is taken for data")

    def _are_plain(self, batch: list[Row]) -> bool:
        """Tell at a glance that no row needs a closer look, which is several times slower."""
        rows = [cells for _, cells in batch]
        if set(map(len, rows)) != {self._table.width} or self._last_summary == batch[0][0] - 1:
            return False
        firsts = {cells[0] for cells in rows}
        if firsts & self._first_cells_above and self._rows_above & set(map(tuple, rows)):
            return False
        # Where first cells are empty, a label may stand anywhere before the angle.
        columns = {self._labels.column, *range(self._labels.angle if "" in firsts else 0)} - {0}
        return not may_be_no_data(firsts.union(cells[k] for k in columns for cells in rows))

    def _is_observation(self, row: Row) -> bool:
        line, cells = row
        if tuple(cells) in self._rows_above:
            role = "header"  # again, where files were joined
        elif self._is_comment(cells):
            role = "comment"
            if has_keyword(cells) and any(map(has_keyword, map(list, self._rows_above))):
                raise ValueError(f"line {line} names the columns anew: see --skip and --footer")
        elif self._is_summary(row):
            role, self._last_summary = "summary", line
        else:
            self._fit_width(line, cells)
            return True
        self._account.add(role, line, cells)
        return False

    def _is_summary(self, row: Row) -> bool:
        """Tell a group's summary inside the table. A doubtful label must follow a sure one."""
        line, cells = row
        if self._footer_rows is not None:
            return False
        summary = self._labels.summary(cells)
        if summary == "sure" or (summary and self._last_summary == line - 1):
            return any(map(is_figure, cells))
        if not self._hinted and may_be_no_data(cells) and self._labels.hint_at_summary(cells):
            self._hinted = row
        return False

    def _is_comment(self, cells: list[str]) -> bool:
        """A mark makes a comment, unless it begins a label in a row that fits the table."""
        if is_comment(cells):
            return True
        first, angle = cells[0].strip(), self._labels.angle_in(cells)
        if not is_marked(first):
            return False
        # Among numbers or dates, a mark before anything but a serial number strikes the row out.
        # A spreadsheet writes #### for a value that is too wide for its cell.
        is_struck_out = 0 in self._table.shape.value_columns and not re.fullmatch(r"#\d+|#+", first)
        may_be_short = self._table.separator != SPACES and is_value(angle)
        fits = may_be_short or (len(cells) == self._table.width and form_of(angle) != "word")
        if is_struck_out or not self._labels.angle or not fits:
            return True
        self._account.note(f"rows whose label begins with {first[0]} are data")
        return False

    def _fit_width(self, line: int, cells: list[str]) -> None:
        width, separator = self._table.width, self._table.separator
        extra = [cell for cell in cells[width:] if cell.strip()]
        if extra and separator is not None:  # a workbook's cells stay in their columns
            # A separator inside a cell pushes the last value out. A remark does not.
            ends_in_value = width - 1 in self._table.shape.value_columns
            is_shifted = not ends_in_value or any(form_of(cell) != "word" for cell in extra)
        else:
            is_shifted = separator == SPACES and len(cells) < width  # which cell is absent?
        if is_shifted:
            raise ValueError(
                f"line {line} has {plural(len(cells), 'field')} where {width} are expected: "
                f"{excerpt(', '.join(cells))}. Correct it, or see --separator, --skip and --footer"
            )
        if extra:
            self._account.note("cells to the right of the table are not read")
        cells.extend([""] * (width - len(cells)))

    def _note_if_cut_off(self, rows: list[Row]) -> None:
        """A logger that loses power stops in the middle of a line, and perhaps of the angle."""
        if len(rows) > 1 and all(len(cells) == self._table.width for _, cells in rows[:-1]):
            line, cells = rows[-1]
            if len(cells) == self._labels.angle + 1 < self._table.width and is_value(cells[-1]):
                self._account.note(f"line {line} ends early, so its angle may be cut short")
