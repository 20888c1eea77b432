"""The convex hull of a point set as a mesh file. It needs no OpenGL.

VTK's file writers do not report a full disk, so the files are written with Python's own I/O.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from solver.formats.codecs import ply
from solver.formats.codecs.text import write_rows
from solver.formats.codecs.vtk import write_polydata
from solver.formats.layout import AXES
from solver.numerics.sphere import normalised
from solver.support.atomic import atomic_path
from solver.support.limits import require_memory
from solver.support.progress import Progress, cancellably, silent
from solver.support.wording import listed
from tdesign import InputError

if TYPE_CHECKING:
    from solver.verification.point_measures import MeasuredPoints


def _write_ply(file: BinaryIO, mesh: Any) -> None:
    columns = {**dict(zip(AXES, mesh.points.T, strict=True)), **dict(mesh.point_data.items())}
    ply.write_mesh(file, columns, mesh.regular_faces)


def _write_obj(file: BinaryIO, mesh: Any) -> None:
    write_rows(file, "v %.17g %.17g %.17g", mesh.points)
    write_rows(file, "f %d %d %d", mesh.regular_faces + 1)


def _write_stl(file: BinaryIO, mesh: Any) -> None:
    """Binary STL: a title of 80 bytes, a count, and each triangle in single precision."""
    corners = np.asarray(mesh.points)[mesh.regular_faces]
    a, b, c = corners.transpose(1, 0, 2)
    row = [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")]
    triangles = np.zeros(len(corners), row)
    triangles["normal"], triangles["corners"] = normalised(np.cross(b - a, c - a)), corners
    file.write(b"Convex hull written by tdesign".ljust(80) + len(corners).to_bytes(4, "little"))
    file.write(triangles.tobytes())


_WRITERS: dict[str, Callable[[BinaryIO, Any], None]] = {
    ".vtp": partial(write_polydata, legacy=False),
    ".vtk": partial(write_polydata, legacy=True),
    ".ply": _write_ply,
    ".obj": _write_obj,
    ".stl": _write_stl,
}
HULL_SUFFIXES = tuple(_WRITERS)
_HOLD_A_MEASURE = (".vtp", ".vtk", ".ply")


def save_hull(
    path: Path, measured: "MeasuredPoints", measure: str | None, progress: Progress = silent
) -> list[str]:
    """Write the convex hull of the points atomically, and return any warnings for the user.

    The path ends in one of `HULL_SUFFIXES`. The measure, such as "area", is stored for each point
    under that name.
    """
    from .scene.meshes import hull_faces

    n_points, suffix = len(measured.points), path.suffix.lower()
    require_memory(1000 * n_points, f"the hull of {n_points:,} points")
    hull = cancellably(lambda: measured.triangulation, "Finding the hull", progress)
    if hull is None:
        raise InputError(
            "The points lie in one plane, so they have no hull. tdesign convert writes bare points."
        )
    mesh, notes = hull_faces(measured.points, hull), []
    if measure and suffix in _HOLD_A_MEASURE:
        mesh.point_data[measure] = measured.measure(measure)
    elif measure:
        others = listed(_HOLD_A_MEASURE)
        notes.append(f"The {measure} was not written: {suffix} has no room for it. {others} have.")
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        _WRITERS[suffix](file, mesh)
    return notes
