"""C headers and Fortran modules that hold the points as constants, and FSL's b-vectors."""

import re
from typing import BinaryIO

import numpy as np

from ..layout import CARTESIAN, Layout
from ..tables import FileContents, RawTable, TableToWrite
from .codec import Codec, InputFile, OutputFormat
from .text import write_rows

_OWN_HEADING = re.compile(r".*Written by tdesign\..*\n.*The columns are (\S+)\.\s")
_CONSTANT = re.compile(r"-?\d\.\d{16}e[-+]\d+")


def read(source: InputFile) -> FileContents | None:
    """Read back a header or a module from the writers below. Other source code is read as text."""
    if not (heading := _OWN_HEADING.match(source.text_head)):
        return None
    with source.open_text() as file, source.parsing("source code written by tdesign"):
        names, text = Layout.parse(heading[1]).headers, file.read().split("\n", 2)[2]
        (count,) = map(int, re.findall(r"_count = (\d+)", text))
        numbers = np.array(_CONSTANT.findall(text), dtype=float)
        points, weights = np.split(numbers, [count * len(names)])
        values = points.reshape(count, len(names))
        if len(weights):
            names, values = (*names, "weight"), np.column_stack([values, weights])
    return FileContents("source code", {"": RawTable(values, names)})


def _identifier(table: TableToWrite) -> str:
    """Make the file's name into one that both languages accept as the start of a name."""
    name = re.sub(r"[^a-z0-9]+", "_", table.name.lower()).strip("_")[:40] or "design"
    return name if name[0].isalpha() else f"design_{name}"


def _comment(table: TableToWrite) -> list[str]:
    weights = ""
    if total := table.metadata.get("weight_sum"):
        weights = f" The weights sum to {total:.16g}."
    elif table.metadata.get("status") == "converged":
        weights = f" Each weight is 4 pi / {len(table.values)}."
    return [
        f"{table.title}. Written by tdesign.",
        f"The columns are {table.metadata['columns']}.{weights}",
    ]


def write_c(file: BinaryIO, table: TableToWrite) -> None:
    name, count = _identifier(table), len(table.values)
    lines = [*(f"/* {line} */" for line in _comment(table)), f"#ifndef TDESIGN_{name.upper()}_H"]
    lines += [f"#define TDESIGN_{name.upper()}_H", "", f"enum {{ {name}_count = {count} }};", ""]
    file.write("\n".join(lines).encode())
    for kind, array in table.arrays().items():
        shape = "".join(f"[{length}]" for length in array.shape)
        row = "% .16e" if array.ndim == 1 else "{" + ", ".join(["% .16e"] * array.shape[1]) + "}"
        file.write(f"\nstatic const double {name}_{kind}{shape} = {{\n".encode())
        write_rows(file, f"    {row},", array)
        file.write(b"};\n")
    file.write(b"\n#endif\n")


def write_fortran(file: BinaryIO, table: TableToWrite) -> None:
    """Write one DATA statement per point, since Fortran limits the length of a statement."""
    name, arrays = _identifier(table), table.arrays()
    lines = [*(f"! {line}" for line in _comment(table)), f"module {name}_module"]
    lines += [
        "  use, intrinsic :: iso_fortran_env, only: dp => real64",
        "  implicit none",
        "  private",
    ]
    lines.append(f"  integer, parameter, public :: {name}_count = {len(table.values)}")
    for kind, array in arrays.items():
        shape = ", ".join(map(str, reversed(array.shape)))
        lines.append(f"  real(dp), protected, public :: {name}_{kind}({shape})")
    file.write("\n".join([*lines, ""]).encode())
    for kind, array in arrays.items():
        for number, row in enumerate(array.reshape(len(array), -1).tolist(), 1):
            place = f":, {number}" if array.ndim == 2 else number
            values = ", ".join(f"{value:.16e}_dp" for value in row)
            file.write(f"  data {name}_{kind}({place}) &\n    / {values} /\n".encode())
    file.write(f"end module {name}_module\n".encode())


def write_bvec(file: BinaryIO, table: TableToWrite) -> None:
    """Write x, y and z as three rows, with no column for an image without a gradient."""
    write_rows(file, " ".join(["%r"] * len(table.values)), table.values.T)


CODEC = Codec(
    "C and Fortran",
    read,
    writes=(
        OutputFormat("c", "C header", ".h", write_c, marks_unfinished=False),
        OutputFormat("fortran", "Fortran module", ".f90", write_fortran, marks_unfinished=False),
        OutputFormat(
            "bvec",
            "FSL b-vectors",
            ".bvec",
            write_bvec,
            marks_unfinished=False,
            layouts=(CARTESIAN,),
        ),
    ),
)
