"""Everything that is displayed at one moment. A refresh draws every panel from one `Snapshot`."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from solver.extras import Extras
from solver.numerics.sphere import Floats
from solver.point_set import as_point_set
from solver.support.lazy import lazy
from solver.symmetry.orbits import Orbits
from solver.verification.point_measures import MeasuredPoints
from tdesign import CatalogueResult, Result, mark_imaginary

from ..plots.convergence import CurvesPlot
from ..scene.model import SMALL_SET, Display
from ..scene.palette import Palette
from .budget import PAGE_MAX_DEGREE
from .files import Incoming
from .given import Given
from .history import Frame
from .lesson import STEPS, Place
from .posed import Posed
from .runner import RunState, Track
from .settings import Settings
from .teaching import Teaching
from .verifier import Checks, Question


class Phase(StrEnum):
    WAITING = "Waiting"
    PREPARING = "Preparing"
    READY = "Ready"
    RUNNING = "Running"
    PAUSED = "Paused"
    FINISHED = "Finished"
    FAILED = "Failed"


@dataclass(frozen=True, eq=False)
class OrientedGroup:
    name: str
    matrices: Floats
    """All its elements, shape (order, 3, 3)."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot:
    """An immutable copy of the session's state, which background tasks can safely read."""

    posed: Posed
    """What the user asked for."""
    run: RunState | None
    """The state of the run. It is None for the user's or the catalogue's points until Play."""
    display: Display
    teaching: Teaching
    palette: Palette
    incoming: Incoming | None = None
    notices: tuple[str, ...] = ()
    can_undo: bool = False
    can_redo: bool = False
    is_recording: bool = False
    """Whether this snapshot is for an exported HTML file, which cannot run the solver."""
    findings: Checks = field(default_factory=Checks)
    measured: tuple[MeasuredPoints, ...] = ()
    """One for each of `frames`, caching the measurements made on its points."""
    reference: MeasuredPoints | None = None
    """The first points, which set the error field's scale. Dragging a point does not reset them."""

    @property
    def settings(self) -> Settings:
        return self.posed.settings

    @property
    def degree(self) -> int:
        """The degree that was asked for, or the highest that the given points pass."""
        found = self.findings.verification
        if found and self.settings.finds_degree and self.run is None:
            return min(max(1, found.degree), PAGE_MAX_DEGREE)
        return self.settings.t

    @property
    def settled(self) -> Settings:
        """The settings with `degree` as their t. An edit starts from these."""
        settings = self.settings
        return settings if settings.t == self.degree else settings.replaced(t=self.degree)

    @property
    def n_points(self) -> int:
        """The number of displayed points. In a search it may differ from `settings.n_points`."""
        return len(self.frames[0].points) if self.frames else self.settings.n_points

    @property
    def n_kept(self) -> int:
        return len(self.settings.kept.frame.points) if self.settings.kept else 0

    @lazy
    def extras(self) -> Extras:
        """The displayed points' extra columns, with any imaginary loudspeakers marked."""
        extras = self.result.extras if self.result else self.settings.extras(self.n_points)
        if self.frames and "kept" in extras and (below := self.display.imaginary_below) is not None:
            points = replace(as_point_set(self.frames[0].points), extras=extras)
            return mark_imaginary(points, below).extras
        return extras

    @property
    def opened(self) -> Given | None:
        return self.settings.given if self.settings.start == "file" else None

    @property
    def looked_up(self) -> CatalogueResult | None:
        """The design from the catalogue, if any. It is displayed until a search begins."""
        return self.posed.looked_up

    @property
    def place(self) -> Place | None:
        """Where in the lesson the page is. None outside it, or if the problem was changed."""
        name = self.teaching.lesson
        case = STEPS[name].case_of(self.settings) if name else None
        return None if name is None or case is None else Place(name, case, self.teaching.function)

    @property
    def cursor(self) -> int | None:
        return self.run.cursor if self.run else None

    @property
    def index(self) -> int:
        """The iteration on show."""
        return max((frame.index for frame in self.frames), default=0)

    def weights_of(self, frame: Frame) -> Floats | None:
        """Return the iterate's weights, or None unless `settings.with_weights` is on."""
        return frame.weights if self.settings.with_weights else None

    def measuring(self, frame: Frame, start: Frame) -> MeasuredPoints:
        """Wrap an iterate in `MeasuredPoints`. Displacements are measured from `start`."""
        values = self.opened.values if self.opened and frame.index == 0 else None
        counts = self.settings.with_weights
        return MeasuredPoints(
            frame.points, self.degree, start.points, frame.weights, counts, values
        )

    @property
    def tracks(self) -> tuple[Track, ...]:
        return self.run.tracks if self.run else ()

    @property
    def frames(self) -> tuple[Frame, ...]:
        """The iterate displayed in each 3D view. It is empty while the start is being generated."""
        if self.tracks:
            return tuple(track.at(self.cursor) for track in self.tracks)
        return (self.posed.frame,) if self.posed.frame else ()

    @property
    def last_index(self) -> int:
        return self.run.last_index if self.run else 0

    def curves(self, *, against_seconds: bool) -> CurvesPlot:
        runs = tuple(track.curves(self.cursor) for track in self.tracks)
        return CurvesPlot(runs, self.settled.tolerance, against_seconds, self.cursor is not None)

    @property
    def result(self) -> Result | None:
        """The first method's result or the catalogue's design, if it is what is displayed."""
        if not self.tracks:
            return self.looked_up
        return self.tracks[0].result if self.frames[0] is self.tracks[0].final else None

    @property
    def orbits(self) -> Orbits | None:
        """The symmetry orbits of the displayed points, or None if no symmetry is imposed."""
        orbits = self.tracks[0].orbits if self.tracks else self.posed.orbits
        return orbits if orbits and orbits.plan.group.order > 1 else None

    @property
    def group(self) -> "OrientedGroup | None":
        """The symmetry group of the points on show, in their orientation."""
        if self.orbits is None:
            return None
        group, rotation = self.orbits.plan.group, self.orbits.rotation
        matrices = group.matrices if rotation is None else rotation.T @ group.matrices @ rotation
        return OrientedGroup(group.name, matrices)

    @property
    def phase(self) -> Phase:
        run = self.run
        if run is None:
            return Phase.READY
        if run.task.error:
            return Phase.FAILED
        if run.is_finished and not (run.playing and run.cursor is not None):
            return Phase.FINISHED
        if (run.playing or run.stepping) and run.task.is_waiting:
            return Phase.WAITING
        if not run.tracks:
            return Phase.PREPARING
        if run.playing:
            return Phase.RUNNING
        return Phase.PAUSED if run.has_progress else Phase.READY

    @property
    def is_over(self) -> bool:
        return self.phase in (Phase.FINISHED, Phase.FAILED)

    @property
    def is_playing(self) -> bool:
        return self.run is not None and self.run.playing and not self.is_over

    @property
    def can_move_points(self) -> bool:
        is_small = len(self.frames) == 1 and self.n_points <= SMALL_SET
        return is_small and not (self.is_playing or self.is_recording)

    @property
    def drags_at_once(self) -> bool:
        """Whether points can be dragged without "Move points": in the lesson, or before a run."""
        is_start = not (self.last_index or self.is_over or self.opened or self.looked_up)
        return self.can_move_points and (is_start or self.teaching.lesson is not None)

    @property
    def can_drag(self) -> bool:
        """Whether a drag that begins on a point moves the point, and does not rotate the view."""
        return self.drags_at_once or (self.can_move_points and self.display.moves_points)

    @property
    def is_inspecting(self) -> bool:
        """Whether the points were loaded or looked up, so that there is no run to plot."""
        return self.run is None and (self.opened is not None or self.looked_up is not None)

    @property
    def shows_opened(self) -> bool:
        """Whether the displayed points are those that the user loaded, before any iteration."""
        return self.opened is not None and bool(self.frames) and self.frames[0].index == 0

    @property
    def awaits_strength(self) -> bool:
        """Whether a run must wait for verification to find the degree of the user's points."""
        verdict = self.findings.verdict
        is_finding = self.settings.finds_degree and self.run is None
        return is_finding and not (verdict and verdict.done)

    @property
    def question(self) -> Question | None:
        """The request to verify the displayed points, or None while playing or without points."""
        settings = self.settings
        if self.is_playing or not self.frames:
            return None
        if self.opened and self.shows_opened:
            frame, degree = self.opened.frame, None if settings.finds_degree else settings.t
            with_weights = self.weights_of(frame) is not None
            return Question(
                frame, degree, settings.tol, with_weights, True, self.opened.subject, is_opened=True
            )
        frame, result = self.frames[0], self.result
        weights = self.weights_of(frame)
        return Question(
            frame,
            settings.t,
            settings.tolerance,
            with_weights=weights is not None,
            is_outcome=result is not None,
            subject=result
            or (frame.points if weights is None else as_point_set(frame.points, weights)),
            expects_spectrum=settings.size == "conditioned",
        )
