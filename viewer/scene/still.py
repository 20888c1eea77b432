"""A small picture of a scene, for a saved notebook. Matplotlib draws it, so it needs no OpenGL."""

import io
from typing import Any

import numpy as np

from .model import HALF_VIEW, Camera, Layer, Scene

_PIXELS = 380
_DPI = 100


def still_picture(scene: Scene) -> bytes:
    """Return a PNG of the near side of the first sphere, from the usual direction."""
    from matplotlib.figure import Figure

    figure = Figure((_PIXELS / _DPI,) * 2, _DPI, facecolor=scene.palette.card)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-HALF_VIEW, HALF_VIEW), ylim=(-HALF_VIEW, HALF_VIEW))
    axes.set_axis_off()
    for order, layer in enumerate(scene.spheres[0]):
        _draw_layer(axes, layer, order, scene.far_side_opacity)
    output = io.BytesIO()
    figure.savefig(output, format="png")
    return output.getvalue()


def _draw_layer(axes: Any, layer: Layer, order: int, far_side_opacity: float) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    eye = np.array(Camera.eye)
    right = np.cross(Camera.up, eye) / np.hypot(*eye[:2])
    mesh, is_lines = layer.mesh, layer.kind in ("lines", "edges")
    seen = (
        np.asarray(mesh.points, dtype=np.float64) @ np.array([right, np.cross(eye, right), eye]).T
    )
    if layer.kind == "dots":
        cells: Any = np.arange(len(seen))[:, None]
    elif len(flat := mesh.lines if is_lines else mesh.faces):
        cells = flat.reshape(-1, flat[0] + 1)[:, 1:]
    else:
        return
    if is_lines:
        cells = np.stack([cells[:, :-1].ravel(), cells[:, 1:].ravel()], axis=1)
    is_near = seen[cells, 2].mean(axis=1) > -0.02
    opacity = layer.opacity * np.where(is_near, 1, 0 if layer.kind == "globe" else far_side_opacity)
    colours: Any = layer.colour
    if layer.is_painted:
        colours = (mesh["rgb"] if layer.kind == "cells" else mesh["rgb"][cells[:, 0]])[
            opacity > 0
        ] / 255
    shapes = seen[cells[opacity > 0], :2]
    style: dict[str, Any] = {"alpha": opacity[opacity > 0], "zorder": order}
    if not len(shapes):
        return
    if layer.kind == "dots":
        diameter = max(0.8, layer.size * _PIXELS / HALF_VIEW * 72 / _DPI)
        axes.scatter(*shapes[:, 0].T, s=diameter**2, c=colours, linewidths=0, **style)
    elif is_lines:
        axes.add_collection(LineCollection(shapes, colors=colours, lw=0.6 * layer.size, **style))
    else:
        axes.add_collection(
            PolyCollection(shapes, facecolors=colours, lw=0, antialiased=False, **style)
        )
