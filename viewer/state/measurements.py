"""Keeps what was measured on the points on show, so that a refresh measures nothing twice."""

from ..scene.measures import MeasuredPoints
from .history import Frame
from .snapshot import Snapshot


class Measurements:
    def __init__(self) -> None:
        self.reference: MeasuredPoints | None = None
        """The problem's first points."""
        self._kept: dict[tuple[Frame, int], MeasuredPoints] = {}

    def of(self, shown: Snapshot) -> tuple[MeasuredPoints, ...]:
        """One for each frame on show. Those of any other frame are let go."""
        degree, frames, reference = shown.settings.t, shown.frames, self.reference
        starts = [track.history.at(0) for track in shown.tracks] or frames
        self._kept = {
            (frame, degree): self._kept.get((frame, degree))
            or MeasuredPoints(frame.points, degree, start.points)
            for frame, start in zip(frames, starts, strict=True)
        }
        problem = reference and (reference.degree, len(reference.points))
        if frames and problem != (degree, len(frames[0].points)):
            self.reference = MeasuredPoints(starts[0].points, degree, starts[0].points)
        return tuple(self._kept[frame, degree] for frame in frames)
