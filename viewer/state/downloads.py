"""The files that a visitor can take away: the points, a picture, and a film of a small run."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tdesign import InputError, PointSet, Result
from tdesign.frontend import (
    OUTPUT_FORMATS,
    Points,
    Progress,
    angle_between,
    encode_points,
    normalised,
)

from ..scene.compose import SphereContent, compose
from ..scene.export import Picture, picture_bytes
from ..scene.measures import MeasuredPoints
from ..scene.model import SMALL_SET, Camera, Scene
from .history import Frame
from .messages import describe_note
from .snapshot import Snapshot

_FILM_ITERATES = 36
_FILM_STRIDE = 0.035
"""The farthest that a point moves from one picture to the next, in radians, where it can."""


@dataclass(frozen=True)
class Download:
    """A whole file, ready to be sent."""

    name: str
    content: bytes
    notes: Sequence[str] = ()


Work = Callable[[Progress], Download]
"""It holds what was on show when it was asked for, whatever the session does meanwhile."""


def points_file(shown: Snapshot, format_name: str, columns: str | None) -> Work:
    if not shown.frames:
        raise InputError("There are no points yet. Wait for the start to be made.")
    frame, count = shown.frames[0], len(shown.frames[0].points)
    subject: Points | PointSet | Result = frame.points
    # A name must not promise a design that the points are not.
    stem = f"points-n{count}-iteration{frame.index}"
    if shown.opened and shown.shows_opened:
        subject, stem = shown.opened.subject, f"points-n{count}"
    elif shown.result:
        subject = shown.result
        if subject.is_design:
            stem = f"design-t{subject.degree}-n{count}"
    output = OUTPUT_FORMATS[format_name]
    layout = columns if output.takes_columns else None

    def work(progress: Progress) -> Download:
        content, notes = encode_points(
            subject, format=format_name, columns=layout, progress=progress
        )
        return Download(stem + output.suffix, content, [describe_note(note) for note in notes])

    return work


def picture(scene: Scene | None, camera: Camera) -> Work:
    if scene is None:
        raise InputError("The sphere has not been drawn yet. Wait for it, and try again.")
    return lambda progress: Download(
        "sphere.png", picture_bytes([Picture(scene)], camera, 1200, progress)
    )


def can_film(shown: Snapshot) -> bool:
    return shown.last_index > 0 and shown.settings.n <= SMALL_SET


def film(shown: Snapshot, camera: Camera) -> Work:
    track, reference = shown.tracks[0] if shown.tracks else None, shown.reference
    if not (can_film(shown) and track and reference):
        raise InputError(f"A GIF needs a run of at most {SMALL_SET} points. Play one first.")
    frames = [track.at(frame.index) for frame in track.history.frames]

    def work(progress: Progress) -> Download:
        pictures = []
        for frame, path, seconds in _film_frames(frames):
            progress("Composing the pictures", None)
            measured = MeasuredPoints(path[-1], reference.degree, frames[0].points)
            content = SphereContent(
                measured, reference, path, shown.group, shown.settings.tolerance
            )
            scene = compose([content], shown.display, shown.palette)
            caption = f"Iteration {frame.index}    A = {frame.objective:.1e}"
            pictures.append(Picture(scene, caption, seconds))
        return Download("run.gif", picture_bytes(pictures, camera, 480, progress))

    return work


def _film_frames(frames: Sequence[Frame]) -> Iterator[tuple[Frame, list[Points], float]]:
    """The last iterate reached, the path to the points drawn, and how long to hold the picture."""
    # The first steps are the long ones, so they get most of the pictures.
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
