"""The files that a visitor can download: the points, a PNG, and a GIF of a small run."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solver.formats.codecs import OUTPUT_FORMATS
from solver.formats.writing import encode_points
from solver.numerics.sphere import Points, angle_between, normalised
from solver.point_set import PointSource
from solver.support.progress import Progress
from tdesign import InputError, mark_imaginary, orient, without_opposites

from ..scene.compose import compose
from ..scene.export import Picture, picture_bytes
from ..scene.model import SMALL_SET, Camera
from .history import Frame
from .messages import describe_note
from .scenes import Annotations, contents_of, scene_of
from .snapshot import Snapshot

_FILM_ITERATES = 36
_FILM_STRIDE = 0.035
"""The target for the largest move of a point between two GIF frames, in radians."""


@dataclass(frozen=True)
class Download:
    """A whole file, ready to be sent."""

    name: str
    content: bytes
    notes: Sequence[str] = ()
    companion: "Download | None" = None
    """A second file that belongs with it, such as the b-values of a table of directions."""


Work = Callable[[Progress], Download]
"""A background job that makes a file from the snapshot taken when it was requested."""


ARRANGEMENTS: dict[str, tuple[str, Callable[[PointSource, int], PointSource]]] = {
    "none": ("As they are", lambda points, _: points),
    "top": ("Chosen point at the top", lambda points, index: orient(points, top=index)),
    "front": ("Chosen point at the front", lambda points, index: orient(points, front=index)),
    "half": ("One of each opposite pair", lambda points, _: without_opposites(points)),
}
"""For each arrangement: its label, and a function of the points and the clicked point's index."""


def points_on_show(shown: Snapshot) -> tuple[PointSource, str]:
    """Return the displayed points with their metadata, and a file name without its suffix."""
    if not shown.frames:
        raise InputError("There are no points yet. Wait for the start to be made.")
    frame, count, result = shown.frames[0], shown.n_points, shown.result
    if shown.opened and shown.shows_opened:
        return shown.opened.subject, f"points-n{count}"
    if result and result.is_rule:  # Only a converged result is named "design" or "rule".
        return result, f"{'design' if result.is_design else 'rule'}-t{result.degree}-n{count}"
    stem = f"points-n{count}-iteration{frame.index}"
    return result or shown.settings.point_set(frame), stem


def points_file(
    shown: Snapshot,
    format_name: str,
    columns: str | None,
    arrangement: str = "none",
    index: int | None = None,
) -> Work:
    (subject, stem), output = points_on_show(shown), OUTPUT_FORMATS[format_name]
    if index is None and arrangement in ("top", "front"):
        raise InputError("No point is chosen. Click one on the sphere, or change Arrange.")
    layout = columns if output.takes_columns else None
    stem = f"half-of-{stem}" if arrangement == "half" else stem

    def work(progress: Progress) -> Download:
        arranged = ARRANGEMENTS[arrangement][1](subject, index or 0)
        if "kept" in shown.extras and (below := shown.display.imaginary_below) is not None:
            arranged = mark_imaginary(arranged, below)
        content, notes = encode_points(
            arranged, format=format_name, columns=layout, progress=progress
        )
        companion = None
        if format_name == "bvec" and "bvalue" in shown.extras:
            companion = Download(f"{stem}.bval", encode_points(arranged, format="bval")[0])
        return Download(stem + output.suffix, content, list(map(describe_note, notes)), companion)

    return work


def picture(shown: Snapshot, camera: Camera, added: Annotations) -> Work:
    """Return the background job that draws the 3D view as a PNG, as the page shows it."""
    titles = ["\n".join(each) for each in added.captions]
    remarks = "\n".join(": ".join(each) for each in added.remarks)

    def work(progress: Progress) -> Download:
        progress("Measuring the points", None)
        pictures = [Picture(scene_of(shown, added.rings), remarks, titles=titles)]
        return Download("sphere.png", picture_bytes(pictures, camera, 1200, progress))

    return work


def can_film(shown: Snapshot) -> bool:
    return shown.last_index > 0 and shown.n_points <= SMALL_SET


def film(shown: Snapshot, camera: Camera) -> Work:
    track, reference = shown.tracks[0] if shown.tracks else None, shown.reference
    if not (can_film(shown) and track and reference):
        raise InputError(f"A GIF needs a run of at most {SMALL_SET} points. Play one first.")
    frames = [track.at(frame.index) for frame in track.history.frames]

    def work(progress: Progress) -> Download:
        pictures = []
        for frame, path, seconds in _film_frames(frames):
            progress("Composing the pictures", None)
            measured = shown.measuring(replace(frame, points=path[-1]), frames[0])
            content = replace(contents_of(shown)[0], points=measured, path=path)
            painting = shown.teaching.painting(shown.degree)
            scene = compose([content], shown.display, shown.palette, painting=painting)
            scene = replace(scene, notes=[])  # The notes would overlap the caption.
            caption = f"Iteration {frame.index}    A = {frame.objective:.1e}"
            pictures.append(Picture(scene, caption, seconds))
        return Download("run.gif", picture_bytes(pictures, camera, 480, progress))

    return work


def _film_frames(frames: Sequence[Frame]) -> Iterator[tuple[Frame, list[Points], float]]:
    """Yield each GIF frame's last iterate, its trail of positions, and its duration in seconds."""
    # The first steps move the points farthest, so they get most of the GIF's frames.
    spread = np.geomspace(1, len(frames), _FILM_ITERATES).round().astype(int) - 1
    chosen = range(len(frames)) if len(frames) <= _FILM_ITERATES else np.unique(spread)
    path: list[Points] = []
    for here, there in pairwise(chosen):
        a, b = frames[here].points, frames[there].points
        path = [*path, a]
        pieces = int(np.clip(angle_between(a, b).max() / _FILM_STRIDE, 1, 8))
        yield frames[here], path, 0.9 if here == 0 else 0.16
        for piece in range(1, pieces):
            yield frames[here], [*path, normalised(a + (b - a) * piece / pieces)], 0.06
    yield frames[-1], [*path, frames[-1].points], 2.0
