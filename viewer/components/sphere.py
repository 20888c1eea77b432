"""The sphere panel. It composes scenes in the background, at most one at a time."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from math import degrees
from typing import Any

import numpy as np
import panel as pn

from solver.extras import FLAGS, Extras, as_text
from solver.numerics.sphere import Points
from solver.support.progress import Progress
from solver.support.wording import counted
from solver.verification import Geometry

from ..scene.model import SMALL_SET, Display, Ring, Scene
from ..state.budget import is_heavy
from ..state.messages import describe
from ..state.scenes import Annotations, scene_of, symmetry_distance
from ..state.snapshot import Phase, Snapshot
from ..state.tasks import TaskSlot
from .base import Component
from .markup import duration
from .sphere_view import SphereView

_SHOWN_COLUMNS = {
    "label": "“{}”",
    "channel": "channel {}",
    "bvalue": "b = {}",
    "kept": "kept",
    "imaginary": "imaginary",
}
_HEAVY_SCENE_POINTS = 50_000
_LONGEST_GLIDE = 0.55
"""The longest animation of a small set from one iterate to the next, in seconds."""


class Sphere(Component):
    """The 3D view of the points. They can be rotated, clicked and, if they are few, dragged.

    Attributes
    ----------
    canvas : SphereView
        It holds the scene last drawn, and the camera.
    """

    style = "sphere"

    def build(self) -> pn.Column:
        self.canvas = SphereView(
            on_ready=self._on_ready,
            on_pick=self._on_pick,
            on_drag=self.session.move_point,
            on_moving=self._on_moving,
        )
        self._composing = TaskSlot[Scene](self.session.workers)
        self._look: Hashable = None
        self._chosen: tuple[int, int, int] | None = None
        """The clicked point, as (sphere index, point index, number of points in its set)."""
        self._spotlight: tuple[str, Geometry] | None = None
        self.session.param.watch(self._on_spotlight, "spotlight", onlychanged=False)
        return self.box("sphere-panel", self.canvas.view)

    def draw(self, shown: Snapshot) -> None:
        if not shown.is_recording:  # A recorder composes its scenes by itself.
            self._update_scene(shown)
        self.canvas.annotate(
            _captions(shown),
            [*self._remarks(shown), *self._progress(shown)],
            can_drag=shown.can_drag,
            offers_moving=shown.can_move_points and not shown.drags_at_once,
        )

    @property
    def chosen_index(self) -> int | None:
        """The index of the point that was clicked, on the first sphere."""
        is_chosen = self._chosen_point(self.session.snapshot) is not None
        return self._chosen[1] if self._chosen and is_chosen else None

    def annotations(self, shown: Snapshot) -> Annotations:
        """Return the 3D view's highlight rings, captions and remarks, for a saved picture."""
        return Annotations(self._rings(shown), _captions(shown), list(self._remarks(shown)))

    def _update_scene(self, shown: Snapshot) -> None:
        # During playback, compose a new scene only after the browser has drawn the last one.
        if not self.canvas.is_ready and shown.is_playing:
            return
        count, task = shown.n_points, self._composing.state
        look = (
            shown.settled if count > SMALL_SET else shown.settled.replaced(given=None),
            shown.display,
            shown.teaching.function,
            shown.palette,
        )
        # Let a pending scene finish. Restarting it at every iterate would never give a scene.
        if task and look == self._look and not task.error:
            if task.result is None:
                return
            if task.result is not self.canvas.scene:
                self.canvas.draw(task.result, glide=_glide(shown))
        # While a small start with the same N is being made, keep the old points on the globe.
        drawn = self.canvas.scene
        is_alike = drawn is None or (drawn.n_points == count and count <= SMALL_SET)
        start_is_due = shown.phase is Phase.PREPARING and is_alike and not is_heavy(count)
        if (shown.frames or not start_is_due) and (self.canvas.is_ready or not shown.is_playing):
            self._look = look
            self._compose(shown)

    def _compose(self, shown: Snapshot) -> None:
        display, moving, count = shown.display, shown.is_playing, shown.n_points
        drawn = self.canvas.scene
        if count > _HEAVY_SCENE_POINTS and (drawn is None or drawn.n_points != count):
            display = Display()  # Draw a large new set plainly first, since colouring it is slow.
        measures = display.shown_colour != "plain" or display.cells or display.axes
        shown, rings = replace(shown, display=display), self._rings(shown)
        within = symmetry_distance(shown)

        def work(progress: Progress) -> Scene:
            progress("Measuring the points" if measures else "Drawing the sphere", None)
            return scene_of(shown, rings)

        key = self._look, display, shown.frames, moving, self._chosen, self._spotlit(shown), within
        heavy = count > _HEAVY_SCENE_POINTS and measures and not moving
        self._composing.request(key, work, "heavy" if heavy else "light")

    def _rings(self, shown: Snapshot) -> list[Ring]:
        rings = [ring] if (ring := self._spotlight_ring(shown)) else []
        if self._chosen and (point := self._chosen_point(shown)) is not None:
            rings.append(Ring(point[None], sphere=self._chosen[0]))
        return rings

    def _remarks(self, shown: Snapshot) -> Iterator[tuple[str, str]]:
        if self._chosen and (point := self._chosen_point(shown)) is not None:
            place = ", ".join(f"{value:.6f}" for value in point).replace("-", "−")
            sphere, index, _ = self._chosen
            details, weights = [f"({place})"], shown.frames[sphere].weights
            if weights is not None:
                details.append(f"weight {weights[index]:.6g}")
            if values := shown.measured[sphere].values:
                details.append(f"value {values[1][index]:.6g}")
            yield f"Point {index + 1:,}", ", ".join([*_columns_of(shown.extras, index), *details])
        if self._spotlight and (kind := self._spotlit(shown)):
            geometry = self._spotlight[1]
            if kind == "hole":
                yield "Largest hole", f"radius {degrees(geometry.mesh_norm):.4g}°"
            elif geometry.closest_pair and geometry.separation is not None:
                first, second = (f"{index + 1:,}" for index in geometry.closest_pair)
                apart = f"{degrees(geometry.separation):.4g}° apart"
                yield "Closest pair", f"points {first} and {second}, {apart}"

    def _progress(self, shown: Snapshot) -> Iterator[tuple[str, str]]:
        task = self._composing.state
        if task and task.error:
            yield "", describe(task.error)
        elif task and not (task.done or shown.is_playing) and shown.n_points > _HEAVY_SCENE_POINTS:
            yield "", f"{task.stage or 'Drawing the sphere'}…"

    def _chosen_point(self, shown: Snapshot) -> Points | None:
        if self._chosen is None:
            return None
        sphere, index, count = self._chosen
        if sphere >= len(shown.frames) or count != len(shown.frames[sphere].points):
            return None
        point: Points = shown.frames[sphere].points[index]
        return point

    def _spotlit(self, shown: Snapshot) -> str | None:
        """Return the highlight, "pair" or "hole", or None if the points have changed since."""
        found = shown.findings.verification
        if found and self._spotlight and self._spotlight[1] is found.geometry:
            return self._spotlight[0]
        return None

    def _spotlight_ring(self, shown: Snapshot) -> Ring | None:
        if self._spotlight and (kind := self._spotlit(shown)):
            geometry = self._spotlight[1]
            if kind == "hole":
                return Ring(geometry.largest_hole[None], geometry.mesh_norm)
            if geometry.closest_pair:
                return Ring(shown.frames[0].points[list(geometry.closest_pair)])
        return None

    def _on_ready(self) -> None:
        with self.session.action(keeps_notices=True, refreshes=False):
            self._update_scene(self.session.snapshot)

    def _on_pick(self, sphere: int, near: Points | None) -> None:
        with self.session.action(keeps_notices=True):
            frames = self.session.snapshot.frames
            self._chosen = self._spotlight = None
            if near is not None and 0 <= sphere < len(frames):
                points = frames[sphere].points
                self._chosen = sphere, int(np.einsum("ij,j->i", points, near).argmax()), len(points)

    def _on_moving(self, is_on: bool) -> None:
        self.session.display = replace(self.session.display, moves_points=is_on)

    def _on_spotlight(self, event: Any) -> None:
        with self.session.action():
            shown = self.session.snapshot
            found = shown.findings.verification
            self._spotlight = (event.new, found.geometry) if found and event.new else None
            if ring := self._spotlight_ring(shown):
                self.canvas.fly_to(ring, shown.measured[0].mean_spacing)


def _columns_of(extras: Extras, index: int) -> Iterator[str]:
    """Yield a point's label, channel and flags. The browser shows them as text, never as HTML."""
    for name, words in _SHOWN_COLUMNS.items():
        if name in extras and (name not in FLAGS or extras[name][index]):
            yield from (words.format(text) for text in as_text(extras[name][[index]]) if text)


def _glide(shown: Snapshot) -> float:
    pause = shown.run.pause_between_steps if shown.run and shown.is_playing else _LONGEST_GLIDE
    return min(pause, _LONGEST_GLIDE) if shown.n_points <= SMALL_SET and pause > 0.1 else 0


def _captions(shown: Snapshot) -> list[tuple[str, str]]:
    if len(shown.tracks) < 2:
        return []
    return [
        (
            track.label,
            f"{counted(frame.index, 'iteration')}, {duration(frame.seconds)}, "
            + f"A = {frame.objective:.2g}".replace("-", "−").replace(" ", "\N{NO-BREAK SPACE}"),
        )
        for track, frame in zip(shown.tracks, shown.frames, strict=True)
    ]
