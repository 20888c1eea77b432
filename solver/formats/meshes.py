"""The vertices of mesh files.

PyVista reads and writes them, lent by `viewer` through an entry point so that `solver` loads no
graphics library until it meets one. It has no reader for OFF, and it keeps PLY in single
precision, which would spoil a design; so those two are handled here.
"""

import json
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np

from solver.errors import InputError
from solver.formats import limits
from solver.formats.damage import damaged, refusing_damage
from solver.formats.decoding import open_text
from solver.formats.layout import AXES
from solver.formats.table import Contents, Output, Table

# Not the formats that can name other files to read, such as .vtm, .pvd and .gltf.
_SUFFIXES = (".vtp", ".vtu", ".vts", ".vtk", ".stl", ".obj")
_OFF = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s*#.*\n)*\s*(?:ST)?C?N?OFF(?![A-Za-z])")
_PLY_TYPES = {
    name: code
    for names, code in {
        "char int8": "i1",
        "uchar uint8": "u1",
        "short int16": "i2",
        "ushort uint16": "u2",
        "int int32": "i4",
        "uint uint32": "u4",
        "float float32": "f4",
        "double float64": "f8",
    }.items()
    for name in names.split()
}
_PLY_RECORD = "comment tdesign "


def recognises(head: bytes, path: Path) -> bool:
    return _is_ply(head) or bool(_OFF.match(head)) or path.suffix.lower() in _SUFFIXES


def _is_ply(head: bytes) -> bool:
    return head.startswith((b"ply\n", b"ply\r"))


def read(path: Path) -> Contents:
    with path.open("rb") as file:
        head = file.read(4096)
        file.seek(0)
        if _is_ply(head):
            with refusing_damage("PLY file"):
                return _read_ply(file, path.stat().st_size)
    if _OFF.match(head):
        with refusing_damage("OFF file"):
            return _read_off(path)
    contents: Contents = _pyvista_formats().read(path)
    return contents


def write_vtp(path: Path, output: Output) -> None:
    _pyvista_formats().write_vtp(path, output)


def _pyvista_formats() -> Any:
    from importlib.metadata import entry_points

    for entry_point in entry_points(group="tdesign.formats", name="mesh"):
        return entry_point.load()
    raise InputError("This mesh format needs tdesign to be installed, as pip installs it.")


def _read_off(path: Path) -> Contents:
    with open_text(path) as stream:
        rows: Iterator[list[str]] = filter(None, (line.split("#")[0].split() for line in stream))
        first = " ".join(next(rows)).partition("OFF")[2].split()
        count = int((first or next(rows))[0])
        limits.check_point_count(count)
        values = np.array([row[:3] for row in islice(rows, count)], dtype=np.float64)
    if values.shape != (count, 3):
        raise damaged("OFF file")
    return Contents("the vertices of an OFF mesh", Table(values, AXES, row_word="vertex"))


def _read_ply(file: IO[bytes], size: int) -> Contents:
    header = []
    while (line := file.readline(1 << 16).decode("latin-1")).strip() != "end_header":
        if not line:
            raise damaged("PLY file")
        header.append(line.strip())
    declarations = [line.split() for line in header if line.startswith(("element", "property"))]
    if declarations[0][1] != "vertex":
        raise InputError("Its vertices are not its first element. Save it again as .ply or .vtp.")
    count = int(declarations[0][2])
    limits.check_point_count(count)
    fields = []
    for words in declarations[1:]:
        if words[0] == "element":
            break
        fields.append((words[2], _PLY_TYPES[words[1]]))
    names = tuple(name for name, _ in fields)
    encoding = next(line.split()[1] for line in header if line.startswith("format"))
    if encoding == "ascii":
        values = np.array([line.split() for line in islice(file, count)], dtype=np.float64)
    else:
        row = np.dtype(fields).newbyteorder("<" if "little" in encoding else ">")
        rows = np.frombuffer(file.read(min(size, count * row.itemsize)), row, count)
        with np.errstate(invalid="ignore"):
            values = np.column_stack([rows[name].astype(np.float64) for name in names])
    if values.shape != (count, len(names)):
        raise damaged("PLY file")
    wanted = [name for name in (*AXES, "weight") if name in names]
    table = Table(
        values[:, [names.index(name) for name in wanted]], tuple(wanted), row_word="vertex"
    )
    records = (
        line.removeprefix(_PLY_RECORD) for line in header if line.startswith(_PLY_RECORD + "{")
    )
    return Contents("the vertices of a PLY mesh", table, metadata=json.loads(next(records, "{}")))


def write_ply(path: Path, output: Output) -> None:
    header = [
        "ply",
        "format binary_little_endian 1.0",
        _PLY_RECORD + json.dumps(output.metadata),
        f"element vertex {len(output.values)}",
        *(f"property double {role}" for role in output.layout.roles),
        "end_header\n",
    ]
    with path.open("wb") as file:
        file.write("\n".join(header).encode("ascii"))
        file.write(output.values.astype("<f8").tobytes())
