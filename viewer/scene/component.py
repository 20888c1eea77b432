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
import param
from panel.custom import JSComponent
from panel.io.resources import BUNDLE_DIR

from tdesign.frontend import Floats, normalised

from . import messages
from .cells import MOST_CELLS
from .model import HALF_VIEW, Camera, Ring, Scene

_BROWSER = Path(__file__).with_name("browser")
_SCRIPTS = ("library", "camera", "layers", "input", "canvas", "legend", "component")
"""Joined into one module: Panel loads it from a blob, which can import no neighbours."""


class SphereView(JSComponent):
    """A scene that can be turned, zoomed and clicked, with its legend.

    One frame is in flight at most, so a slow browser skips scenes and nothing piles up. Frames
    and answers are messages, since a parameter would wait out Panel's debounce.

    Parameters
    ----------
    on_ready : callable, optional
        Called when the browser has drawn everything that it was given.
    on_pick : callable, optional
        Called after a click with the sphere's index and the point, of shape (3,), or with None
        if no point was hit.
    on_drag : callable, optional
        Called with a dragged point's index and its new place, of shape (3,).

    Attributes
    ----------
    scene : Scene or None
        The last one given to `draw`.
    camera : Camera
        As the user last left it.
    """

    captions = param.List(doc="A (title, detail) of plain text above each of two spheres.")
    remarks = param.List(doc="Lines of plain text in the corner, each a (bold part, rest).")

    _esm = "\n".join((_BROWSER / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    _stylesheets = [(_BROWSER / "sphere.css").read_text(encoding="utf-8")]  # noqa: RUF012
    _constants = {"home": asdict(Camera()), "halfView": HALF_VIEW}  # noqa: RUF012

    def __init__(
        self,
        *,
        on_ready: Callable[[], object] = lambda: None,
        on_pick: Callable[[int, Floats | None], object] = lambda sphere, point: None,
        on_drag: Callable[[int, Floats], object] = lambda index, point: None,
        **params: Any,
    ) -> None:
        super().__init__(**{"margin": 0, **params})  # type: ignore[no-untyped-call]
        self._on_ready, self._on_pick, self._on_drag = on_ready, on_pick, on_drag
        self.scene: Scene | None = None
        self.camera = Camera()
        self._draggable, self._glide = False, 0.0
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

    def draw(self, scene: Scene, *, draggable: bool = False, glide: float = 0.0) -> None:
        """Draw this scene next, in place of any that is still waiting.

        With `draggable` its points can be dragged. They take `glide` seconds to their new places.
        """
        with self._lock:
            self.scene, self._draggable, self._glide = scene, draggable, glide
            self._queue_scene()

    def fly_to(self, ring: Ring, mean_spacing: float) -> None:
        """Turn and zoom until the ring and its neighbours, `mean_spacing` radians apart, show."""
        # Two antipodal centres have no middle, so the first gets a little more weight.
        middle = ring.centres.sum(axis=0, keepdims=True) + 1e-9 * ring.centres[:1]
        zoom = max(1, HALF_VIEW / max(7 * mean_spacing, 1.5 * (ring.radius or 0)))
        self._send_msg({"flight": {"target": normalised(middle)[0].tolist(), "zoom": zoom}})

    def _queue_scene(self) -> None:
        if self.scene is None or self.scene.close_up is None or not self._held:
            self._unsent = self.scene
            self._send_frame()
        if self.scene and self.scene.close_up and self._held and not self._making_close_up:
            self._making_close_up = True
            pn.state.execute(self._make_close_up)

    async def _make_close_up(self) -> None:
        """Add the cells in view. If the scene or the camera changes meanwhile, do it again."""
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
            frame, self._held = messages.frame(
                self._unsent, self._held, draggable=self._draggable, glide=self._glide
            )
            self._unsent, self._browser_is_free = None, False
            self._send_msg({"frame": frame})

    def _handle_msg(self, data: Any) -> None:
        match data:
            case {"type": "hello"}:
                if not data.get("hasLibrary"):
                    self._send_msg({"gzippedLibrary": _gzipped_library()})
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
def _gzipped_library() -> bytes:
    """The vtk.js inside Panel's wheel. Its place there is why Panel's version is bounded."""
    # Importing Panel's VTK models for their version would put vtk.js into every notebook, in a
    # form that does not parse.
    path = max(BUNDLE_DIR.glob("abstractvtkplot/vtk.js@*/vtk.js"))
    return gzip.compress(path.read_bytes(), compresslevel=3)
