"""Drawing scenes in a native window or as a picture.

Without OpenGL, VTK crashes instead of raising, and no advance check is reliable. So VTK draws in a
subprocess, and the caller survives a crash. The request and the picture pass through pipes rather
than files, so a full disk cannot be mistaken for missing OpenGL.
"""

import pickle
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from pathlib import Path

from solver.support.atomic import atomic_path
from solver.support.progress import Progress, silent
from tdesign import InputError

from .cells import ZOOM_FOR_CELLS
from .model import Camera, Scene

_NO_OPENGL = (
    "Drawing failed, most likely because this machine has no OpenGL. Install Mesa (on Debian or "
    "Ubuntu: apt install libegl1 libosmesa6 libgl1-mesa-dri) or a graphics driver."
)
_MOST_CELLS = 250_000


@dataclass(frozen=True)
class Picture:
    scene: Scene
    caption: str = ""
    seconds: float = 0
    """How long this picture is shown as a frame of a GIF."""
    titles: Sequence[str] = ()
    """A name for each of two spheres."""


@dataclass(frozen=True)
class DrawRequest:
    pictures: Sequence[Picture]
    camera: Camera
    height: int
    in_window: bool = False


def picture_bytes(
    pictures: Sequence[Picture], camera: Camera, height: int, progress: Progress = silent
) -> bytes:
    """One picture as a PNG, or several as a GIF, `height` pixels high."""
    return _draw(DrawRequest(pictures, camera, height), progress)


def save_pictures(
    pictures: Sequence[Picture],
    camera: Camera,
    path: Path,
    height: int,
    progress: Progress = silent,
) -> None:
    """Write the PNG or GIF atomically. On failure, raise `InputError` and keep any earlier file."""
    content = picture_bytes(pictures, camera, height, progress)
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)


def open_window(picture: Picture) -> None:
    """Show the picture in a native window, and block until the user closes the window."""
    _draw(DrawRequest([picture], Camera(), 800, in_window=True), silent)


def _with_cells(picture: Picture, request: DrawRequest) -> Picture:
    scene = picture.scene
    if scene.close_up is None:
        return picture
    # This process cannot follow a window's camera, so a window gets all the cells or none.
    if not request.in_window or scene.n_points <= _MOST_CELLS:
        scene = scene.close_up(request.camera, _MOST_CELLS)
    too_many = f"Voronoi cells are drawn for up to {_MOST_CELLS:,} points in view."
    notes = [too_many if note == ZOOM_FOR_CELLS else note for note in scene.notes]
    return replace(picture, scene=replace(scene, close_up=None, notes=notes))


def _draw(request: DrawRequest, progress: Progress) -> bytes:
    progress("Drawing", None)
    request = replace(request, pictures=[_with_cells(each, request) for each in request.pictures])
    # -P keeps the working folder, which may be anyone's, off the import path.
    command = [sys.executable, "-P", "-m", f"{__package__}.native"]
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process,
        ThreadPoolExecutor(1) as thread,
    ):
        try:
            exchange = thread.submit(process.communicate, pickle.dumps(request))
            while not wait([exchange], 0.2).done:
                progress("Drawing", None)
        finally:
            process.kill()
    content, log = exchange.result()
    if process.returncode == 1 and b"Traceback" in log:
        raise RuntimeError(f"The drawing process failed:\n{log.decode(errors='replace')}")
    if process.returncode:
        raise InputError(_NO_OPENGL)
    return content
