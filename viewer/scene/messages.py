"""Encoding of scenes as messages to the browser, and parsing of the browser's replies."""

from dataclasses import asdict
from typing import Any

import numpy as np

from solver.numerics.sphere import Floats

from .model import FEW_POINTS, Camera, Layer, Scene
from .palette import Scale

Arrays = dict[str, bytes]
"""The bytes of mesh arrays, under keys of the form "sphere/layer/array"."""


def frame(scene: Scene, held: Arrays) -> tuple[dict[str, Any], Arrays]:
    """Return the scene's message, omitting arrays the browser has (`held`), and all its arrays."""
    arrays = {
        f"{index}/{layer.name}/{name}": content
        for index, layers in enumerate(scene.spheres)
        for layer in layers
        for name, content in _arrays(layer).items()
    }
    changed = {key: content for key, content in arrays.items() if held.get(key) != content}
    message = {
        "spheres": [[_style(layer) for layer in layers] for layers in scene.spheres],
        # Send one buffer, since each costs two notebook messages and Jupyter limits their rate.
        "arrays": [[key, len(content)] for key, content in changed.items()],
        "bytes": b"".join(changed.values()),
        "complete": not held,
        "colours": asdict(scene.palette),
        "farSideOpacity": scene.far_side_opacity,
        "few": scene.n_points <= FEW_POINTS,
        "numbered": scene.numbered,
        "count": scene.n_points,
        "legend": {
            "notes": scene.notes,
            "scales": [_colour_bar(scale) for scale in scene.scales],
            "key": [asdict(entry) for entry in scene.key],
        },
    }
    return message, arrays


def read_direction(value: object) -> Floats | None:
    """A unit vector of shape (3,), or None if the value is no direction."""
    match value:
        case [int() | float(), int() | float(), int() | float()]:
            vector = np.array(value, dtype=np.float64)
            if 0.5 < (length := float(np.linalg.norm(vector))) < 2:
                return vector / length
    return None


def read_camera(message: dict[str, Any]) -> Camera | None:
    """The camera that a message describes, or None if it describes none."""
    eye, up = read_direction(message.get("eye")), read_direction(message.get("up"))
    match message:
        case {"zoom": int() | float() as zoom, "aspect": int() | float() as aspect}:
            if eye is not None and up is not None and 0 < zoom < 1e4 and 1 <= aspect < 1e4:
                return Camera(tuple(eye.tolist()), tuple(up.tolist()), zoom, aspect)
    return None


def _colour_bar(scale: Scale) -> dict[str, object]:
    return {
        "title": scale.title,
        "colours": scale.hex_colours(41),
        "labels": scale.labels(),
        "detail": scale.detail,
    }


def _style(layer: Layer) -> dict[str, object]:
    return {
        "name": layer.name,
        "kind": layer.kind,
        "colour": layer.colour,
        "opacity": layer.opacity,
        "size": layer.size,
        "spacing": layer.spacing,
        "rimFade": layer.rim_fade,
        "painted": layer.is_painted,
    }


def _arrays(layer: Layer) -> Arrays:
    mesh = layer.mesh
    arrays = {"points": np.asarray(mesh.points, dtype="<f4").tobytes()}
    if layer.kind != "dots":
        cells = mesh.lines if layer.kind in ("lines", "edges") else mesh.faces
        arrays["cells"] = cells.astype("<u4").tobytes()
    if layer.is_painted:
        arrays["rgb"] = mesh["rgb"].tobytes()
    return arrays
