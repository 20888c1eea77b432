"""The state of one dashboard: what was asked for, the work under way, and what is on show."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

import panel as pn
import param
from numpy.typing import ArrayLike

from tdesign import InputError, PointSet, Result
from tdesign.frontend import Points, as_points

from ..scene.model import Display
from ..scene.palette import PALETTES
from .budget import SERVER_TURNS, TurnQueue, is_heavy
from .examples import OPENING_EXAMPLE, example_settings, usual_display
from .files import Files, Opened, Source
from .history import Frame
from .lesson import STEPS
from .measurements import Measurements
from .messages import describe
from .playback import Playback
from .posed import Posed, pose_dragged, posed_from
from .refresh_timer import RefreshTimer, page_is_loading
from .runner import SPEEDS
from .settings import EDITABLE, PAGE_MAX_DEGREE, Settings, menu
from .snapshot import Snapshot
from .tasks import SessionTasks
from .teaching import Teaching
from .verifier import Verifier
from .write_queue import repair_write_queue

Subject = Settings | Source | PointSet | Result | str | os.PathLike[str] | ArrayLike
"""What a session can open on: a problem, a file, or points."""

_HEAVY_REFRESH_SECONDS = 0.25
"""Each refresh takes a little from the solver, which a heavy run would feel."""

_log = logging.getLogger(__name__)
_P = ParamSpec("_P")


def _action(
    method: Callable[Concatenate["Session", _P], None],
) -> Callable[Concatenate["Session", _P], None]:
    @wraps(method)
    def acting(session: "Session", /, *args: _P.args, **kwargs: _P.kwargs) -> None:
        with session.action():
            method(session, *args, **kwargs)

    return acting


class Session(param.Parameterized):
    """Change its parameters or call its methods, and watch `snapshot`.

    Parameters
    ----------
    subject : array of shape (N, 3), Result, PointSet, path or Settings, optional
        What to open on; by default the first example.
    degree : int, optional
        The degree to verify given points at; by default their strength.
    theme : {"light", "dark"}, optional
        By default that of the surrounding page.
    budget : TurnQueue, optional
        Whose turns heavy work waits for; by default those of the whole process.
    """

    settings: Settings = param.Parameter(  # type: ignore[assignment]
        constant=True, doc="A change starts a new run, or is refused with a notice."
    )
    display = param.ClassSelector(
        class_=Display, default=Display(), doc="How the points are shown. It never changes a run."
    )
    teaching = param.ClassSelector(
        class_=Teaching, default=Teaching(), doc="The lesson, the function and the projector view."
    )
    theme: "param.Selector[str | None]" = param.Selector(
        objects=[None, *PALETTES], doc="None until the browser has told."
    )
    speed: "param.Selector[str]" = param.Selector(objects=menu(SPEEDS), label="Speed")
    spotlight: "param.Selector[str | None]" = param.Selector(
        objects=[None, "pair", "hole"], doc="Set it to fly there."
    )
    snapshot: Snapshot = param.Parameter(  # type: ignore[assignment]
        doc="What is on show; replaced at each refresh."
    )

    def __init__(
        self,
        subject: Subject | None = None,
        *,
        degree: int | None = None,
        theme: str | None = None,
        budget: TurnQueue = SERVER_TURNS,
    ) -> None:
        super().__init__(settings=Settings(), theme=theme)
        repair_write_queue()
        self.workers = SessionTasks(budget)
        self.batch: Callable[[], AbstractContextManager[object]] = pn.io.hold
        """Gathers the changes of one refresh. A notebook has its own way."""
        self.files, self.verifier = Files(self.workers), Verifier(self.workers)
        self._lock, self._depth = threading.RLock(), 0
        self._timer, self._last_refresh = RefreshTimer(self._tick), 0.0
        self._playback = Playback(posed_from(Settings()), self.workers)
        self._measurements = Measurements()
        self._notices: list[str] = []
        self._usual_display = self.display
        self._first_degree, self._seeks_strength = degree, False
        Settings(t=1 if degree is None else degree).check_limits()
        if subject is None or isinstance(subject, Source | str | os.PathLike):
            self._pose(example_settings(OPENING_EXAMPLE))  # It stays if the file is refused.
        if subject is not None:
            self._open(subject)
        self.refresh()
        self.settings.param.watch(self._on_edit, list(EDITABLE))
        self.param.watch(self._on_option, ["display", "teaching", "theme", "speed"])
        if pn.state.curdoc and pn.state.curdoc.session_context:
            pn.state.on_session_destroyed(lambda _: self.close())

    # Choosing what to look at.

    @_action
    def open(self, subject: Subject) -> None:
        """Show a problem's start, a file, or points."""
        self._open(subject)

    @_action
    def show_example(self, name: str) -> None:
        """Set up one of `EXAMPLES`, with its own display."""
        self.speed, self._usual_display = "auto", self.display
        self.teaching = replace(self.teaching, lesson=None, function=None)
        self._open(example_settings(name))

    @_action
    def show_lesson(self, name: str, case: int = 0) -> None:
        """Set up one of the lesson's `STEPS`."""
        step = STEPS[name]
        self.show_example(step.cases[case].example)
        self.teaching = replace(self.teaching, lesson=name, function=step.function)

    @_action
    def move_point(self, index: int, position: Points) -> None:
        """Move a point, and its orbit with it. The points become the start of a new run."""
        shown = self.snapshot
        if shown.can_drag and 0 <= index < shown.settings.n:
            points, self._seeks_strength = shown.frames[0].points, False
            self.files.close()
            self._begin(pose_dragged(shown.settings, points, shown.orbits, index, position))

    @_action
    def leave_to_solver(self) -> None:
        """Return the method, the start and their limits to Automatic."""
        self._pose(self._accepted.automatic())

    # Moving through the run.

    @_action
    def play(self) -> None:
        """From the newest iterate or, if the run is over, from the start again."""
        self._playback.play(self.snapshot)

    @_action
    def pause(self) -> None:
        self._playback.pause()

    def play_or_pause(self) -> None:
        (self.pause if self.snapshot.is_playing else self.play)()

    @_action
    def step_forward(self) -> None:
        """To the next frame of the timeline or, at its end, by one step of the method."""
        self._playback.step_forward(self.snapshot)

    @_action
    def step_back(self) -> None:
        self._playback.step_back(self.snapshot)

    @_action
    def scrub(self, index: int) -> None:
        """Pause, and show the last frame kept at or before this iteration."""
        self._playback.scrub(self.snapshot, index)

    @_action
    def reset(self) -> None:
        """Back to the same start."""
        self._playback.reset()

    def close(self) -> None:
        """Stop all work for good, and let go of the points."""
        with self._lock:
            self.workers.close()
            self._timer.stop()
            self._playback.stop()
            self._playback.posed = Posed(self._accepted, self._playback.posed.attempts)
            self._measurements = Measurements()
            self.verifier.follow(None)
            self.files.abandon()
            self.files.close()
            with param.discard_events(self):
                self.snapshot = self._look()

    # Acting, and refreshing what is on show.

    @contextmanager
    def action(self, *, keeps_notices: bool = False, refreshes: bool = True) -> Iterator[None]:
        """Around whatever the user does: an error becomes a notice, and one refresh follows."""
        with self._lock:
            if not (keeps_notices or self._depth):
                self._notices.clear()
            self._depth += 1
            try:
                yield
            except Exception as error:
                self.report(error)
            finally:
                self._depth -= 1
            if not self._depth:
                (self.refresh if refreshes else self.watch_workers)()

    def notify(self, *notices: str) -> None:
        """Show these from the next refresh until the user's next action."""
        if new := [notice for notice in notices if notice not in self._notices]:
            self._notices += new
            self.workers.has_news = True

    def report(self, error: Exception) -> None:
        """Tell the user of an error, and the log too if it is the program's own fault."""
        if not isinstance(error, InputError):
            _log.error("An action failed", exc_info=error)
        self.notify(describe(error))

    def refresh(self) -> None:
        """Take in what the workers have done, start what is now due, and publish a snapshot."""
        with self._lock:
            if self.workers.are_closed:
                return
            if self.snapshot is not None and page_is_loading():
                self.workers.has_news = True
                self._timer.start()  # It first ticks once the page has loaded.
                return
            self.workers.has_news = False
            self._depth += 1  # What changes meanwhile is no action of the user's.
            try:
                with self.batch():
                    self.snapshot = self._caught_up()
            finally:
                self._depth -= 1
            self._last_refresh = time.monotonic()
            self.watch_workers()

    def watch_workers(self) -> None:
        """Keep refreshing for as long as any task runs."""
        if self.workers.are_busy or self.workers.has_news:
            self._timer.start()

    def _tick(self) -> bool:
        shown, since = self.snapshot, time.monotonic() - self._last_refresh
        is_sparing = shown.is_playing and is_heavy(shown.settings.n, shown.settings.t)
        is_due = not (is_sparing and self.workers.are_busy) or since > _HEAVY_REFRESH_SECONDS
        if self.workers.has_news and is_due:
            self.refresh()
        return self.workers.are_busy or self.workers.has_news

    def _caught_up(self) -> Snapshot:
        if opened := self.files.collect():
            self._inspect(opened)
        shown = self._look()
        findings = self.verifier.follow(shown.question)
        if findings.verification and self._seeks_strength and shown.run is None:
            strength = min(max(1, findings.verification.degree), PAGE_MAX_DEGREE)
            if strength != self._accepted.t:
                self._accept(self._accepted.edited("t", strength))
        if shown.frames and len(shown.frames[0].points) != self._accepted.n:
            self._accept(self._accepted.replaced(n=len(shown.frames[0].points)))  # By a search.
        shown = replace(shown, settings=self._accepted, findings=findings)
        measured = self._measurements.of(shown)
        reference = self._measurements.reference if measured else None
        return replace(shown, measured=measured, reference=reference)

    def _look(self) -> Snapshot:
        posed, runner = self._playback.posed, self._playback.runner
        return Snapshot(
            settings=self._accepted,
            display=self.display,
            teaching=self.teaching,
            palette=PALETTES[self.theme or "light"],
            run=runner.state() if runner else None,
            given=posed.given,
            given_orbits=posed.given_orbits,
            looked_up=posed.looked_up,
            estimated_seconds=posed.attempts.estimated_seconds,
            cursor=self._playback.cursor,
            opened=self.files.opened,
            incoming=self.files.incoming,
            notices=tuple(self._notices),
            seeks_strength=self._seeks_strength,
        )

    # Changing the problem.

    @property
    def _accepted(self) -> Settings:
        return self._playback.posed.settings

    def _on_edit(self, *events: param.parameterized.Event) -> None:
        edits = {e.name: e.new for e in events if e.new != getattr(self._accepted, e.name)}
        if not edits:
            return
        with self.action():
            try:
                settings = self._accepted
                for name, value in edits.items():
                    settings = settings.edited(name, value)
                self._pose(settings)
                self._seeks_strength &= "t" not in edits
            finally:
                self._accept(self._accepted)  # A control that was refused shows its old value.

    def _on_option(self, *_: param.parameterized.Event) -> None:
        with self.action(keeps_notices=True):
            self._playback.set_speed(self.speed)

    def _open(self, subject: Subject) -> None:
        if isinstance(subject, str | os.PathLike):
            if not Path(subject).is_file():
                raise InputError(f"There is no file {subject}. Check its name and folder.")
            subject = Source(Path(subject).name, Path(subject).resolve())
        self.files.abandon()
        if isinstance(subject, Settings):
            self._pose(subject.replaced())
        elif isinstance(subject, Source):
            self.files.read(subject)
        elif isinstance(subject, PointSet):
            self._inspect(Opened(subject.name, subject))
        elif isinstance(subject, Result):
            name = "Looked up in the catalogue" if subject.start == "catalogue" else "Your result"
            self._inspect(Opened(name, subject))
        else:
            self._inspect(Opened("Your points", as_points(subject)))

    def _inspect(self, opened: Opened) -> None:
        degree, self._first_degree = self._first_degree, None
        values: dict[str, Any] = {"n": len(opened.points), "start": "file"}
        if isinstance(opened.subject, Result):
            degree, values["tol"] = degree or opened.subject.degree, opened.subject.tolerance
        self.teaching = replace(self.teaching, lesson=None)
        self.files.opened = opened
        self._seeks_strength, self._usual_display = degree is None, self.display
        settings = Settings(t=min(degree or 1, PAGE_MAX_DEGREE), **values).with_size_named()
        self._pose(settings, Frame(opened.points))

    def _pose(self, settings: Settings, given: Frame | None = None) -> None:
        """What cannot be used raises `InputError`, and leaves everything as it was."""
        posed = posed_from(settings, given or self._playback.posed.given)
        self._measurements = Measurements()
        if not settings.has_given_start:
            self._seeks_strength = False
            self.files.close()
        self._begin(posed)
        if self.display == self._usual_display:  # The user has not chosen another.
            self.display = self._usual_display = usual_display(settings)

    def _begin(self, posed: Posed) -> None:
        self._playback.posed = posed
        self.settings.adopt(posed.settings)
        self._playback.reset()

    def _accept(self, settings: Settings) -> None:
        """Make these the settings in force, with no new run."""
        self._playback.posed = replace(self._playback.posed, settings=settings)
        self.settings.adopt(settings)
