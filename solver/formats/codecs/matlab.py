"""MATLAB's files of versions 4 to 7, through SciPy. Version 7.3 is HDF5; see `hdf5`."""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from .. import refusals
from ..tables import FileContents, TableToWrite, nested_name, single_values
from .codec import InputFile, OutputFormat

_HEADER_BYTES = 128
_PIECE_BYTES = 1 << 16
# The codes of the MAT-File Format: types of elements, then classes of arrays.
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_MATRIX, _COMPRESSED = 14, 15
_CHAR, _SPARSE, _NUMERIC_CLASSES, _OPAQUE = 4, 5, range(6, 16), 17
_COMPLEX_FLAG = 1 << 11


def read(source: InputFile) -> FileContents | None:
    head = source.head
    is_version_5 = head[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM") or head.startswith(
        b"MATLAB 5.0 MAT"
    )
    # Version 4 has no signature: only a small number, its type, in the first four bytes.
    is_version_4 = source.path.suffix.lower() == ".mat" and b"\0\0" in head[:4]
    if not (is_version_5 or is_version_4):
        return None
    from scipy.io import loadmat

    refusals.require_memory(3 * source.size, "reading it")
    arrays = {}
    with source.open() as file, source.parsing("MAT file"):
        if is_version_5:
            _check_structure(file.read(source.size), source)
            file.seek(0)
        for variable, value in loadmat(file, spmatrix=False).items():
            for name, array in () if variable.startswith("__") else _unpack(variable, value, 1):
                arrays[name] = array
                refusals.check_array_count(len(arrays))
    return FileContents("a MAT file", arrays=arrays, metadata=single_values(arrays), is_whole=True)


def _unpack(name: str, value: object, depth: int) -> Iterator[tuple[str, NDArray[Any]]]:
    """Yield the named arrays in a MATLAB value, recursing into cell arrays and structs."""
    refusals.check_nesting(depth)
    if not isinstance(value, np.ndarray):
        yield name, np.empty(0, dtype=object)  # A placeholder, as for a sparse matrix.
        return
    if not value.dtype.hasobject:
        yield name, np.asarray(value)
        return
    if value.size and all(np.asarray(e).dtype.kind == "U" and e.size < 2 for e in value.flat):
        yield name, np.array(["".join(cell.flat) for cell in value.flat])  # A cell array of labels.
        return
    refusals.check_array_count(value.size)
    fields = value.dtype.names
    for position, item in enumerate(np.asarray(value).ravel(order="F"), 1):
        inner = name if fields and value.size == 1 else nested_name(name, position)
        if not fields:
            yield from _unpack(inner, item, depth + 1)
        for field in fields or ():
            yield from _unpack(nested_name(inner, field), item[field], depth + 1)


def _check_structure(contents: bytes, source: InputFile) -> None:
    """Validate the structure and the unpacked size of a MAT 5 file before SciPy reads it.

    SciPy does not limit the size of decompressed variables. It also looks up each element's type
    code without checking it, so that one damaged byte can crash the whole process.
    """
    byte_order = "<" if contents[126:128] == b"IM" else ">"
    unpacked = 0
    variables = _elements(memoryview(contents)[_HEADER_BYTES:], byte_order, padded=False)
    for kind, body in variables:
        if kind == _COMPRESSED:
            inflated = _inflated(body, unpacked, source)
            kind, body = next(_elements(inflated, byte_order, padded=False))
        unpacked += len(body)
        refusals.check_unpacked_size(unpacked)
        if kind != _MATRIX:
            raise refusals.damaged("MAT file")
        _check_matrix(body, byte_order, depth=1)


def _inflated(packed: memoryview, unpacked_before: int, source: InputFile) -> memoryview:
    inflater, body = zlib.decompressobj(), bytearray()
    for offset in range(0, len(packed), _PIECE_BYTES):
        source.report()
        body += inflater.decompress(packed[offset : offset + _PIECE_BYTES])
        refusals.check_unpacked_size(unpacked_before + len(body))
    return memoryview(body)


def _elements(data: memoryview, byte_order: str, padded: bool) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{byte_order}II", data, position)
        if kind >> 16:  # A small element packs its type, size and data into eight bytes.
            yield kind & 0xFFFF, data[position + 4 : position + 8]
            position += 8
            continue
        position += 8
        if position + size > len(data):
            raise refusals.damaged("MAT file")
        yield kind, data[position : position + size]
        position += size + (-size % 8 if padded else 0)


def _check_matrix(body: memoryview, byte_order: str, depth: int) -> None:
    if not body:
        return
    refusals.check_nesting(depth)
    parts = list(islice(_elements(body, byte_order, padded=True), 10 * refusals.MAX_ARRAYS))
    refusals.check_array_count(len(parts) - 5)
    # Every array starts with its flags. In a numeric array, the shape, name and values follow.
    flags, _ = struct.unpack(f"{byte_order}II", parts[0][1])
    array_class = flags & 0xFF
    if array_class != _OPAQUE:
        shape = struct.unpack(f"{byte_order}{len(parts[1][1]) // 4}i", parts[1][1])
        # Check the shape, since SciPy allocates the whole array before it reads any data.
        fits = array_class == _SPARSE or math.prod(shape) <= max(len(body), refusals.MAX_ARRAYS)
        if len(shape) < 2 or min(shape) < 0 or not fits:
            raise refusals.damaged("MAT file")
    if array_class in (_CHAR, _SPARSE, *_NUMERIC_CLASSES):
        n_parts = (6 if array_class == _SPARSE else 4) + bool(flags & _COMPLEX_FLAG)
        if len(parts) != n_parts or any(kind == _MATRIX for kind, _ in parts):
            raise refusals.damaged("MAT file")
    for kind, part in parts:
        if kind == _MATRIX:
            _check_matrix(part, byte_order, depth + 1)
        elif kind not in _NUMBER_TYPES:
            raise refusals.damaged("MAT file")


def write(file: BinaryIO, table: TableToWrite) -> None:
    from scipy.io import savemat

    # MATLAB's arithmetic on integer types rounds, so its users expect doubles.
    values = {key: float(v) if type(v) is int else v for key, v in table.metadata.items()}
    # Text goes into cell arrays, since a character matrix pads its rows.
    arrays = {
        name: array.astype(object if array.dtype.kind == "U" else float, copy=False)
        for name, array in table.arrays().items()
    }
    savemat(file, {**arrays, **values}, oned_as="column")


MAT = OutputFormat("mat", "MATLAB", ".mat", write)
