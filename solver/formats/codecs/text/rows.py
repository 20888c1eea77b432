"""Reading one table of numbers from text that may also hold titles, labels and footers.

A line that may be a point is never skipped silently: it is read, named in a note, or an error.
"""

import math
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise

import numpy as np

from ....extras import Column
from ....support.errors import InputError
from ....support.wording import counted, listed, quoted
from ... import refusals
from ...headings import column_name, names_a_direction, role_of
from ...tables import RawTable
from . import preamble
from .cells import (
    Dialect,
    as_cells,
    find_dialect,
    from_csv_text,
    has_comment,
    is_comment,
    looks_numeric,
    number,
    why_no_number,
    without_labels,
)

Lines = Iterator[tuple[int, str]]

_SAMPLE_LINES = 400
_LINES_AT_ONCE = 20_000
_MOST_PLAIN_LINES_KEPT = 100_000
RECORD_MARK = "# tdesign "
_FRACTION = re.compile(r"[.,]\d")
_COMPASS_LETTER = re.compile(r"(?:(?<=[\d°])|\b)[NSEW](?![\w+-])")
_OPEN_CELL, _CLOSED_CELL = re.compile(r'(?:^|[,;\t])"'), re.compile(r'[^"]*"(?:[,;\t]|$)')
_SUMMARY = re.compile(r"(grand )?totals?|sum|mean|average", re.IGNORECASE)


class NoTable(InputError):
    """Raised when the text has no rows of numbers at all, as opposed to malformed rows."""


def read_table(lines: Lines) -> RawTable:
    """Read a single table from pairs of (line number, line)."""
    lines = _with_whole_cells(lines)
    head = _first_lines(lines)
    if not head:
        raise NoTable("The file holds no numbers.")
    # A transposed table has a few very long lines, and splitting them makes a string per cell.
    refusals.require_memory(30 * sum(len(line) for _, line in head), "reading lines this long")
    dialect = find_dialect([line for _, line in head])
    rows = [dialect.split(line) for _, line in head]
    shape = _Shape.of(rows)
    start = next((index for index, cells in enumerate(rows) if shape.fits(cells)), None)
    n_named = 0
    if dialect.separator and (headed := _row_below_header(rows)):
        start, n_named = headed, len(rows[headed])
    if start is None:
        raise NoTable("The file holds no table of numbers.")
    has_names = n_named and "label" in map(column_name, rows[start - 1])
    bare = (without_labels(line) for _, line in head[start:] if not is_comment(line))
    letters = [] if has_names else list(map(_COMPASS_LETTER.findall, bare))
    if all(letters) and len(found := sorted(set(chain(*letters)))) > 1:
        raise InputError(
            f"Its rows give signs by the letters {listed(found)}, which tdesign does not read. "
            "Remove the letters, and write south and west as negative numbers."
        )
    body = _Body(dialect, shape, n_named)
    body.read(chain(head[start:], lines))
    table = preamble.apply(head[:start], len(rows[start]), body.table(), dialect)
    if table.row_word == "line":
        table = body.with_text_columns(table)
    if body.footer:
        note = f"Skipped the text after the table, from line {body.footer[0]}."
        return replace(table, notes=(*table.notes, note))
    return table


def _with_whole_cells(lines: Lines) -> Lines:
    """Join the lines of a quoted cell that holds line breaks, as a spreadsheet saves it."""
    for line_number, line in lines:
        following: list[tuple[int, str]] = []
        if '"' in line and not is_comment(line) and _OPEN_CELL.search(without_labels(line)):
            for numbered in islice(lines, 10):
                following.append(numbered)
                if _CLOSED_CELL.match(numbered[1]):
                    line = (
                        " ".join([line.rstrip(), *(text.strip() for _, text in following)]) + "\n"
                    )
                    following = []
                    break
        yield line_number, line
        yield from following


def _row_below_header(rows: list[list[str]]) -> int | None:
    """Return the index of a row of numbers directly below a header of the same width, or None."""
    for index, (names, cells) in enumerate(pairwise(rows[:20]), 1):
        is_aligned = len(names) == len(cells) <= 50 and sum(map(looks_numeric, cells)) >= 2
        if is_aligned and names_a_direction(names):
            return index
    return None


