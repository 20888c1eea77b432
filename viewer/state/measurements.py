"""Caches the measurements of the displayed points, so that a refresh does not repeat them."""

from dataclasses import replace

from solver.verification.point_measures import MeasuredPoints

from .history import Frame
from .snapshot import Snapshot


class Measurements:
    def __init__(self) -> None:
        self._reference: MeasuredPoints | None = None
        self._known: dict[tuple[Frame, int], MeasuredPoints] = {}

    def of(self, shown: Snapshot) -> Snapshot:
        """Return the snapshot with its iterates' `MeasuredPoints`, and evict all other entries."""
        degree, frames, reference = shown.degree, shown.frames, self._reference
        if not frames:
            return shown
        starts = [track.history.at(0) for track in shown.tracks] or frames
        self._known = {
            (frame, degree): self._known.get((frame, degree)) or shown.measuring(frame, start)
            for frame, start in zip(frames, starts, strict=True)
        }
        if not reference or (reference.degree, len(reference.points)) != (degree, shown.n_points):
            self._reference = shown.measuring(starts[0], starts[0])
        measured = tuple(self._known[frame, degree] for frame in frames)
        return replace(shown, measured=measured, reference=self._reference)
