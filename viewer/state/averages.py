"""A function's average over the displayed points, a Fibonacci lattice and random points."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from solver.numerics.sphere import Floats, Points
from solver.starts.lattices import fibonacci, uniform
from solver.support.progress import Progress

from ..plots.chart import FLOOR, RUN_COLOURS, Chart, Level, LinePlot, Series
from ..scene.model import Camera
from .history import Frame
from .integrands import Integrand
from .snapshot import Snapshot

_RANDOM_SEED = 1
"""The seed is fixed, so that everyone in a class sees the same numbers."""
_SKETCHED_POINTS = 70


@dataclass(frozen=True, eq=False)
class Estimate:
    """One point set's estimate of a function's average over the sphere."""

    label: str
    average: float
    error: float
    """Its distance from the true average."""
    sketch: Floats
    """Thumbnail coordinates in the unit disc, shape (n, 2), of the points nearest the viewer."""


@dataclass(frozen=True, eq=False)
class Averages(LinePlot):
    """The data of the averages panel for one snapshot."""

    integrand: Integrand
    on_show: tuple[Estimate, ...]
    """One estimate for each displayed point set. A comparison of methods has two."""
    lattice: Estimate
    random: Estimate
    iterations: tuple[int, ...]
    """The iteration number of each estimate in `on_show`."""
    histories: tuple[dict[int, float], ...]
    """For each run, the error of the average at each stored iteration."""

    def make_charts(self) -> list[Chart]:
        # Two invisible dots give every function the same axis range, so errors are comparable.
        series = [Series.of_dots("reach", [0, 10], [1e-14, 10], "text", 0)]
        for run, (estimate, colour) in enumerate(zip(self.on_show, RUN_COLOURS, strict=False)):
            errors = self.histories[run] if self.histories else {}
            x, y = (
                np.array(list(errors), dtype=np.float64),
                np.maximum(list(errors.values()), FLOOR),
            )
            here = self.iterations[run], max(estimate.error, FLOOR)
            series.append(Series(f"error {run + 1}", "line", x, y, colour, 2))
            series.append(Series.of_cursor(f"error here {run + 1}", *here, colour))
        lattice, random = (max(each.error, FLOOR) for each in (self.lattice, self.random))
        # The labels face away from each other, so that they cannot overprint.
        levels = (
            Level(lattice, "text", "lattice", is_label_below=lattice <= random),
            Level(random, "muted", "random", is_label_below=lattice > random),
        )
        return [
            Chart(
                name="averages",
                x_label="Iteration",
                y_label="Error of the average",
                series=series,
                levels=levels,
            )
        ]


class Averager:
    """Computes `Averages` for one function and one N, caching the error of each `Frame`."""

    def __init__(self, integrand: Integrand, n_points: int) -> None:
        self._integrand, self._n_points = integrand, n_points
        self._known: WeakKeyDictionary[Frame, float] = WeakKeyDictionary()
        self._rivals: tuple[Estimate, Estimate] | None = None

    def points_to_visit(self, shown: Snapshot) -> int:
        """Return how many function evaluations a call of `averages` would need."""
        kept = (frame for track in shown.tracks for frame in track.history.frames)
        sets = sum(frame not in self._known for frame in kept) + len(shown.frames)
        return self._n_points * (sets + 2 * (self._rivals is None))

    def averages(self, shown: Snapshot, progress: Progress) -> Averages:
        if self._rivals is None:
            drawn = uniform(self._n_points, np.random.default_rng(_RANDOM_SEED))
            self._rivals = (
                self._estimate("Lattice", fibonacci(self._n_points)),
                self._estimate("Random", drawn),
            )
        labels = (
            [each.label for each in shown.tracks] if len(shown.tracks) > 1 else ["These points"]
        )
        return Averages(
            self._integrand,
            tuple(
                self._estimate(label, frame.points, shown.weights_of(frame))
                for label, frame in zip(labels, shown.frames, strict=True)
            ),
            *self._rivals,
            tuple(frame.index for frame in shown.frames),
            tuple(
                {
                    frame.index: self._error(frame, shown.weights_of(frame), progress)
                    for frame in track.history.frames
                }
                for track in shown.tracks
            ),
        )

    def _error(self, frame: Frame, weights: Floats | None, progress: Progress) -> float:
        if frame not in self._known:
            progress("Averaging", None)
            average = self._integrand.average(frame.points, weights)
            self._known[frame] = abs(average - self._integrand.true_average)
        return self._known[frame]

    def _estimate(self, label: str, points: Points, weights: Floats | None = None) -> Estimate:
        average = self._integrand.average(points, weights)
        return Estimate(
            label, average, abs(average - self._integrand.true_average), _sketch(points)
        )


def _sketch(points: Points) -> Floats:
    eye = np.array(Camera.eye)
    right = np.cross(Camera.up, eye)
    right /= np.linalg.norm(right)
    rim = max(0, 1 - 2 * _SKETCHED_POINTS / len(points))
    # Limit the count, since a file's points may all be clustered on the visible side.
    facing = points[points @ eye > rim][: 3 * _SKETCHED_POINTS]
    flat: Floats = facing @ np.array([right, np.cross(eye, right)]).T / np.sqrt(1 - rim**2)
    return flat
