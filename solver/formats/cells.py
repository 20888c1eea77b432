"""Cutting a line of text into cells, and reading a cell as a number."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

COMMENT_MARKS = ("#", "%", "!", "//")
_SPREADSHEET_ERROR = r"#(?:N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)"
_MISSING = re.compile(rf"|na|n/a|null|none|-|\?|-?nan\(\w*\)|{_SPREADSHEET_ERROR}", re.IGNORECASE)
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:(?:[edq]|\*\^)([-+]?\d+)|([-+]\d{3}))?", re.I)
_STARTS_AS_NUMBER = re.compile(r"[-+(−–]?[.,]?\d")
_COMMENT = re.compile(rf"(?:^|(?<=[\s\d]))(?!(?i:{_SPREADSHEET_ERROR}))(?:#|//|(?<!\d)[%!])")
_ORDINARY = re.compile(r"[-+\d.eE \t,;\n]*", re.ASCII)
_BRACKETS = str.maketrans("[]{}\ufeff\x1a", "      ")
_ROW_IN_PARENTHESES = re.compile(r"^\s*\((.*[\s,;].*)\)[\s,;]*$")
_LONE_DECIMAL_COMMA = re.compile(r"[-+]?\d?,\d{4,}(?:[eEdD][-+]?\d+)?")


def number(cell: str) -> float | None:
    """Its value; NaN if it says that there is none; None if it is something else."""
    if _MISSING.fullmatch(cell):
        return math.nan
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
    cell = cell.removesuffix("°").strip()
    if "." not in cell and not cell.endswith(","):
        cell = cell.replace(",", ".", 1)
    if match := _NUMBER.fullmatch(cell):
        # Fortran drops the letter before an exponent of three digits.
        return float(f"{match[1]}e{match[2] or match[3] or 0}")
    special = cell.lower().lstrip("+-") in ("nan", "inf", "infinity")
    return float(cell) if special and cell[1] not in "+-" else None


def looks_numeric(cell: str) -> bool:
    """Whether a number was meant, readable or not."""
    return bool(_STARTS_AS_NUMBER.match(cell)) or (len(cell) > 1 and number(cell) is not None)


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line.lstrip()))


@dataclass(frozen=True)
class Dialect:
    separator: str | None
    """None for any run of white space."""

    def split(self, line: str) -> list[str]:
        """The cells of a line, without its comment, brackets or quotes."""
        if is_comment(line):
            return []
        if not _ORDINARY.fullmatch(line):
            line = self._undecorated(line)
        if self.separator is None:
            return [cell.strip("\"'") for cell in line.rstrip().rstrip(";").split()]
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(
                csv.reader([line.strip("\n")], delimiter=self.separator, skipinitialspace=True)
            )
        else:
            cells = (
                line.rstrip().removesuffix(";").split(self.separator)
                if self.separator == ","
                else line.split(self.separator)
            )
        return [cell.strip() for cell in cells]

    def _undecorated(self, line: str) -> str:
        # Between separators a mark may belong to a label, as in "Speaker #1".
        for comment in _COMMENT.finditer(line):
            before = line[: comment.start()]
            cell = before.rpartition(self.separator)[2] if self.separator else "0"
            if number(cell.strip()) is not None:
                line = before
                break
        line = line.rstrip("\n").removesuffix("\\\\").translate(_BRACKETS)
        row = _ROW_IN_PARENTHESES.match(line)
        return row[1] if row and "(" not in row[1] else line


def find_dialect(lines: Sequence[str]) -> Dialect:
    """The way of cutting that leaves the most numbers and the least else."""
    with_comma = [line.strip() for line in lines if "," in line and not is_comment(line)]
    lone = sum(bool(_LONE_DECIMAL_COMMA.fullmatch(line)) for line in with_comma)
    if lone > len(with_comma) / 2:
        return Dialect(None)

    def score(dialect: Dialect) -> float:
        rows = (dialect.split(line[:2000]) for line in lines)
        return sum(_worth(cell, len(cells)) for cells in rows for cell in cells if cell)

    present = [mark for mark in ";\t|&," if any(mark in line for line in lines)]
    # On a tie the earlier wins. White space may be a run of tabs; a comma may be a decimal mark.
    candidates = [Dialect(mark) for mark in (None, *present)]
    return max(candidates, key=score)


def _worth(cell: str, n_cells: int) -> float:
    if number(cell) is not None:
        return 1
    # White space must not win by cutting a label such as "Speaker 1" in two.
    words = cell.split()
    is_label = n_cells > 2 and any(word.isalpha() for word in words)
    return (sum(map(str.isdigit, words)) if is_label else 0) or -0.01
