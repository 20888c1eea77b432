"""Mesh files, through PyVista, which is imported only when such a file is read or written.

VTK's readers can crash on a damaged file, and write their complaints straight to the terminal.
So they run in a subprocess, where a bad upload cannot take a server down. On a full disk
VTK's writers abort the process or report success, so they only ever write to memory.
"""

import contextlib
import io
import json
import os
import re
import subprocess
import sys
import time
import warnings
from typing import Any, BinaryIO

import numpy as np

from ...support.errors import InputError
from ...support.wording import counted
from .. import refusals
from ..layout import AXES, CARTESIAN_LAYOUTS
from ..tables import FileContents, RawTable, TableToWrite
from .codec import InputFile, OutputFormat

_RECORD = "tdesign"
_SECONDS_TO_START = 60
_SLOWEST_BYTES_PER_SECOND = 1e6
# Formats that can refer to other files, such as .vtm, .pvd and .gltf, are left out for safety.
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
    kind = f"{suffix} mesh"
    with source.open() as file:
        head = file.read(1 << 16)
    # Check the declared point count first, since compressed data can be far larger than the file.
    declared = re.findall(rb'(?:NumberOfPoints="|\nPOINTS)\s*(\d{1,18})', head)
    refusals.check_point_count(sum(map(int, declared)))
    refusals.require_memory(4 * source.size, "reading it")
    if suffix == ".vtk" and _stops_within_points(source, head):
        raise refusals.damaged(kind)
    sent = _run_reader(source, suffix)
    if not sent and source.text_head and source.encoding not in ("utf-8", "cp1252"):
        raise InputError(
            f"This {kind} is in UTF-16 or has a byte-order mark, which VTK does not read. "
            "Save it as plain UTF-8."
        )
    with source.parsing(kind), np.load(io.BytesIO(sent)) as arrays:
        points, is_bare = arrays["points"], bool(arrays["is_bare"])
        beside = {name[1:]: arrays[name] for name in arrays if name.startswith(":")}
        metadata = dict(json.loads(arrays["record"].item()))
        beside |= {name: np.array(text) for name, text in metadata.pop("text", {}).items()}
    notes = []
    if suffix == ".obj":
        # VTK's OBJ reader repeats a vertex for each face that gives it another normal or texture.
        first = np.sort(np.unique(points, axis=0, return_index=True)[1])
        if len(first) < len(points):
            notes.append(f"Merged {counted(len(points) - len(first), 'repeated corner')} of faces.")
            points = points[first]
    weights = beside.pop("weight", None)
    table = RawTable(points, AXES, weights, row_word="point", beside=beside, notes=tuple(notes))
    return FileContents(
        f"the vertices of a {kind}", {"": table}, metadata=metadata, is_whole=is_bare
    )


def _stops_within_points(source: InputFile, head: bytes) -> bool:
    """Whether an ASCII .vtk file has fewer points than it declares. VTK would add garbage ones."""
    declared = re.search(rb"(?s)\nASCII\s.*?\nPOINTS\s+(\d{1,18})\s+\w+", head)
    if not declared:
        return False
    missing = 3 * int(declared[1])
    with source.open() as file:
        file.seek(declared.end())
        for line in file:
            if missing <= 0 or line.lstrip()[:1].isupper():
                break
            missing -= len(line.split())
    return missing > 0


def _run_reader(source: InputFile, suffix: str) -> bytes:
    """Run `_send_vertices` in a subprocess. Return its .npz bytes, or b"" if it fails."""
    # -P keeps the working directory, which may hold untrusted modules, off the import path.
    script = f"import sys, {__name__} as codec; codec._send_vertices(*sys.argv[1:])"
    command = [sys.executable, "-P", "-c", script, str(source.path.absolute()), suffix]
    seconds = _SECONDS_TO_START + source.size / _SLOWEST_BYTES_PER_SECOND
    deadline = time.monotonic() + seconds
    null = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=null, stdout=subprocess.PIPE, stderr=null) as process:
        try:
            while time.monotonic() < deadline:
                source.report()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    sent, _ = process.communicate(timeout=0.2)
                    return b"" if process.returncode else sent
        finally:
            process.kill()
    raise InputError(f"VTK had not read it after {seconds:.0f} s. Save the points as .ply or text.")


def _send_vertices(path: str, suffix: str) -> None:
    """In the subprocess, send the mesh to stdout as .npz. Fail if VTK read only a part of it."""
    # Redirect stdout to stderr, so that VTK's messages cannot corrupt the data in the pipe.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    import pyvista as pv

    # PyVista turns a reader's errors into warnings.
    warnings.filterwarnings("error", message="The VTK reader")
    with pv.VtkErrorCatcher(raise_errors=True) as catcher:
        mesh: Any = pv.read(path, force_ext=suffix)
    if not mesh.n_points or (suffix == ".vtk" and catcher.warning_events):
        sys.exit(1)
    arrays: dict[str, Any] = {"points": np.asarray(mesh.points, dtype=np.float64)}
    arrays["record"] = str(mesh.field_data[_RECORD][0]) if _RECORD in mesh.field_data else "{}"
    columns = {
        f":{name}": np.asarray(values, dtype=np.float64)
        for name, values in mesh.point_data.items()
        if values.ndim == 1 and values.dtype.kind in "biuf"
    }
    has_faces = mesh.n_cells > getattr(mesh, "n_verts", 0)
    n_read = len(columns) + (_RECORD in mesh.field_data)
    arrays |= columns | {"is_bare": not has_faces and mesh.n_arrays == n_read}
    archive = io.BytesIO()
    np.savez(archive, **arrays)
    with pipe:
        pipe.write(archive.getbuffer())


def write_vtp(file: BinaryIO, table: TableToWrite) -> None:
    import pyvista as pv

    arrays = table.arrays()
    mesh = pv.PolyData(arrays.pop("points"))
    # VTK's string arrays are safe only for ASCII, so text columns go into the JSON metadata.
    text = {name: array.tolist() for name, array in arrays.items() if array.dtype.kind == "U"}
    for name, array in arrays.items():
        if name not in text:
            mesh.point_data["weight" if name == "weights" else name] = array.astype(np.float64)
    mesh.field_data[_RECORD] = [json.dumps(table.metadata | ({"text": text} if text else {}))]
    write_polydata(file, mesh, legacy=False)


def write_polydata(file: BinaryIO, mesh: Any, *, legacy: bool) -> None:
    """Write a PyVista mesh as binary .vtp or, if `legacy`, as .vtk."""
    from vtkmodules.vtkIOLegacy import vtkPolyDataWriter
    from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

    # VTK aborts when an allocation fails. It holds a few copies of the file while it writes.
    refusals.require_memory(6 * 1024 * mesh.actual_memory_size, "writing this mesh")
    writer: Any = vtkPolyDataWriter() if legacy else vtkXMLPolyDataWriter()
    (writer.SetFileTypeToBinary if legacy else writer.SetDataModeToBinary)()
    writer.SetInputData(mesh)
    writer.WriteToOutputStringOn()
    if not writer.Write():
        raise OSError("VTK could not encode the mesh")
    # The binding gives a str whenever the bytes happen to be valid UTF-8.
    encoded = writer.GetOutputStdString() if legacy else writer.GetOutputString()
    file.write(encoded.encode() if isinstance(encoded, str) else encoded)


VTP = OutputFormat("vtp", "VTK PolyData", ".vtp", write_vtp, layouts=CARTESIAN_LAYOUTS)