def _first_lines(lines: Lines) -> list[tuple[int, str]]:
    """Return the first lines of the file, with at most ten lines of each run of comments."""
    head: list[tuple[int, str]] = []
    comments: list[tuple[int, str]] = []
    for numbered in lines:
        if is_comment(numbered[1]):
            comments = [*comments[-9:], numbered]
        elif numbered[1].strip():
            head += [*comments, numbered]
            comments = []
            if len(head) >= _SAMPLE_LINES:
                break
    return head


@dataclass(frozen=True)
class _Shape:
    """How many numeric cells and how many text cells a typical row of the table has."""

    numbers: int
    words: int
    width: int
    """The number of cells up to the last numeric one."""

    @classmethod
    def of(cls, rows: list[list[str]]) -> "_Shape":
        votes: dict[_Shape, float] = defaultdict(float)
        for cells in rows:
            shape = cls._of_row(cells)
            # Favour rows with many numbers, since title lines can outnumber a small table's rows.
            votes[shape] += shape.numbers**2 / (1 + shape.words)
        return max(votes, key=lambda shape: (votes[shape], shape.numbers))

    @classmethod
    def _of_row(cls, cells: list[str]) -> "_Shape":
        numeric = [index for index, cell in enumerate(cells) if looks_numeric(cell)]
        words = sum(map(bool, cells)) - len(numeric)
        return cls(len(numeric), words, numeric[-1] + 1 if numeric else 0)

    def fits(self, cells: list[str]) -> bool:
        """Whether these cells can be the table's first row, allowing for a malformed cell."""
        row = self._of_row(cells)
        if not row.numbers or row == self:
            return bool(row.numbers)
        if cells[0].endswith((":", "=")) or row.words > self.words + 1:
            return False
        if row.numbers == self.numbers and row.words <= self.words:
            return True
        fractions = [cell for cell in cells if _FRACTION.search(cell)]
        if self.numbers <= 2 and not looks_numeric(cells[0]):
            # "Radius 1.5" is a title, but "about 1.5, 2.5" and ", 2.5" are rows.
            return self.numbers == 2 and (len(fractions) == 2 or (not cells[0] and len(cells) > 1))
        as_wide = len(cells) >= self.width > 2 and looks_numeric(cells[0])
        return row.numbers >= self.numbers - 1 and (
            bool(fractions) or (as_wide and row.numbers < self.numbers)
        )


