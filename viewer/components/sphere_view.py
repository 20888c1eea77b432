"""The sphere in the browser: a scene's meshes go straight into vtk.js, with no OpenGL here.

Panel's own VTK pane renders on the server at every update, and crashes where there is no EGL.
"""

import asyncio
import gzip
import threading
from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn
from panel.io.resources import BUNDLE_DIR

from solver.numerics.sphere import Floats, normalised

from ..scene import messages
from ..scene.cells import MOST_CELLS
from ..scene.model import HALF_VIEW, Camera, Ring, Scene
from .widgets import script

_CONSTANTS = {"home": asdict(Camera()), "halfView": HALF_VIEW}


class SphereView:
    """A scene that can be rotated, zoomed and clicked, with its legend.

    A scene is sent only after the browser has drawn the last, so a slow browser skips scenes.
    Scenes and replies are custom messages, since Panel's debounce would delay a parameter.

    Parameters
    ----------
    on_ready : callable, optional
        Called when the browser has drawn everything that it was given.
    on_pick : callable, optional
        Called after a click with the 3D view's index and the point, of shape (3,), or with None
        if no point was hit.
    on_drag : callable, optional
        Called with a dragged point's index and its new place, of shape (3,).
    on_moving : callable, optional
        Called when the button "Move points" is switched on or off.

    Attributes
    ----------
    scene : Scene or None
        The last one given to `draw`.
    camera : Camera
        As the user last left it.
    """

    def __init__(
        self,
        *,
        on_ready: Callable[[], object] = lambda: None,
        on_pick: Callable[[int, Floats | None], object] = lambda sphere, point: None,
        on_drag: Callable[[int, Floats], object] = lambda index, point: None,
        on_moving: Callable[[bool], object] = lambda is_on: None,
    ) -> None:
        self.view = script("renderSphere", self._receive, "sphere_view", sizing_mode="stretch_both")
        self._on_ready, self._on_pick = on_ready, on_pick
        self._on_drag, self._on_moving = on_drag, on_moving
        self.annotate([], [])
        self.scene: Scene | None = None
        self.camera = Camera()
        self._glide = 0.0
        self._held: messages.Arrays = {}
        self._unsent: Scene | None = None
        self._browser_is_free = False
        self._making_close_up = False
        # With `--num-threads`, Panel hands over the browser's messages on several threads.
        self._lock = threading.RLock()

    @property
    def is_ready(self) -> bool:
        """Whether the browser has drawn all that it was given, so that a new scene would show."""
        return self._browser_is_free and self._unsent is None and not self._making_close_up

    def annotate(
        self,
        captions: list[tuple[str, str]],
        remarks: list[tuple[str, str]],
        *,
        can_drag: bool = False,
        offers_moving: bool = False,
    ) -> None:
        """Set the spheres' captions and the corner remarks, each as (bold text, plain text)."""
        words = {"captions": captions, "remarks": remarks}
        self.view.state = _CONSTANTS | words | {"canDrag": can_drag, "offersMoving": offers_moving}

    def draw(self, scene: Scene, *, glide: float = 0.0) -> None:
        """Queue this scene in place of any unsent one. The points move over `glide` seconds."""
        with self._lock:
            self.scene, self._glide = scene, glide
            self._queue_scene()

    def fly_to(self, ring: Ring, mean_spacing: float) -> None:
        """Rotate and zoom to show the ring and the points near it. `mean_spacing` is in radians."""
        # Two antipodal centres would sum to zero, so the first gets a little more weight.
        middle = ring.centres.sum(axis=0, keepdims=True) + 1e-9 * ring.centres[:1]
        zoom = max(1, HALF_VIEW / max(7 * mean_spacing, 1.5 * (ring.radius or 0)))
        self.view.send({"flight": {"target": normalised(middle)[0].tolist(), "zoom": zoom}})

    def _queue_scene(self) -> None:
        if self.scene is None or self.scene.close_up is None or not self._held:
            self._unsent = self.scene
            self._send_frame()
        if self.scene and self.scene.close_up and self._held and not self._making_close_up:
            self._making_close_up = True
            pn.state.execute(self._make_close_up)

    async def _make_close_up(self) -> None:
        """Add the visible Voronoi cells, and repeat if the scene or camera changes meanwhile."""
        try:
            while (scene := self.scene) and scene.close_up:
                camera = self.camera
                with_cells = await asyncio.to_thread(scene.close_up, camera, MOST_CELLS)
                with self._lock:
                    if self.scene is scene:
                        self._unsent = with_cells
                        self._send_frame()
                        if self.camera is camera:
                            return
        finally:
            self._making_close_up = False
            if self.is_ready:
                self._on_ready()

    def _send_frame(self) -> None:
        if self._browser_is_free and self._unsent is not None:
            frame, self._held = messages.frame(self._unsent, self._held)
            self._unsent, self._browser_is_free = None, False
            self.view.send({"frame": frame | {"glide": self._glide}})

    def _receive(self, data: Any) -> None:
        match data:
            case {"type": "hello"}:
                if not data.get("hasLibrary"):
                    self.view.send({"gzippedLibrary": gzipped_vtk()})
                with self._lock:
                    self._held, self._unsent = {}, self.scene
                self._free_browser()
            case {"type": "drawn"}:
                self._free_browser()
            case {"type": "camera"}:
                with self._lock:
                    self.camera = messages.read_camera(data) or self.camera
                    if self.scene and self.scene.close_up:
                        self._queue_scene()
            case {"type": "pick", "sphere": int(sphere), "position": position}:
                self._on_pick(sphere, messages.read_direction(position))
            case {"type": "moving", "isOn": bool(is_on)}:
                self._on_moving(is_on)
            case {"type": "drag", "index": int(index), "position": position}:
                place = messages.read_direction(position)
                if place is not None and self.scene and 0 <= index < self.scene.n_points:
                    self._on_drag(index, place)

    def _free_browser(self) -> None:
        with self._lock:
            self._browser_is_free = True
            self._send_frame()
        if self.is_ready:
            self._on_ready()


@cache
def vtk_path() -> Path:
    """Return the path of Panel's bundled vtk.js. It may move, so Panel's version is bounded."""
    # Search for the file: importing Panel's VTK models to read the version would embed vtk.js in
    # every notebook, in a form that does not parse.
    return max(BUNDLE_DIR.glob("abstractvtkplot/vtk.js@*/vtk.js"))


@cache
def gzipped_vtk() -> bytes:
    return gzip.compress(vtk_path().read_bytes(), compresslevel=5, mtime=0)
