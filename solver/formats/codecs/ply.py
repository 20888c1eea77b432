"""PLY meshes, read and written without VTK, whose single precision would spoil a design."""

import json
import re
import struct
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ...numerics.sphere import Floats
from ...support.errors import InputError
from .. import refusals
from ..layout import AXES, CARTESIAN_LAYOUTS
from ..tables import FileContents, RawTable, TableToWrite
from .codec import InputFile, OutputFormat

_TYPE_NAMES = "char uchar short ushort int uint float double"
_TYPE_CODES = dict(zip(_TYPE_NAMES.split(), "bBhHiIfd", strict=True))
_TYPE_CODES |= {np.dtype(code).name: code for code in "bBhHiIqQfd"}
_RECORD = "comment tdesign "
_TEXT = re.compile(r"ply\s*\n\s*format\s+ascii")


@dataclass(frozen=True)
class _Property:
    name: str
    code: str
    length_code: str | None
    """For a list property, the `struct` type code of the item count that precedes the items."""


@dataclass(frozen=True)
class _Element:
    """An element declared in a PLY header, such as "vertex" or "face", with its row count."""

    name: str
    count: int
    properties: list[_Property] = field(default_factory=list)

    @property
    def scalars(self) -> list[str]:
        return [each.name for each in self.properties if not each.length_code]


def read(source: InputFile) -> FileContents | None:
    # An editor may have changed an ASCII PLY file's encoding or line ends, so open it as text.
    is_text = _TEXT.match(source.text_head)
    if not is_text and not re.match(rb"(\xef\xbb\xbf)?ply *[\r\n]", source.head):
        return None
    with source.open_text() if is_text else source.open() as file, source.parsing("PLY file"):
        header = list(_header_lines(file))
        encoding = next(line.split()[1] for line in header if line.startswith("format"))
        elements = _elements(header)
        vertices = next((each for each in elements if each.name == "vertex"), None)
        if vertices is None or not set(AXES) <= set(vertices.scalars):
            raise InputError("It is a PLY file without vertices that have x, y and z.")
        refusals.check_point_count(vertices.count)
        for element in elements[: elements.index(vertices) + 1]:
            values = _scalar_values(file, element, encoding, source.size)
        records = (line.removeprefix(_RECORD) for line in header if line.startswith(_RECORD + "{"))
        metadata = dict(json.loads(next(records, "{}")))
    columns = dict(zip(vertices.scalars, values.T, strict=True))
    names = tuple(name for name in (*AXES, "weight") if name in columns)
    values = np.column_stack([columns.pop(name) for name in names])
    table = RawTable(values, names, row_word="point", beside=columns)
    has_comments = any(line.startswith("comment") and _RECORD not in line for line in header)
    is_whole = len(elements) == 1 and not has_comments
    return FileContents(
        "the vertices of a PLY mesh", {"": table}, metadata=metadata, is_whole=is_whole
    )


def _header_lines(file: IO[Any]) -> Iterator[str]:
    while line := file.readline(1 << 16):
        text = (line.decode("latin-1") if isinstance(line, bytes) else line).strip()
        if text == "end_header":
            return
        yield text
    raise refusals.damaged("PLY file")


def _elements(header: list[str]) -> list[_Element]:
    elements = []
    for words in map(str.split, header):
        match words:
            case ["element", name, count]:
                elements.append(_Element(name, int(count)))
            case ["property", "list", length, kind, name]:
                listed = _Property(name, _TYPE_CODES[kind], _TYPE_CODES[length])
                elements[-1].properties.append(listed)
            case ["property", kind, name, *_]:
                elements[-1].properties.append(_Property(name, _TYPE_CODES[kind], None))
    return elements


def _scalar_values(file: IO[Any], element: _Element, encoding: str, size: int) -> Floats:
    """Read the element's rows, skipping list properties. The shape is (count, scalars)."""
    if not 0 <= element.count <= size:
        raise refusals.damaged("PLY file")
    width = len(element.scalars)
    refusals.require_memory(24 * element.count * width, "reading it")
    order = "<" if "little" in encoding else ">"
    has_lists = width < len(element.properties)
    if encoding != "ascii" and width and not has_lists:
        row = np.dtype([("", order + each.code) for each in element.properties])
        stored = file.read(min(size, element.count * row.itemsize))
        if len(stored) < element.count * row.itemsize:
            raise refusals.damaged("PLY file")
        rows = np.frombuffer(stored, row)
        with np.errstate(invalid="ignore"):
            return np.column_stack([rows[name].astype(np.float64) for name in row.names or ()])
    numbers = array("d")
    if encoding == "ascii":
        for cells in islice(filter(None, (line.split() for line in file)), element.count):
            numbers.extend(map(float, _without_lists(cells, element) if has_lists else cells))
    else:
        for _ in range(element.count):
            numbers.extend(_binary_row(file, element, order))
    if len(numbers) != element.count * width:
        raise refusals.damaged("PLY file")
    return np.array(numbers).reshape(element.count, width)


def _without_lists(cells: list[str], element: _Element) -> Iterator[str]:
    position = 0
    for each in element.properties:
        if each.length_code:
            position += int(cells[position])
        else:
            yield cells[position]
        position += 1


def _binary_row(file: IO[Any], element: _Element, order: str) -> Iterator[float]:
    for each in element.properties:
        code = order + (each.length_code or each.code)
        (value,) = struct.unpack(code, file.read(struct.calcsize(code)))
        if each.length_code:
            file.seek(value * struct.calcsize(order + each.code), 1)
        else:
            yield value


def write_mesh(
    file: BinaryIO,
    columns: Mapping[str, Floats],
    triangles: NDArray[Any] | None = None,
    comments: tuple[str, ...] = (),
) -> None:
    """Write binary PLY with doubles. `columns` have shape (N,), and `triangles` shape (F, 3)."""
    vertices = np.column_stack(list(columns.values())).astype("<f8", copy=False)
    header = ["ply", "format binary_little_endian 1.0", *comments]
    header += [f"element vertex {len(vertices)}", *(f"property double {name}" for name in columns)]
    if triangles is not None:
        header += [f"element face {len(triangles)}", "property list uchar int vertex_indices"]
    file.write("\n".join([*header, "end_header\n"]).encode("ascii"))
    file.write(vertices.tobytes())
    if triangles is not None:
        faces = np.empty(len(triangles), [("length", "u1"), ("corners", "<i4", 3)])
        faces["length"], faces["corners"] = 3, triangles
        file.write(faces.tobytes())


def write(file: BinaryIO, table: TableToWrite) -> None:
    columns = dict(zip(table.layout.roles, table.values.T, strict=True))
    columns |= {name: a for name, a in table.arrays().items() if name not in ("points", "weights")}
    write_mesh(file, columns, comments=(_RECORD + json.dumps(table.metadata),))


PLY = OutputFormat(
    "ply", "PLY", ".ply", write, layouts=CARTESIAN_LAYOUTS, holds=lambda _, a: a.dtype.kind != "U"
)
