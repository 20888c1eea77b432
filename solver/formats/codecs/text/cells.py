"""Splitting a line of text into cells, and parsing a cell as a number."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ....extras import Column
from ...headings import column_name

_SPREADSHEET_ERROR = r"#(?:N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)"
_MISSING = re.compile(rf"|na|n/a|null|none|-|\?|-?nan\(\w*\)|{_SPREADSHEET_ERROR}", re.IGNORECASE)
# Exponents: Fortran writes D or Q for E, or no letter before three digits. Mathematica writes *^.
_OTHER_EXPONENT = re.compile(r"(?<=[\d.])(?:[dDqQ]|\*\^|(?=[-+]\d{3}$))")
_STARTS_AS_NUMBER = re.compile(r"[-+(−–]?[.,]?\d")
_COMMENT = re.compile(rf"(?:^|(?<=[\s\d]))(?!(?i:{_SPREADSHEET_ERROR}))(?:#|//|(?<!\d)[%!])")
_ORDINARY = re.compile(r"[-+\d.eE \t,;\n]*", re.ASCII)
_BRACKETS = str.maketrans("[]{}\ufeff\x1a", "      ")
# Matches the code around rows: "array(", "]])", "], dtype=float32)", Fortran's "&", TeX's "\\".
_CODE_AROUND = re.compile(r"\A[\w. =]*\((?=\[)|(?<=\])(?:,\s*\w+=.*)?\)\s*$|(?<=[,\s])&\s*$|\\\\$")
_TYPE_SUFFIX = re.compile(r"(?<=[\d.])(?:[fFL]|_(?:[dwrs]p|real64))$")
_ROW_IN_PARENTHESES = re.compile(r"\s*\(([^()\s,;]*[\s,;][^()]*)\)[\s,;]*")
# Matches Siemens' prefix "Vector[0] =". The index is required, since "name =" may be a setting.
_ASSIGNED_TO = re.compile(r"\A\s*\w+\s*[\[(]\s*\d+\s*[\])]\s*=")
_THOUSANDS = re.compile(r"[-+]?\d{1,3}(?:[.,'\s]\d{3})+(?:[.,]\d+)?")
_OTHER_NEGATIVE = re.compile(r"\([\d.,]+\)|[\d.,]+-")
_LONE_DECIMAL_COMMA = re.compile(r"[-+]?\d?,\d{4,}(?:[eEdD][-+]?\d+)?")
# Matches quoted text, and "[left]" in "Top [left]". These are labels, not comments or syntax.
_LABEL_PART = re.compile(r'("[^"]*"|(?:(?<=[A-Za-z] )|(?<=[A-Za-z]))\[[\w ]*\])')
_TAB_BETWEEN_CELLS = re.compile(r"(?<=[^\s,]) *\t\s*(?=[^\s,])")
_SERIAL_NUMBER = re.compile(r"0\d+|\d{16,}")
_FORMULA = re.compile(r"'*[-+=@]")
"""Matches text that a spreadsheet would run as a formula, after any escaping apostrophes."""


def number(cell: str) -> float | None:
    """Return the cell's value, NaN if it marks a missing value, or None if it is no number."""
    cell = _TYPE_SUFFIX.sub("", cell) if "." in cell else cell
    if "_" in cell or cell.endswith(","):  # Python's `float` would read 1_0 as ten.
        return None
    cell = cell.replace(",", ".")
    with suppress(ValueError):
        return float(cell)
    if _MISSING.fullmatch(cell):
        return math.nan
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").removesuffix("°")
    with suppress(ValueError):
        # Without a decimal point, "1-100" is more likely a range than Fortran's 1e-100.
        is_range = "." not in cell and not any(map(str.isalpha, cell)) and "^" not in cell
        return float(cell if is_range else _OTHER_EXPONENT.sub("e", cell, 1))
    return None


def as_cells(heading: str, cells: Sequence[str]) -> Column:
    """Return the cells of an extra column as floats if all are numbers, and otherwise as text."""
    numbers = [None if _SERIAL_NUMBER.fullmatch(cell) else number(cell) for cell in cells]
    is_text = None in numbers or column_name(heading) == "label"
    return np.array(cells, dtype=str) if is_text else np.array(numbers, dtype=np.float64)


def as_csv_text(text: str) -> str:
    """Quote a user's text so that it stays one cell, and so that no spreadsheet runs it."""
    return '"{}{}"'.format("'" if _FORMULA.match(text) else "", text.replace('"', '""'))


