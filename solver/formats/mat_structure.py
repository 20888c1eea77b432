"""A look through a MAT 5 file before SciPy reads it.

SciPy does not tell what compressed variables unpack to. It also looks up each element's type
code without checking it, so that one damaged byte can crash the whole process.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice

from solver.formats import limits
from solver.formats.damage import damaged

_HEADER_BYTES = 128
_PIECE_BYTES = 1 << 16
# The codes of the MAT-File Format: types of elements, then classes of arrays.
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_MATRIX, _COMPRESSED = 14, 15
_CHAR, _SPARSE, _NUMERIC_CLASSES, _OPAQUE = 4, 5, range(6, 16), 17
_COMPLEX_FLAG = 1 << 11


def check_structure(contents: bytes) -> None:
    byte_order = "<" if contents[126:128] == b"IM" else ">"
    unpacked = 0
    variables = _elements(memoryview(contents)[_HEADER_BYTES:], byte_order, padded=False)
    for kind, body in variables:
        if kind == _COMPRESSED:
            kind, body = next(_elements(_inflated(body, unpacked), byte_order, padded=False))
        unpacked += len(body)
        limits.check_unpacked_size(unpacked)
        if kind != _MATRIX:
            raise damaged("MAT file")
        _check_matrix(body, byte_order, depth=1)


def _inflated(packed: memoryview, unpacked_before: int) -> memoryview:
    inflater, body = zlib.decompressobj(), bytearray()
    for offset in range(0, len(packed), _PIECE_BYTES):
        body += inflater.decompress(packed[offset : offset + _PIECE_BYTES])
        limits.check_unpacked_size(unpacked_before + len(body))
    return memoryview(body)


def _elements(data: memoryview, byte_order: str, padded: bool) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{byte_order}II", data, position)
        if kind >> 16:  # Up to four bytes share eight with their type and size.
            yield kind & 0xFFFF, data[position + 4 : position + 8]
            position += 8
            continue
        position += 8
        if position + size > len(data):
            raise damaged("MAT file")
        yield kind, data[position : position + size]
        position += size + (-size % 8 if padded else 0)


def _check_matrix(body: memoryview, byte_order: str, depth: int) -> None:
    if not body:
        return
    limits.check_nesting(depth)
    parts = list(islice(_elements(body, byte_order, padded=True), 10 * limits.MAX_ARRAYS))
    limits.check_array_count(len(parts) - 5)
    # Every array starts with its flags; one of numbers goes on with its shape, name and values.
    flags, _ = struct.unpack(f"{byte_order}II", parts[0][1])
    array_class = flags & 0xFF
    if array_class != _OPAQUE:
        shape = struct.unpack(f"{byte_order}{len(parts[1][1]) // 4}i", parts[1][1])
        # SciPy allocates what the shape says before it reads any of it.
        fits = array_class == _SPARSE or math.prod(shape) <= max(len(body), limits.MAX_ARRAYS)
        if len(shape) < 2 or min(shape) < 0 or not fits:
            raise damaged("MAT file")
    if array_class in (_CHAR, _SPARSE, *_NUMERIC_CLASSES):
        n_parts = (6 if array_class == _SPARSE else 4) + bool(flags & _COMPLEX_FLAG)
        if len(parts) != n_parts or any(kind == _MATRIX for kind, _ in parts):
            raise damaged("MAT file")
    for kind, part in parts:
        if kind == _MATRIX:
            _check_matrix(part, byte_order, depth + 1)
        elif kind not in _NUMBER_TYPES:
            raise damaged("MAT file")
