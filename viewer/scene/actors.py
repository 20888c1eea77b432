"""A scene's layers as PyVista actors, made to look as they do on the page."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista as pv
from PIL.Image import Image
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkImageMapper

from solver.numerics.sphere import Floats

from .legend import colour_bar_image, lines_image
from .model import FEW_POINTS, KeyEntry, Layer, Scene
from .palette import Palette

_MOST_BALLS = 3_000
_FAINT_LINES = ("graticule", "far edges")
"""Layers to omit. They would be drawn in front of the dimming disc, and so would not look faint."""
_NUMBER_ROOM = 0.11
"""The least distance between point labels. A closer label moves to the other side of its dot."""
_MARGIN_PIXELS = 2.5
"""The margin around a flat dot that leaves room for its blurred edge."""
_SOFT_DISC = """//VTK::Color::Impl
float pixel = length(dFdx(offsetVCVSOutput.xy));
float away = length(offsetVCVSOutput.xy) / pixel, radius = max(1.0 / pixel - {margin}, 0.01);
float variance = 0.55 + 0.25 * radius * radius;
float density = {gain} * radius * radius / (2.0 * variance) * exp(-0.5 * away * away / variance);
float disc = 1.0 - smoothstep(radius - 0.8, radius + 0.8, away);
opacity *= mix(1.0 - exp(-density), disc, smoothstep(0.9, 1.9, radius));
"""
"""A shader that blurs small dots, as the browser does. Sharp pixel-sized dots would cause moiré."""


class ActorBuilder:
    """Adds actors to a plotter, and shifts some along the line of sight to control what hides what.

    In a parallel projection, moving or flattening an actor along the line of sight is invisible. So
    the globe is moved behind everything, where it hides no dot, and a flattened translucent copy of
    it (the dimming disc) dims the far side.
    """

    def __init__(self, plotter: Any, magnification: float) -> None:
        self._plotter, self._magnification = plotter, magnification
        self._gap = round(8 * magnification)
        self._placed: list[tuple[Any, float, float]] = []
        """Tuples of an actor, its offset towards the viewer, and its scale factor in depth."""
        self._discs: list[tuple[Any, float]] = []
        """Actors of flat dots, with the dots' radius."""
        plotter.camera.AddObserver("ModifiedEvent", lambda *_: self.place())

    def clear(self) -> None:
        self._placed.clear()
        self._discs.clear()
        self._plotter.clear_actors()

    def place(self) -> None:
        eye = -np.array(self._plotter.camera.direction)
        for actor, depth, thickness in self._placed:
            matrix = np.eye(4)
            matrix[:3, :3] -= (1 - thickness) * np.outer(eye, eye)
            matrix[:3, 3] = depth * eye
            actor.user_matrix = matrix
        pixel = 2 * self._plotter.camera.parallel_scale / self._plotter.window_size[1]
        for actor, radius in self._discs:
            actor.mapper.scale_factor = radius + _MARGIN_PIXELS * pixel

    def add_sphere(self, layers: list[Layer], scene: Scene) -> None:
        # With filled cells, skip the large substitute dots, which would cover the cells.
        has_centres = any(layer.name == "centres" for layer in layers)
        for layer in layers:
            is_covered = scene.is_filled and layer.kind in ("solid", "edges")
            if not (is_covered or (has_centres and layer.name == "points")):
                self._add(layer, scene)
        opacity = 1 - scene.far_side_opacity
        dimming = self._mesh(layers[0], lighting=False, culling="back", opacity=opacity)
        self._placed.append((dimming, -0.3 if scene.is_transparent else -0.02, 1e-3))

    def _add(self, layer: Layer, scene: Scene) -> None:
        if layer.kind == "globe":
            globe = self._mesh(layer, smooth_shading=True, ambient=0.8, diffuse=0.22)
            self._placed.append((globe, -4.5, 1))
        elif layer.kind == "cells":  # Set back slightly, so that the outlines lie on top.
            self._placed.append((self._mesh(layer, lighting=False), -0.003, 1))
        elif layer.kind == "solid":
            opacity = min(1, layer.opacity / (scene.far_side_opacity or 1))
            faces = self._mesh(layer, ambient=0.35, diffuse=1, culling="back", opacity=opacity)
            self._placed.append((faces, -2.2, 1))
        elif layer.kind != "dots":
            width = max(1, round(layer.size * self._magnification + 0.3))
            if layer.name not in _FAINT_LINES:
                self._mesh(layer, lighting=False, line_width=width)
        elif layer.mesh.n_points <= _MOST_BALLS:
            facets = 32 if scene.is_transparent else 12
            ball = pv.Sphere(radius=layer.size, theta_resolution=facets, phi_resolution=facets)
            balls = layer.mesh.glyph(geom=ball, orient=False, scale=False)
            actor = self._mesh(layer, balls, smooth_shading=True, ambient=0.75, diffuse=0.35)
            self._placed.append((actor, layer.size if scene.is_filled else 0, 1))
        else:
            discs = self._mesh(layer, style="points_gaussian", lighting=False)
            gain = 6.5 if layer.is_painted else 1.5  # Dense coloured dots must hide the globe.
            discs.mapper.SetSplatShaderCode(_SOFT_DISC.format(margin=_MARGIN_PIXELS, gain=gain))
            discs.ForceOpaqueOff()
            discs.ForceTranslucentOn()  # Otherwise a dot's faint rim hides its neighbours.
            self._discs.append((discs, layer.size))
            self._placed.append((discs, layer.size, 1))

    def add_numbers(self, layers: list[Layer], scene: Scene, eye: Floats) -> None:
        dots = next(layer for layer in layers if layer.name == "points")
        points = np.asarray(dots.mesh.points, dtype=np.float64)
        nearness = points @ eye
        outward = points - np.outer(nearness, eye) + 1e-9
        outward /= np.linalg.norm(outward, axis=1, keepdims=True)
        few = scene.n_points <= FEW_POINTS
        shown = np.flatnonzero((few and scene.is_transparent) | (nearness > 0.7 * dots.rim_fade))
        size, taken = round((22 if few else 13) * self._magnification), np.empty((0, 3))
        # Place the labels here, since VTK's label placement drops any label that is near another.
        for index in sorted(shown, key=lambda each: -nearness[each]):
            sides = points[index] + np.outer([1, -1], (dots.size + 0.045) * outward[index])
            flat = sides - np.outer(sides @ eye, eye)
            room = np.linalg.norm(flat[:, None] - taken, axis=2).min(axis=1, initial=1)
            side = int(room[0] < min(_NUMBER_ROOM, room[1]))
            taken = np.vstack([taken, flat[side]])
            label = pv.Label(str(index + 1), tuple(sides[side]), size=size)
            label.prop.color = scene.palette.text
            label.prop.opacity = 0.4 if nearness[index] < -0.05 else 1
            label.prop.justification_horizontal = label.prop.justification_vertical = "center"
            self._plotter.add_actor(label, render=False, reset_camera=False)

    def add_words(self, words: Sequence[str], palette: Palette, height: int) -> None:
        """Write these lines in the upper left corner."""
        if lines := [KeyEntry("", palette.text, line) for line in words]:
            image = lines_image(lines, palette, round(max(14 * self._magnification, 13)))
            self._add_image(image, self._gap, height - self._gap - image.height)

    def add_colour_bars(self, scene: Scene) -> None:
        """Draw the scene's colour bars side by side, from the lower left corner."""
        left = self._gap
        for scale in scene.scales:
            image = colour_bar_image(scale, scene.palette, round(12 * self._magnification))
            self._add_image(image, left, self._gap)
            left += image.width + self._gap

    def add_key(self, scene: Scene, width: int) -> None:
        """Draw the scene's legend in the lower right corner."""
        if scene.key:
            image = lines_image(scene.key, scene.palette, round(12 * self._magnification))
            self._add_image(image, width - self._gap - image.width, self._gap)

    def _add_image(self, image: Image, left: int, bottom: int) -> None:
        pixels = pv.ImageData(dimensions=(*image.size, 1))
        pixels.point_data["rgb"] = np.asarray(image)[::-1].reshape(-1, 3)
        mapper = vtkImageMapper(color_window=255, color_level=127.5)
        mapper.SetInputData(pixels)
        self._plotter.add_actor(vtkActor2D(mapper=mapper, position=(left, bottom)), render=False)

    def _mesh(self, layer: Layer, mesh: Any = None, **style: Any) -> Any:
        painted = layer.is_painted
        paint = {"scalars": "rgb", "rgb": True} if painted else {"color": layer.colour}
        style = {"opacity": layer.opacity, "render": False, "reset_camera": False} | paint | style
        actor = self._plotter.add_mesh(layer.mesh if mesh is None else mesh, **style)
        actor.ForceOpaqueOn()  # Blends in drawing order, as on the page, and keeps antialiasing.
        return actor
