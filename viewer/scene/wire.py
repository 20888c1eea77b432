"""A scene as a message to the browser, leaving out the arrays that it holds already."""

from typing import Any

import numpy as np

from viewer.scene.model import FEW_POINTS, Layer, Scene

Arrays = dict[str, bytes]
"""By "sphere/layer/array"."""


def pack(scene: Scene, held: Arrays) -> tuple[dict[str, Any], Arrays]:
    """The message for a browser that holds these arrays, and the arrays that it then holds."""
    arrays = {
        f"{index}/{layer.name}/{name}": content
        for index, layers in enumerate(scene.spheres)
        for layer in layers
        for name, content in _arrays(layer).items()
    }
    message = {
        "spheres": [[_style(layer) for layer in layers] for layers in scene.spheres],
        "arrays": [[key, content] for key, content in arrays.items() if held.get(key) != content],
        "background": scene.palette.card,
        "glass": scene.see_through,
        "few": scene.n_points <= FEW_POINTS,
        "numbered": scene.numbered,
        "count": scene.n_points,
    }
    return message, arrays


def _style(layer: Layer) -> dict[str, object]:
    return {
        "name": layer.name,
        "kind": layer.kind,
        "colour": layer.colour,
        "opacity": layer.opacity,
        "size": layer.size,
        "painted": "rgb" in layer.mesh.point_data,
    }


def _arrays(layer: Layer) -> Arrays:
    mesh = layer.mesh
    arrays = {"points": np.asarray(mesh.points, dtype="<f4").tobytes()}
    if layer.kind != "dots":
        cells = mesh.lines if layer.kind in ("lines", "edges") else mesh.faces
        arrays["cells"] = cells.astype("<u4").tobytes()
    if "rgb" in mesh.point_data:
        arrays["rgb"] = mesh.point_data["rgb"].tobytes()
    return arrays
