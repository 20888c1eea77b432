"""Everything that is on show at one moment. A refresh draws every panel from one of these."""

from dataclasses import dataclass, field
from enum import StrEnum

from tdesign import CatalogueResult, Result
from tdesign.frontend import Floats, Orbits

from ..scene.measures import MeasuredPoints
from ..scene.model import SMALL_SET, Display
from ..scene.palette import Palette
from .files import Incoming, Opened
from .history import Frame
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
    """No worker and no later action changes a snapshot."""

    settings: Settings
    """A copy, which no widget is linked to."""
    display: Display
    teaching: Teaching
    palette: Palette
    run: RunState | None
    """Given points have none until they are played: a file may be one that no run accepts."""
    given: Frame | None
    """The points of a file or an array, or those that were dragged or looked up."""
    given_orbits: Orbits | None
    looked_up: CatalogueResult | None
    """The catalogue's design. It is on show until a search begins."""
    estimated_seconds: float
    """How long Play may take, very roughly."""
    cursor: int | None
    """The iteration scrubbed back to; None follows the newest."""
    opened: Opened | None
    incoming: Incoming | None
    notices: tuple[str, ...]
    seeks_strength: bool
    """Nobody chose a degree for the given points, so their verdict finds one."""
    findings: Checks = field(default_factory=Checks)
    measured: tuple[MeasuredPoints, ...] = ()
    """The frames on show, with whatever has been measured on them already."""
    reference: MeasuredPoints | None = None
    """The problem's first points. A drag keeps them, so a small nudge gets a faint field."""

    @property
    def tracks(self) -> tuple[Track, ...]:
        return self.run.tracks if self.run else ()

    @property
    def frames(self) -> tuple[Frame, ...]:
        """One for each sphere; none while the start is being made."""
        if self.tracks:
            return tuple(track.at(self.cursor) for track in self.tracks)
        return (self.given,) if self.given else ()

    @property
    def last_index(self) -> int:
        return self.run.last_index if self.run else 0

    @property
    def result(self) -> Result | None:
        """The first method's result or the catalogue's, if its points are those on show."""
        if not self.tracks:
            return self.looked_up
        return self.tracks[0].result if self.frames[0] is self.tracks[0].final else None

    @property
    def orbits(self) -> Orbits | None:
        """How the points on show are bound to a symmetry, if they are."""
        orbits = self.tracks[0].orbits if self.tracks else self.given_orbits
        return orbits if orbits and orbits.plan.group.order > 1 else None

    @property
    def group(self) -> "OrientedGroup | None":
        """That symmetry, as the points lie."""
        if self.orbits is None:
            return None
        group, turn = self.orbits.plan.group, self.orbits.rotation
        matrices = group.matrices if turn is None else turn.T @ group.matrices @ turn
        return OrientedGroup(group.name, matrices)

    @property
    def phase(self) -> Phase:
        run = self.run
        if run is None:
            return Phase.READY
        if run.task.error:
            return Phase.FAILED
        if run.is_finished:
            return Phase.FINISHED
        if (run.playing or run.stepping) and run.task.is_waiting:
            return Phase.WAITING
        if not run.tracks:
            return Phase.PREPARING
        if run.playing:
            return Phase.RUNNING
        return Phase.PAUSED if run.last_index else Phase.READY

    @property
    def is_over(self) -> bool:
        return self.phase in (Phase.FINISHED, Phase.FAILED)

    @property
    def is_playing(self) -> bool:
        return self.run is not None and self.run.playing and not self.is_over

    @property
    def can_drag(self) -> bool:
        return len(self.frames) == 1 and self.settings.n <= SMALL_SET and not self.is_playing

    @property
    def is_inspecting(self) -> bool:
        """Whether the points were opened or looked up, and have no run and so no curves."""
        return self.run is None and (self.opened is not None or self.looked_up is not None)

    @property
    def shows_opened(self) -> bool:
        """Whether the points on show are those that were opened, untouched."""
        return self.opened is not None and bool(self.frames) and self.frames[0].index == 0

    @property
    def awaits_strength(self) -> bool:
        """Whether the degree is still being found, so that no run can begin."""
        verdict = self.findings.verdict
        return self.seeks_strength and self.run is None and not (verdict and verdict.done)

    @property
    def question(self) -> Question | None:
        """What to verify, if the points are at rest."""
        settings = self.settings
        if self.is_playing or not self.frames:
            return None
        if self.opened and self.given and self.shows_opened:
            degree = None if self.seeks_strength else settings.t
            return Question(self.given, degree, settings.tol, True, self.opened.subject)
        frame, result = self.frames[0], self.result
        return Question(
            frame,
            settings.t,
            settings.tolerance,
            is_outcome=result is not None,
            subject=frame.points if result is None else result,
            expects_spectrum=settings.size == "conditioned",
        )