class _Body:
    """The rows of the table, gathered a line at a time."""

    def __init__(self, dialect: Dialect, shape: _Shape, n_named: int) -> None:
        self.dialect, self.width, self.n_named = dialect, shape.width, n_named
        self.usual_numbers = shape.numbers if n_named else shape.width
        self.numbers, self.lines = array("d"), array("q")
        self.faults: dict[int, str] = {}
        self.garbled: set[int] = set()
        self.footer: tuple[int, str] | None = None
        self.last_line = "\n"
        self.texts: list[str] = []
        """The source line of each row. A purely numeric table keeps only its first 100,000."""
        self.n_cells, self.has_comments = self.width, False

    def read(self, lines: Lines) -> None:
        while batch := list(islice(lines, _LINES_AT_ONCE)):
            if not self._add_at_once(batch):
                self._add_each(batch)
            refusals.check_point_count(len(self.lines) // (3 if self.width == 1 else 1))

    def _add_at_once(self, batch: list[tuple[int, str]]) -> bool:
        """Try NumPy's fast parser, which succeeds only if every line is a full row of numbers."""
        if self.footer or not batch[0][1].strip():
            return False
        line_numbers, texts = zip(*batch, strict=True)
        try:
            rows = np.loadtxt(texts, delimiter=self.dialect.separator, comments=None, ndmin=2)
        except ValueError:
            return False
        if rows.shape != (len(batch), self.width):
            return False
        self.numbers.frombytes(rows.tobytes())
        self._keep(line_numbers, texts)
        return True

    def _add_each(self, batch: list[tuple[int, str]]) -> None:
        for line_number, line in batch:
            row = self.dialect.plain_numbers(line)
            if len(row) != self.width:
                row = self._irregular_row(line_number, line)
            if row:
                self._refuse_interruption()
                self.numbers.extend(row)
                self._keep([line_number], [line])

    def _keep(self, line_numbers: Sequence[int], lines: Sequence[str]) -> None:
        self.lines.extend(line_numbers)
        self.last_line = lines[-1]
        if self.faults or self.n_cells > self.width or len(self.lines) <= _MOST_PLAIN_LINES_KEPT:
            self.texts += lines

    def _irregular_row(self, line_number: int, line: str) -> list[float]:
        cells = self.dialect.split(line)
        self.has_comments |= has_comment(line) and not line.startswith(RECORD_MARK)
        if not any(cells):
            return []
        values = [number(cell) for cell in cells]
        numeric = [
            bool(cell) and value is not None for cell, value in zip(cells, values, strict=True)
        ]
        is_prose = not looks_numeric(cells[0]) and sum(numeric) < max(1, self.usual_numbers / 2)
        if (is_prose and not any(map(looks_numeric, cells[1:2]))) or _SUMMARY.fullmatch(cells[0]):
            self.footer = self.footer or (line_number, line)
            return []
        if len(cells) < self.width or any(numeric[max(self.width, self.n_named) :]):
            self._refuse_interruption()
            is_cut_off = len(cells) < self.width and not line.endswith("\n")
            hint = "The file seems truncated there. " if is_cut_off else ""
            raise InputError(
                f"Line {line_number} has {counted(sum(map(bool, cells)), 'value')} where the "
                f"other rows have {self.width}: {quoted(line.strip())}. "
                f"{hint}Correct that line, and give each point a line of its own."
            )
        for column, cell in enumerate(cells[: self.width]):
            if values[column] is None:
                if column not in self.faults:
                    self.faults[column] = (
                        f"Line {line_number}: {quoted(cell)} {why_no_number(cell)}"
                    )
                if looks_numeric(cell):
                    self.garbled.add(column)
        self.n_cells = max(self.n_cells, len(cells))
        return [math.nan if value is None else value for value in values[: self.width]]

    def table(self) -> RawTable:
        values = np.frombuffer(self.numbers).reshape(-1, self.width)
        if not len(values):
            raise NoTable("The file holds no table of numbers.")
        empty = np.flatnonzero(np.isnan(values).all(axis=0))
        table = RawTable(
            values,
            lines=self.lines,
            row_word="line",
            faults=self.faults,
            label_columns=tuple(int(column) for column in empty if column not in self.garbled),
            has_more=self.has_comments or bool(self.footer),
            ends_abruptly=not self.last_line[-1].isspace(),
        )
        only_first_has_words = set(self.faults) == {0} and 0 in table.label_columns
        if only_first_has_words and len(values) <= 12:
            names = [self.dialect.split(line)[0] for line in self.texts]
            return preamble.with_row_names(table, names)
        return table

    def with_text_columns(self, table: RawTable) -> RawTable:
        """Copy columns that may be text into `table.beside`, and trim `names` to `self.width`."""
        names = [*table.names, *[""] * self.n_cells]
        wanted = [
            column
            for column in range(self.n_cells)
            if column >= self.width
            or column in table.faults
            or (names[column] and role_of(names[column]) == "skip")
        ]
        table = replace(table, names=table.names[: self.width])
        if not wanted or len(self.texts) < len(self.lines):
            return replace(table, has_more=table.has_more or bool(wanted))
        rows = [self.dialect.split(line) for line in self.texts[-len(table.values) :]]
        beside: dict[str, Column] = {}
        for column in wanted:
            cells = [from_csv_text(row[column]) if column < len(row) else "" for row in rows]
            heading = names[column] or ("label" if not beside else f"column {column + 1}")
            heading += f" {column + 1}" if heading in beside else ""
            if any(cells):
                beside[heading] = as_cells(heading, cells)
        return replace(table, beside=beside)

    def _refuse_interruption(self) -> None:
        if self.footer:
            raise InputError(
                f"Line {self.footer[0]} interrupts the table: {quoted(self.footer[1].strip())}. If "
                "a second table follows, move that to another file; if not, start the line with #."
            )
