"""The lines above a text table: its header, its counts and its titles."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....numerics.sphere import Floats
from ....support.errors import InputError
from ....support.wording import counted, listed, quoted
from ...headings import is_filler, is_unit, names_a_direction, role_of, words_of
from ...tables import TRANSPOSED, RawTable, is_index
from .cells import Dialect, from_csv_text, is_comment, number

Numbered = Sequence[tuple[int, str]]

# Matches a stated row count, such as Octave's "# rows: 12" or Siemens' "[directions=12]".
_NAMED_COUNT = re.compile(r"(?:# rows: |\[directions *= *)(\d{1,15})\]?", re.IGNORECASE)
# Matches one column heading, together with any unit in brackets after it, as in "x [m]".
_HEADING = re.compile(r"""[^\s,;\[("']+(?:\s*[\[(][^\])]*[\])])?|"[^"]*"|[\[(][^\])]*[\])]""")


def apply(above: Numbered, n_cells: int, table: RawTable, dialect: Dialect) -> RawTable:
    """Apply the lines `above` the table: set its column names, check row counts, note skipped text.

    `n_cells` is the number of cells in the first row, including text cells, which have names too.
    """
    is_table = table.row_word == "line" and table.values.shape[1] > 1
    names = _header(above, n_cells, table, dialect) if is_table else ()
    notes = []
    counts: list[int] = []
    titles = []
    for line_number, line in above:
        cells = [cell for cell in dialect.split(line) if cell]
        if named := _NAMED_COUNT.fullmatch(line.strip()):
            counts.append(int(named[1]))
        elif cells and all(re.fullmatch(r"[0-9]{1,15}", cell) for cell in cells):
            counts += map(int, cells)
        elif any(number(cell) is not None for cell in cells) and not names_a_direction(cells):
            titles.append(f"line {line_number} ({quoted(line.strip())})")
    if titles:
        notes.append(f"Skipped above the table: {listed(titles, 3)}.")
    has_header_row = bool(names) and not is_comment(above[-1][1])
    if skipped := 0 if has_header_row else _leading_rows(table):
        notes.append(f"Took line {table.place(skipped - 1)} for a count or header, not a point.")
        lines = None if table.lines is None else table.lines[skipped:]
        table = replace(table, values=table.values[skipped:], lines=lines)
    notes += _check_counts(counts, table)
    has_more = table.has_more or len(above) > bool(names)
    return replace(table, names=names or table.names, notes=tuple(notes), has_more=has_more)


def with_row_names(table: RawTable, names: list[str]) -> RawTable:
    """Transpose a table whose first column names its rows as coordinates, such as x, y and z."""
    if not names_a_direction(names) or len(set(names)) < len(names):
        return table
    return RawTable(table.values[:, 1:].T, tuple(names), row_word="point", arrangement=TRANSPOSED)


def _leading_rows(table: RawTable) -> int:
    """Count the rows at the top that are not points but counts or column numbers."""
    values = table.values
    rows, width = values.shape
    if width == 1:
        for skipped in (3, 2, 1):
            top, rest = values[:skipped, 0], rows - skipped
            counts_rest = np.isin(top[top >= 2], (rest, rest / 2, rest / 3, rest / 4)).any()
            if counts_rest and (top == np.round(top)).all() and _stands_out(top, values[skipped:]):
                return skipped
        return 0
    top = values[0][np.isfinite(values[0])]
    if rows < 3 or not len(top) or (top != np.round(top)).any():
        return 0
    if len(top) >= 2 and np.array_equal(top, np.arange(len(top))):
        return 1  # pandas writes this header for a table whose columns have no names.
    return int(rows - 1 in top and (top >= 0).all() and _stands_out(top, values[1:]))


def _stands_out(top: Floats, rest: Floats) -> bool:
    return bool(top.max() > 1.1 * np.abs(np.nan_to_num(rest)).max(initial=0))


def _check_counts(counts: list[int], table: RawTable) -> list[str]:
    rows, width = table.values.shape
    sizes = {rows, rows * width, width if width > rows else rows}
    if width == 1:
        sizes |= {rows // size for size in (2, 3, 4) if rows % size == 0}
    if not counts or sizes & set(counts):
        return []
    mismatch = (
        f"The count above the table ({listed(counts)}) does not match its {counted(rows, 'row')}"
    )
    if max(counts) > rows:
        raise InputError(f"{mismatch}. The file may be truncated; if not, remove the count.")
    return [f"{mismatch}, and was ignored."]


def _header(above: Numbered, n_cells: int, table: RawTable, dialect: Dialect) -> tuple[str, ...]:
    """Return the column names from the last line that names coordinates, with any units below."""
    width = table.values.shape[1]
    units: list[str] = []
    for _, line in reversed(above):
        bare = line.strip().lstrip("#%!/ ").strip() if is_comment(line) else line.strip("\n")
        names = _aligned(bare[:2000], n_cells, table, dialect)
        if names_a_direction(names):
            names += [""] * (width - len(names))
            pairs = zip(map(from_csv_text, names), units + [""] * len(names), strict=False)
            return tuple(f"{name} {unit}".strip() for name, unit in pairs)
        words = [word for name in names for word in words_of(name)]
        if words and all(map(is_unit, words)):
            units = names
    return ()


def _aligned(line: str, n_cells: int, table: RawTable, dialect: Dialect) -> list[str]:
    """Split a header line into one name per column. Return [] if the count does not match."""
    width = table.values.shape[1]
    if width > 50:
        return []
    separator = dialect.separator or "\t"
    exact = Dialect(separator).split(line) if separator in line else []
    if dialect.separator is None:
        exact = [name for name in exact if name]
    loose = _HEADING.findall(line)
    # The header may be a sentence, such as "Columns: azimuth and elevation in degrees".
    unit = " ".join(word for word in words_of(line) if word in ("degrees", "radians"))
    plain = [name for name in loose if not all(map(is_filler, words_of(name)))]
    prose = [f"{name} {unit}" for name in plain]
    if dialect.separator and len(exact) >= width:
        return exact
    for names in (exact, loose, prose):
        if len(names) in (width, n_cells):
            return names
    for names in (exact, loose):
        if len(names) == width - 1 and all(role_of(name) != "skip" for name in names):
            # R leaves the first column, the row names, unnamed.
            is_named_row = 0 in table.label_columns or is_index(table.values[:, 0])
            return ["", *names] if is_named_row else names
    return []
