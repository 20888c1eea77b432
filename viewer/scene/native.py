"""The process in which PyVista draws. `viewer.scene.export` starts it."""

import io
import os
import pickle
import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image

from . import meshes
from .actors import ActorBuilder
from .export import DrawRequest, Picture
from .model import HALF_VIEW, Camera, Layer

_NO_OPENGL_STATUS = 3


def draw(request: DrawRequest) -> bytes:
    """Return the PNG or GIF. For a window, show it and return empty bytes once it is closed."""
    count, height = len(request.pictures[0].scene.spheres), request.height
    plotter: Any = pv.Plotter(
        off_screen=not request.in_window,
        shape=(1, count),
        border=False,
        window_size=[height * count, height],
        lighting="none",
        title="tdesign",
    )
    if not plotter.render_window.SupportsOpenGL():
        sys.exit(_NO_OPENGL_STATUS)
    plotter.link_views()
    plotter.add_light(pv.Light(light_type="headlight"), only_active=False)
    builder = ActorBuilder(plotter, height / 650)
    images = []
    for picture in request.pictures:
        _set_up(plotter, builder, picture, request.camera, height)
        if request.in_window:
            plotter.show()
            return b""
        plotter.render()
        images.append(Image.fromarray(plotter.screenshot(return_img=True)))
    plotter.close()
    output = io.BytesIO()
    if len(images) == 1:
        images[0].save(output, "PNG")
    else:
        _write_gif(images, [picture.seconds for picture in request.pictures], output)
    return output.getvalue()


def _set_up(
    plotter: Any, builder: ActorBuilder, picture: Picture, view: Camera, height: int
) -> None:
    scene = picture.scene
    builder.clear()
    plotter.set_background(scene.palette.card)
    for index, layers in enumerate(scene.spheres):
        plotter.subplot(0, index)
        # Drop the dots at the rim only in a picture, since the user can rotate a window's view.
        seen = [_inside_rim(layer, view) for layer in layers] if plotter.off_screen else layers
        builder.add_sphere(seen, scene)
        if scene.numbered:
            builder.add_numbers(layers, scene, np.array(view.eye))
        words = [
            *picture.titles[index : index + 1],
            *([] if index else [picture.caption, *scene.notes]),
        ]
        builder.add_words(
            [line for each in words for line in each.splitlines()], scene.palette, height
        )
    builder.add_key(scene, height)
    plotter.subplot(0, 0)
    builder.add_colour_bars(scene)
    camera = plotter.camera
    camera.parallel_projection = True
    camera.position, camera.focal_point, camera.up = np.multiply(4, view.eye), (0, 0, 0), view.up
    camera.parallel_scale = HALF_VIEW * 1.1 / view.zoom  # With room for the caption and the bars.
    camera.clipping_range = (1, 11)
    plotter.camera_set = True
    builder.place()


def _inside_rim(layer: Layer, view: Camera) -> Layer:
    """Return the layer without the dots near the rim or behind it, which a browser fades out."""
    if not layer.rim_fade:
        return layer
    points = np.asarray(layer.mesh.points, dtype=np.float64)
    near = points[points @ view.eye > 0.7 * layer.rim_fade]
    return replace(layer, mesh=meshes.dots(near)) if len(near) else layer


def _write_gif(images: list[Image.Image], seconds: list[float], output: io.BytesIO) -> None:
    # Share one palette among all frames, to avoid flicker. Add extra weight for rare colours.
    pixels = np.concatenate([np.asarray(each.reduce(2)).reshape(-1, 3) for each in images[::4]])
    distinct = np.unique(pixels | 3, axis=0)
    palette = Image.fromarray(np.concatenate([pixels[::16], *[distinct] * 4])[None]).quantize(255)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in images)
    durations = [round(1000 * held) for held in seconds]
    first.save(output, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    # A driver may print to standard output, which must carry the picture alone.
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)
        answer.write(draw(pickle.load(sys.stdin.buffer)))
