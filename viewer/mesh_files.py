"""Mesh files through PyVista, lent to `solver.formats` by the entry point "tdesign.formats"."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from solver.formats import limits
from solver.formats.damage import damaged, refusing_damage
from solver.formats.layout import AXES
from solver.formats.meshes import mesh_suffix
from solver.formats.table import Contents, Output, Table
from solver.wording import counted

_RECORD = "tdesign"


def read(path: Path) -> Contents:
    with path.open("rb") as file:
        head = file.read(1 << 16)
    suffix = mesh_suffix(head, path)
    kind = f"{suffix} mesh"
    # Compressed points can be far larger than their file.
    declared = re.findall(rb'NumberOfPoints="\s*(\d{1,18})', head)
    limits.check_point_count(sum(map(int, declared)))
    with refusing_damage(kind), pv.vtk_verbosity("off"):
        # VTK reports a broken file in its log, and hands back whatever it had read.
        with pv.VtkErrorCatcher(send_to_logging=False) as catcher:
            mesh: Any = pv.read(path, force_ext=suffix)
        points = np.array(mesh.points, dtype=np.float64)
        if catcher.error_events or not len(points):
            raise damaged(kind)
        metadata = (
            json.loads(str(mesh.field_data[_RECORD][0])) if _RECORD in mesh.field_data else {}
        )
    weights = mesh.point_data.get("weight")
    weights = np.array(weights, dtype=np.float64) if np.shape(weights) == (len(points),) else None
    notes = []
    if suffix == ".obj":
        # Its reader repeats a vertex for each face that gives it another normal or texture.
        first = np.sort(np.unique(points, axis=0, return_index=True)[1])
        if len(first) < len(points):
            notes.append(f"Merged {counted(len(points) - len(first), 'repeated corner')} of faces.")
            points = points[first]
    table = Table(points, AXES, weights, row_word="point")
    return Contents(f"the vertices of a {kind}", table, metadata=dict(metadata), notes=tuple(notes))


def write_vtp(path: Path, output: Output) -> None:
    arrays = output.arrays()
    mesh = pv.PolyData(arrays["points"])
    if "weights" in arrays:
        mesh.point_data["weight"] = arrays["weights"]
    mesh.field_data[_RECORD] = [json.dumps(output.metadata)]
    # PyVista takes the format from the suffix, which the user may have chosen otherwise.
    named = path.with_suffix(".vtp")
    try:
        with pv.VtkErrorCatcher(send_to_logging=False) as catcher:
            mesh.save(named)
        if catcher.error_events:
            raise OSError("VTK could not write the file")
        named.replace(path)
    finally:
        if named != path:
            named.unlink(missing_ok=True)
