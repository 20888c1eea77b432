"""From point sets and display choices to a scene."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from solver.numerics.sphere import Indices, lengths
from solver.verification.point_measures import NO_CELLS
from tdesign import InputError

from . import globe, meshes, symmetry
from .cells import MOST_CELLS, ZOOM_FOR_CELLS, Cells
from .colouring import SphereContent, colouring_of
from .globe import FAINTEST, HIGHEST_PAINTED_DEGREE, PaintedGlobes, Painting
from .model import (
    FEW_POINTS,
    SMALL_SET,
    Camera,
    Display,
    KeyEntry,
    Layer,
    Ring,
    Scene,
)
from .palette import ON_FILLED_CELLS, Colours, Palette, Scale

__all__ = ["Painting", "Ring", "SphereContent", "compose"]


def compose(
    contents: Sequence[SphereContent],
    display: Display,
    palette: Palette,
    *,
    rings: Sequence[Ring] = (),
    most_points: int | None = None,
    painting: Painting | None = None,
) -> Scene:
    """Build the scene for up to two point sets. It may take seconds, so avoid the event loop.

    A set of more than `most_points` is subsampled to that many, and drawn without colouring or
    cells. A `painting` is drawn on the globe instead of the error field.
    """
    if not contents:
        return Scene([globe.bare(1, palette).layers], palette, 0, False, [], [])
    return _Composer(contents, display, palette, most_points).scene(rings, painting)


class _Composer:
    """Builds the layers, and collects the colour bars, notes and legend entries that they need."""

    def __init__(
        self,
        contents: Sequence[SphereContent],
        display: Display,
        palette: Palette,
        most_points: int | None,
    ) -> None:
        self.contents, self.palette = contents, palette
        self.n_points = len(contents[0].points.points)
        self.n_drawn = min(self.n_points, most_points or self.n_points)
        self.thinned = self.n_drawn < self.n_points
        self.scales: list[Scale] = []
        self.notes: list[str] = []
        self.key: list[KeyEntry] = []
        if self.thinned:
            display = replace(display, colour="plain", cells=False, filled=False)
            self.notes.append(f"Showing {self.n_drawn:,} of the {self.n_points:,} points.")
        self.display = display
        self.spacing = float(np.sqrt(4 * np.pi / self.n_drawn))

    def scene(self, rings: Sequence[Ring], painting: Painting | None) -> Scene:
        display, palette = self.display, self.palette
        colours = self._point_colours()
        filled = display.filled and colours[0] is not None
        globes = globe.bare(len(self.contents), palette) if filled else self._globes(painting)
        if globes.scale:
            self.scales.insert(0, globes.scale)
        radius = self._dot_radius(0.09 if filled else 0.2 if colours[0] is None else 0.4)
        cells = [
            Cells(content.points, palette, display.cells, fill if filled else None, radius)
            for content, fill in zip(self.contents, colours, strict=True)
        ]
        wants_cells = display.cells or filled
        spheres, marks = [], []
        for index, content in enumerate(self.contents):
            colour = (palette.first, palette.second)[index]
            whole = self._all_cells(cells[index]) if wants_cells else []
            aids = self._aids(content, colour, radius, 1 if filled else globes.strength)
            dots = self._dots(content, colour, colours[index], radius)
            if filled and whole:  # The last layer, the cells' centres, serves as the points.
                dots = replace(whole.pop(), name="points")
            elif filled:  # No cells are drawn, so enlarge the dots until they touch.
                dots = replace(dots, size=0.62 * self.spacing)
            flags = self._flags(content, radius, colours[index] is None)
            spheres.append([globes.layers[index], *whole, *aids, dots, *flags])
            marks.append([*self._axes(content), *self._rings(rings, index, radius)])
        scene = Scene(
            [[*below, *above] for below, above in zip(spheres, marks, strict=True)],
            palette,
            self.n_points,
            display.numbers and self.n_points <= SMALL_SET,
            self.scales,
            list(dict.fromkeys(self.notes)),
            list(dict.fromkeys(self.key)),
            filled,
        )
        if wants_cells and self.n_points > MOST_CELLS:
            return replace(scene, close_up=partial(_with_cells_in_view, scene, cells))
        return scene

    def _dot_radius(self, share_of_spacing: float) -> float:
        if self.n_points <= SMALL_SET:
            share_of_spacing /= 2  # Leave room for the labels, arrows and trails.
        largest = 0.025 if self.display.filled else 0.058
        return self.display.point_size * min(largest, share_of_spacing * self.spacing)

    def _globes(self, painting: Painting | None) -> PaintedGlobes:
        first, count = self.contents[0], len(self.contents)
        if painting:
            return globe.with_function(painting, count, self.palette)
        if self.display.field == "off":
            return globe.bare(count, self.palette)
        if first.points.degree > HIGHEST_PAINTED_DEGREE:
            self.notes.append(
                f"The error field is too fine to paint above t = {HIGHEST_PAINTED_DEGREE}."
            )
            return globe.bare(count, self.palette)
        return globe.with_error_field(
            [content.points for content in self.contents],
            first.reference,
            self.palette,
            magnified=self.display.field == "magnified",
            tolerance=first.tolerance,
        )

    def _point_colours(self) -> Sequence[Colours | None]:
        try:
            colouring = colouring_of(self.contents, self.display)
        except InputError as error:
            colouring = None
            self.notes.append(str(error))
        if colouring is None:
            return [None] * len(self.contents)
        if colouring.name == "orbit":
            self.key.append(KeyEntry("●", self.palette.muted, colouring.scale.title))
        else:
            self.scales.append(colouring.scale)
        return [colouring.scale.paint(each) for each in colouring.values]

    def _flags(self, content: SphereContent, radius: float, is_plain: bool) -> Iterator[Layer]:
        """Mark the user's kept points and imaginary loudspeakers, without hiding data colours."""
        palette, points = self.palette, content.points.points
        nowhere = np.zeros(len(points), dtype=bool)
        kept, imaginary = (points[content.extras.get(n, nowhere)] for n in ("kept", "imaginary"))
        around = max(1.5 * radius, min(0.07, 0.2 * self.spacing))
        if len(kept) and is_plain:
            self.key.append(KeyEntry("●", palette.text, "kept"))
            yield Layer(
                "kept", "dots", meshes.dots(kept), palette.text, 1, 1.1 * radius, self.spacing
            )
        elif len(kept):
            self.key.append(KeyEntry("◎", palette.text, "kept"))
            colour = ON_FILLED_CELLS if self.display.filled else palette.text
            yield Layer("kept", "lines", meshes.rings(kept, around), colour, size=2)
        if len(imaginary):
            self.key.append(KeyEntry("◎", palette.second, "imaginary"))
            yield Layer(
                "imaginary", "lines", meshes.rings(imaginary, around), palette.second, size=2
            )

    def _all_cells(self, cells: Cells) -> list[Layer]:
        if self.n_points > MOST_CELLS:
            self.notes.append(ZOOM_FOR_CELLS)
        elif layers := cells.everywhere():
            return layers
        else:
            self.notes.append(NO_CELLS)
        return []

    def _dots(
        self, content: SphereContent, colour: str, colours: Colours | None, radius: float
    ) -> Layer:
        points = content.points.points
        mesh = meshes.dots(points[_sample(len(points), self.n_drawn)] if self.thinned else points)
        if colours is not None:
            mesh.point_data["rgb"] = colours
        return Layer("points", "dots", mesh, colour, size=radius, spacing=self.spacing)

    def _aids(
        self, content: SphereContent, colour: str, radius: float, paint_strength: float
    ) -> Iterator[Layer]:
        if self.n_points > SMALL_SET:
            return
        display, palette, measured = self.display, self.palette, content.points
        few = self.n_points <= FEW_POINTS
        if display.hull and (hull := measured.triangulation):
            # The hull's faces would hide the globe's colours, so they appear only as those fade.
            opacity = (0.24 if few else 0.06) * max(0.02, 1 - 12 * paint_strength)
            yield Layer("hull", "solid", meshes.hull_faces(measured.points, hull), colour, opacity)
            edges = meshes.hull_edges(measured.points, hull)
            yield Layer("edges", "edges", edges, colour, 0.9 if few else 0.4, 2 if few else 1)
            if few:
                yield Layer("far edges", "lines", edges, colour, 0.75, 1.5)
        yield Layer("graticule", "lines", meshes.graticule(), palette.muted, 0.16)
        if display.ghost:
            self.key.append(KeyEntry("●", f"{palette.muted}80", "start"))
            ghost = meshes.dots(measured.start)
            yield Layer("ghost", "dots", ghost, palette.muted, 0.5, 0.7 * radius)
        if display.trails and len(content.path) > 0:
            yield Layer("trails", "lines", meshes.trails(content.path), palette.muted, 0.7, 1.4)
        if display.arrows:
            # The cube root keeps arrows in sight while the gradient falls by orders of magnitude.
            size = np.maximum(lengths(measured.gradient), 1e-300)
            steepest = max(lengths(content.reference.gradient).max(), size.max(), FAINTEST)
            length = min(0.42, 0.6 * measured.mean_spacing) * np.cbrt(size / steepest)
            downhill = -measured.gradient * (length / size)[:, None]
            arrows = meshes.arrows(measured.points, downhill, 0.3 * radius / display.point_size)
            self.key.append(KeyEntry("➞", palette.text, "downhill, −∇*A"))
            yield Layer("arrows", "decal", arrows, palette.text, 0.9)

    def _axes(self, content: SphereContent) -> Iterator[Layer]:
        if self.display.axes and content.group is not None:
            for layers, entry in symmetry.axis_layers(content.group.matrices, self.palette):
                self.key.append(entry)
                yield from layers

    def _rings(self, rings: Sequence[Ring], sphere: int, dot_radius: float) -> Iterator[Layer]:
        for index, ring in enumerate(rings):
            if ring.sphere == sphere:
                around_dot = max(1.6 * dot_radius, min(0.05, 0.3 * self.spacing))
                mesh = meshes.rings(ring.centres, ring.radius or around_dot)
                yield Layer(f"ring {index}", "lines", mesh, self.palette.mark, size=2.5)


def _with_cells_in_view(scene: Scene, cells: Sequence[Cells], camera: Camera, most: int) -> Scene:
    spheres = []
    for layers, each in zip(scene.spheres, cells, strict=True):
        if (in_view := each.in_view(camera, most)) is None:
            return scene
        after_points = 1 + [layer.name for layer in layers].index("points")
        spheres.append([*layers[:after_points], *in_view, *layers[after_points:]])
    notes = [note for note in scene.notes if note != ZOOM_FOR_CELLS]
    return replace(scene, spheres=spheres, notes=notes)


@lru_cache(maxsize=4)
def _sample(n_points: int, count: int) -> Indices:
    """Return a fixed random sample. Taking every k-th point of a lattice shows false spirals."""
    return np.sort(np.random.default_rng(0).choice(n_points, count, replace=False))