def from_csv_text(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def without_labels(line: str) -> str:
    """Blank out the parts of a line that belong to labels, keeping its length."""
    return _LABEL_PART.sub(lambda part: "_" * len(part[0]), line)


def has_comment(line: str) -> bool:
    return bool(_COMMENT.search(without_labels(line)))


def why_no_number(cell: str) -> str:
    """Say why `number` did not accept this cell, and how to correct it."""
    if _THOUSANDS.fullmatch(cell):
        return "has a thousands mark. Save the numbers without such marks."
    if _OTHER_NEGATIVE.fullmatch(cell):
        return "is not a number. Write a negative one with a minus sign in front."
    return "is not a number. Correct it."


def looks_numeric(cell: str) -> bool:
    """Whether the cell seems intended as a number, even if it cannot be parsed."""
    return bool(_STARTS_AS_NUMBER.match(cell)) or (len(cell) > 1 and number(cell) is not None)


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line.lstrip()))


@dataclass(frozen=True)
class Dialect:
    separator: str | None
    """The text between two cells, or None for any run of white space."""
    tabs_too: bool = False
    """Whether tabs separate cells too, as in a channel number, a tab and then "x, y, z"."""

    def split(self, line: str) -> list[str]:
        """Split a line into cells, dropping its comment, brackets and quotes."""
        if is_comment(line):
            return []
        if not _ORDINARY.fullmatch(line):
            line = self._undecorated(line)
        if self.separator is None:
            cells = re.findall(r'"[^\W\d][^"]*"(?!\S)|\S+', line.rstrip().rstrip(";"))
            return [cell.strip("\"'") for cell in cells]
        line = _TAB_BETWEEN_CELLS.sub(",", line) if self.tabs_too else line
        line = line.strip("\n")
        if self.separator == ",":
            line = line.rstrip().removesuffix(";")
        cells = line.split(self.separator)
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        return [cell.strip() for cell in cells]

    def plain_numbers(self, line: str) -> list[float]:
        """Read a line of nothing but numbers quickly. Any other line gives an empty list."""
        line = line.replace("D", "e").replace("d", "e")
        if self.separator != "," and "," in line and ", " not in line:
            line = line.replace(",", ".")
        try:
            return [] if "_" in line else list(map(float, line.split(self.separator)))
        except ValueError:
            return []

    def _undecorated(self, line: str) -> str:
        # With a separator, a comment starts only after a number, so "Speaker #1" stays a label.
        for comment in islice(_COMMENT.finditer(without_labels(line)), 20):
            before = line[: comment.start()]
            cell = before.rpartition(self.separator)[2] if self.separator else "0"
            if number(cell.strip()) is not None:
                line = before
                break
        line = _ASSIGNED_TO.sub("", line) if "=" in line else line
        parts = _LABEL_PART.split(_CODE_AROUND.sub("", line.rstrip("\n")))
        line = "".join(part if i % 2 else part.translate(_BRACKETS) for i, part in enumerate(parts))
        row = _ROW_IN_PARENTHESES.fullmatch(line)
        return row[1] if row else line


def find_dialect(lines: Sequence[str]) -> Dialect:
    """Choose the separator that yields the most numbers and the fewest other cells."""
    with_comma = [line.strip() for line in lines if "," in line and not is_comment(line)]
    lone = sum(bool(_LONE_DECIMAL_COMMA.fullmatch(line)) for line in with_comma)
    if lone > len(with_comma) / 2:
        return Dialect(None)

    def score(dialect: Dialect) -> float:
        rows = (dialect.split(line[:2000]) for line in lines)
        return sum(_worth(cell, len(cells)) for cells in rows for cell in cells if cell)

    present = [mark for mark in ";\t|&," if any(mark in without_labels(line) for line in lines)]
    # White space wins ties, since tabs may be padding and commas may be decimal marks.
    candidates = [Dialect(mark) for mark in (None, *present)]
    if "\t" in present and not any(re.search(r",\S", line) for line in with_comma):
        candidates.append(Dialect(",", tabs_too=True))
    return max(candidates, key=score)


def _worth(cell: str, n_cells: int) -> float:
    if number(cell) is not None:
        return 1
    # Count the integer in a label such as "Speaker 1", or splitting at spaces would score higher.
    words = cell.split()
    is_label = n_cells > 2 and any(word.isalpha() for word in words)
    return (sum(map(str.isdigit, words)) if is_label else 0) or -0.01
