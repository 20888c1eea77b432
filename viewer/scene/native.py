"""The process in which PyVista draws. `viewer.scene.export` starts it."""

import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image

from viewer.scene.export import Order, Shot
from viewer.scene.model import HALF_VIEW, Layer, Scene
from viewer.scene.palette import Scale

_MOST_BALLS = 3_000
_LIFT = 1.003
"""Lines lie just above the globe, which would otherwise hide half of each."""
_NO_OPENGL_STATUS = 3


def carry_out(order: Order) -> None:
    count = len(order.shots[0].scene.spheres)
    plotter: Any = pv.Plotter(
        off_screen=order.path is not None,
        shape=(1, count),
        border=False,
        window_size=[order.height * count, order.height],
        lighting="none",
        title="tdesign",
    )
    if not plotter.render_window.SupportsOpenGL():
        sys.exit(_NO_OPENGL_STATUS)
    plotter.link_views()
    plotter.add_light(pv.Light(light_type="headlight"), only_active=False)
    pictures = []
    for shot in order.shots:
        _stage(plotter, shot, order)
        if order.path is None:
            plotter.show()
            return
        plotter.render()
        pictures.append(Image.fromarray(plotter.screenshot(return_img=True)))
    plotter.close()
    assert order.path is not None
    if len(pictures) == 1:
        pictures[0].save(order.path, "PNG")
    else:
        _save_film(pictures, [shot.seconds for shot in order.shots], order.path)


def _save_film(pictures: list[Image.Image], seconds: list[float], path: Path) -> None:
    # One palette for all pictures, or their colours would shimmer.
    samples = np.concatenate([np.asarray(pictures[k]) for k in (0, len(pictures) // 4, -1)])
    palette = Image.fromarray(samples).quantize(255)
    first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
    durations = [round(1000 * held) for held in seconds]
    first.save(path, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def _stage(plotter: Any, shot: Shot, order: Order) -> None:
    scene, scale = shot.scene, order.height / 700
    plotter.clear_actors()
    plotter.scalar_bars.clear()
    plotter.set_background(scene.palette.card)
    for index, layers in enumerate(scene.spheres):
        plotter.subplot(0, index)
        for layer in layers:
            _add(plotter, layer, scene, scale)
        if scene.numbered:
            _number(plotter, layers, scene, scale)
    plotter.subplot(0, 0)
    text = "\n".join([shot.caption, *scene.notes]).strip()
    plotter.add_text(
        text,
        position=(14, order.height - 34 * scale),
        font_size=round(10 * scale),
        color=scene.palette.text,
    )
    for index, bar in enumerate(scene.scales):
        _add_colour_bar(plotter, bar, index, scene.palette.text, scale)
    camera, pose = plotter.camera, order.camera
    camera.parallel_projection = True
    camera.position, camera.focal_point, camera.up = np.multiply(4, pose.eye), (0, 0, 0), pose.up
    camera.parallel_scale = HALF_VIEW * 1.14 / pose.zoom  # With room for the caption and the bars.
    camera.clipping_range = (1, 7)
    plotter.camera_set = True


def _add(plotter: Any, layer: Layer, scene: Scene, scale: float) -> None:
    mesh = layer.mesh
    paint = {"scalars": "rgb", "rgb": True} if "rgb" in mesh.point_data else {"color": layer.colour}
    style = {"opacity": layer.opacity, "render": False, "reset_camera": False, **paint}
    if layer.kind == "globe":
        style |= {"opacity": 0.62 if scene.is_glass else 1, "culling": "back"}
        plotter.add_mesh(mesh, smooth_shading=True, ambient=0.86, diffuse=0.14, **style)
    elif layer.kind == "solid":
        style |= {"opacity": 2.5 * layer.opacity, "culling": "back"}
        plotter.add_mesh(mesh, ambient=0.3, diffuse=0.9, **style)
    elif layer.kind != "dots":
        width = max(1, layer.size * scale * (1.5 if layer.name == "edges" else 1))
        plotter.add_mesh(mesh.scale(_LIFT), lighting=False, line_width=width, **style)
    elif mesh.n_points <= _MOST_BALLS:
        facets = 24 if scene.is_glass else 10
        ball = pv.Sphere(radius=layer.size, theta_resolution=facets, phi_resolution=facets)
        balls = mesh.glyph(geom=ball, orient=False, scale=False)
        plotter.add_mesh(balls, smooth_shading=True, ambient=0.6, diffuse=0.45, **style)
    else:
        lifted = mesh.scale(1 + layer.size)
        actor = plotter.add_mesh(lifted, style="points_gaussian", lighting=False, **style)
        actor.mapper.use_circular_splat(1.0)
        actor.mapper.scale_factor = layer.size


def _number(plotter: Any, layers: list[Layer], scene: Scene, scale: float) -> None:
    dots = next(layer for layer in layers if layer.name == "points")
    plotter.add_point_labels(
        dots.mesh.points * (1 + dots.size),
        [f"  {index + 1}" for index in range(scene.n_points)],
        font_size=round((24 if scene.n_points <= 32 else 13) * scale),
        text_color=scene.palette.text,
        shape=None,
        show_points=False,
        always_visible=True,
        render=False,
        reset_camera=False,
    )


def _add_colour_bar(plotter: Any, bar: Scale, index: int, colour: str, scale: float) -> None:
    opaque = np.column_stack([bar.colours, np.full(len(bar.colours), 255, np.uint8)])
    mapper = pv.DataSetMapper()
    mapper.lookup_table = pv.LookupTable(values=opaque, scalar_range=(bar.low, bar.high))
    mapper.scalar_range = (bar.low, bar.high)
    plotter.add_scalar_bar(
        bar.title,
        mapper=mapper,
        n_labels=3,
        fmt="{0:.3g}",
        color=colour,
        title_font_size=round(16 * scale),
        label_font_size=round(15 * scale),
        position_x=0.06 + 0.56 * index,
        position_y=0.015,
        width=0.3,
        height=0.055,
        render=False,
    )


if __name__ == "__main__":
    # The order was written a moment ago by this package, in a private folder.
    carry_out(pickle.loads(Path(sys.argv[1]).read_bytes()))
