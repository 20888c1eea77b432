"""Mesh files that PyVista reads and writes.

The code is in `viewer/mesh_files.py`. It is imported by name when such a file is met, so that the
solver does not otherwise depend on a graphics library.
"""

import re
from importlib import import_module
from typing import Any, BinaryIO

from ..layout import CARTESIAN_LAYOUTS
from ..tables import FileContents, TableToWrite
from .codec import Codec, InputFile, OutputFormat

# Not the formats that can name other files to read, such as .vtm, .pvd and .gltf.
_SIGNATURES = {
    ".vtp": rb'<VTKFile type="PolyData"',
    ".vtu": rb'<VTKFile type="UnstructuredGrid"',
    ".vts": rb'<VTKFile type="StructuredGrid"',
    ".vtk": rb"\A# vtk DataFile",
    ".stl": rb"\A\s*solid.*\s+facet normal",
    ".obj": rb"(?m)^v [-+.\d].*\nv [-+.\d]",
}


def read(source: InputFile) -> FileContents | None:
    signed = (suffix for suffix, mark in _SIGNATURES.items() if re.search(mark, source.head))
    # Binary STL has no signature, so the file's own suffix counts too.
    suffix = next(signed, source.path.suffix.lower())
    if suffix not in _SIGNATURES:
        return None
    contents: FileContents = _viewer_module().read(source, suffix)
    return contents


def write_vtp(file: BinaryIO, table: TableToWrite) -> None:
    _viewer_module().write_vtp(file, table)


def _viewer_module() -> Any:
    return import_module("tdesign.viewer.mesh_files")


CODEC = Codec(
    "VTK, STL, OBJ",
    read,
    writes=(OutputFormat("vtp", "VTK PolyData", ".vtp", write_vtp, layouts=CARTESIAN_LAYOUTS),),
)
