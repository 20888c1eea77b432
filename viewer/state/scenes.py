"""Builds the sphere's `Scene` from a snapshot, for the page, saved pictures and recordings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.symmetry.matching import match_distance

from ..scene.compose import SphereContent, compose
from ..scene.model import SMALL_SET, Ring, Scene
from .snapshot import Snapshot

_MOST_MOVING_POINTS = 20_000


@dataclass(frozen=True)
class Annotations:
    """The overlays on a scene. Each caption and remark is a pair (bold text, plain text)."""

    rings: Sequence[Ring] = ()
    captions: Sequence[tuple[str, str]] = ()
    remarks: Sequence[tuple[str, str]] = ()


def scene_of(
    shown: Snapshot, rings: Sequence[Ring] = (), *, most_points: int | None = None
) -> Scene:
    """Compose the scene. This may take seconds, so call it off the event loop."""
    return compose(
        contents_of(shown),
        shown.display,
        shown.palette,
        rings=rings,
        most_points=_MOST_MOVING_POINTS if shown.is_playing else most_points,
        painting=shown.teaching.painting(shown.degree),
    )


def contents_of(shown: Snapshot) -> list[SphereContent]:
    if shown.reference is None:
        return []
    paths = [[frame.points] for frame in shown.frames]
    if shown.n_points <= SMALL_SET and shown.display.trails:
        for path, track, last in zip(paths, shown.tracks, shown.frames, strict=False):
            path[:0] = [frame.points for frame in track.history.frames if frame.index < last.index]
    tolerance = shown.settled.tolerance
    contents = [
        SphereContent(measured, shown.reference, path, shown.group, tolerance, shown.extras)
        for measured, path in zip(shown.measured, paths, strict=True)
    ]
    if (within := symmetry_distance(shown)) is not None:
        contents[0] = replace(contents[0], group=shown.measured[0].point_group(within))
    return contents


def symmetry_distance(shown: Snapshot) -> float | None:
    """Return the distance tolerance for detecting the symmetry to draw, or None if not needed."""
    found, display = shown.findings.verification, shown.display
    is_wanted = display.axes or display.colour == "orbit"
    if shown.group or not (is_wanted and found and found.symmetry != "C1"):
        return None
    return match_distance(found.rounding.error if found.rounding else 0, found.geometry.separation)
