"""C headers and Fortran modules that hold the points, and their extra columns, as constants."""

import json
import re
from functools import partial
from typing import BinaryIO

import numpy as np

from ...extras import Column, as_text
from ...refined import QUADRUPLE_DIGITS
from ..layout import Layout
from ..numerals import Numeral
from ..tables import FileContents, RawTable, TableToWrite, identifier
from .codec import InputFile, OutputFormat
from .text import write_rows
from .text.cells import as_cells

_OWN_HEADING = re.compile(r".*Written by tdesign\..*\n.*The columns are (\S+)\.\s")
_RECORD = re.compile(r"(?:/\*|!) tdesign (\{.*\})")
_CONSTANT = re.compile(r"-?\d\.\d{16}e[-+]\d+|-?\d+\.\d+(?=Q|_qp)")
_C_TEXT, _FORTRAN_TEXT = re.compile(r'"([^"]*)",'), re.compile(r"/ '((?:[^']|'')*)' /")
_FORTRAN_BREAK = "&\n    &"


def read(source: InputFile) -> FileContents | None:
    """Read a C header or Fortran module that tdesign wrote. Return None for any other file."""
    if not (heading := _OWN_HEADING.match(source.text_head)):
        return None
    with source.open_text() as file, source.parsing("source code written by tdesign"):
        names, text = Layout.parse(heading[1]).headers, file.read().split("\n", 2)[2]
        record = _RECORD.match(text)
        metadata, text = (json.loads(record[1]), text[record.end() :]) if record else ({}, text)
        if source.text_head.startswith("!"):
            text, pattern = text.replace(_FORTRAN_BREAK, ""), _FORTRAN_TEXT
            cells = [cell.replace("''", "'") for cell in pattern.findall(text)]
        else:
            pattern = _C_TEXT
            escaped = (cell.encode().decode("unicode_escape") for cell in pattern.findall(text))
            cells = [cell.encode("latin-1").decode() for cell in escaped]
        text = pattern.sub("", text)
        (count,) = map(int, re.findall(r"_count = (\d+)", text))
        numbers = np.array(_CONSTANT.findall(text), dtype=float)
        points, others = np.split(numbers, [count * len(names)])
        values, columns = points.reshape(count, len(names)), list(others.reshape(-1, count))
        if "The weights sum to" in source.text_head.split("\n")[1]:
            names, values = (*names, "weight"), np.column_stack([values, columns.pop(0)])
        texts = [cells[first : first + count] for first in range(0, len(cells), count)]
        beside = {
            name: as_cells(name, texts.pop(0)) if name in metadata["text"] else columns.pop(0)
            for name in json.loads(metadata.get("extras", "{}"))
        }
    return FileContents(
        "source code", {"": RawTable(values, names, beside=beside)}, metadata=metadata
    )


def _arrays(table: TableToWrite) -> dict[str, Column]:
    """Return the arrays to write. A column with NaN becomes text: Fortran has no NaN literal."""
    return {
        name: as_text(array) if array.dtype.kind == "f" and not np.isfinite(array).all() else array
        for name, array in table.arrays().items()
    }


def _comment(table: TableToWrite) -> list[str]:
    weights = ""
    if total := table.metadata.get("weight_sum"):
        weights = f" The weights sum to {total:.16g}."
    elif table.metadata.get("status") == "converged":
        weights = f" Each weight is 4 pi / {len(table.values)}."
    lines = [
        f"{table.title}. Written by tdesign.",
        f"The columns are {table.metadata['columns']}.{weights}",
    ]
    if table.metadata["format_version"] == 4:
        keys = ("format", "format_version", "completed_by", "extras")
        record: dict[str, object] = {k: table.metadata[k] for k in keys if k in table.metadata}
        record["text"] = [name for name, a in _arrays(table).items() if a.dtype.kind == "U"]
        # Escape *, / and ?, so that a user's heading cannot end the C comment or form a trigraph.
        lines.append(
            "tdesign " + re.sub(r"[*/?]", lambda c: f"\\u{ord(c[0]):04x}", json.dumps(record))
        )
    return lines


def write_c(file: BinaryIO, table: TableToWrite) -> None:
    name, count = identifier(table.name, "design", 40), len(table.values)
    lines = [*(f"/* {line} */" for line in _comment(table)), f"#ifndef TDESIGN_{name.upper()}_H"]
    lines += [f"#define TDESIGN_{name.upper()}_H", "", f"enum {{ {name}_count = {count} }};", ""]
    file.write("\n".join(lines).encode())
    for kind, array in _arrays(table).items():
        shape = "".join(f"[{length}]" for length in array.shape)
        c_type = {"U": "char *const", "O": "__float128"}.get(array.dtype.kind, "double")
        file.write(f"\nstatic const {c_type} {name}_{kind}{shape} = {{\n".encode())
        if array.dtype.kind == "U":
            for cell in array.tolist():
                safe = re.sub(rb"[^\w .,:+-]", lambda c: b"\\%03o" % ord(c[0]), cell.encode())
                file.write(b'    "%s",\n' % safe)
        else:
            row = ", ".join(["%rQ" if array.dtype == object else "% .16e"] * (array.size // count))
            write_rows(file, f"    {row}," if array.ndim == 1 else f"    {{{row}}},", array)
        file.write(b"};\n")
    file.write(b"\n#endif\n")


def write_fortran(file: BinaryIO, table: TableToWrite) -> None:
    """Write one DATA statement per point, since Fortran limits the length of a statement."""
    name, arrays = identifier(table.name, "design", 40), _arrays(table)
    lines = [*(f"! {line}" for line in _comment(table)), f"module {name}_module"]
    lines += [
        "  use, intrinsic :: iso_fortran_env, only: dp => real64"
        + (", qp => real128" if table.has_numerals else ""),
        "  implicit none",
        "  private",
    ]
    lines.append(f"  integer, parameter, public :: {name}_count = {len(table.values)}")
    for kind, array in arrays.items():
        shape = ", ".join(map(str, reversed(array.shape)))
        length = (
            max(1, *(len(str(cell).encode()) for cell in array)) if array.dtype.kind == "U" else 0
        )
        real = "real(qp)" if array.dtype == object else "real(dp)"
        fortran_type = f"character(len={length})" if length else real
        lines.append(f"  {fortran_type}, protected, public :: {name}_{kind}({shape})")
    file.write("\n".join([*lines, ""]).encode())
    for kind, array in arrays.items():
        for number, row in enumerate(array.reshape(len(array), -1).tolist(), 1):
            place = f":, {number}" if array.ndim == 2 else number
            values = (", &\n      " if table.has_numerals else ", ").join(
                map(_fortran_constant, row)
            )
            file.write(f"  data {name}_{kind}({place}) &\n    / {values} /\n".encode())
    file.write(f"end module {name}_module\n".encode())


def _fortran_constant(value: float | Numeral | str) -> str:
    if isinstance(value, Numeral):
        return f"{value!r}_qp"
    if not isinstance(value, str):
        return f"{value:.16e}_dp"
    # Split the string: a Fortran line holds 132 bytes, and a UTF-8 character takes up to four.
    pieces = (piece.replace("'", "''") for piece in re.findall(".{1,28}", value))
    return f"'{_FORTRAN_BREAK.join(pieces)}'"


_source_format = partial(OutputFormat, marks_unfinished=False, most_digits=QUADRUPLE_DIGITS)
C = _source_format("c", "C header", ".h", write_c)
FORTRAN = _source_format("fortran", "Fortran module", ".f90", write_fortran)
