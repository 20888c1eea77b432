"""`Session`: the commands of one dashboard, and the `Snapshot` that it publishes after each."""

import os
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec

import panel as pn
import param

import tdesign
from solver.numerics.sphere import Points
from solver.point_set import PointSource, as_point_set, joined_with_opposites
from solver.support.progress import Progress

from ..scene.model import Display
from ..scene.palette import PALETTES
from . import editing
from .budget import SERVER_TURNS, TurnQueue, is_heavy
from .examples import OPENING_EXAMPLE, example_settings, sequel_of, usual_display
from .files import Files
from .form import SettingsForm, menu
from .given import Given, Source
from .lesson import Place
from .measurements import Measurements
from .notices import NoticeList
from .playback import Playback
from .posed import Posed, dragged, posed_from
from .refresher import Refresher
from .runner import SPEEDS, Runner
from .settings import Settings
from .snapshot import Snapshot
from .tasks import SessionTasks
from .teaching import Teaching
from .verifier import Verifier

Subject = Settings | Source | Given | PointSource | str | os.PathLike[str]
"""What a session can open on: a problem, a file, or points."""

_HEAVY_REFRESH_SECONDS = 0.4
"""The least time between refreshes during a heavy run, since each refresh slows the solver."""

_P = ParamSpec("_P")


def _command(
    method: Callable[Concatenate["Session", _P], None],
) -> Callable[Concatenate["Session", _P], None]:
    @wraps(method)
    def acting(session: "Session", /, *args: _P.args, **kwargs: _P.kwargs) -> None:
        with session.action():
            method(session, *args, **kwargs)

    return acting


class Session(param.Parameterized):
    """The state of one dashboard. Change its parameters or call its methods, and watch `snapshot`.

    Parameters
    ----------
    subject : array of shape (N, 3), Result, PointSet, path or Settings, optional
        What to open on; by default the first example.
    degree : int, optional
        The degree to verify given points at; by default the highest that they integrate exactly.
    theme : {"light", "dark"}, optional
        By default the theme of the surrounding page.
    budget : TurnQueue, optional
        Limits how many sessions run heavy work at once. By default the whole process shares one.
    """

    settings: SettingsForm = param.Parameter(  # type: ignore[assignment]
        constant=True, doc="A change starts a new run, or is refused with a notice."
    )
    display = param.ClassSelector(
        class_=Display, default=Display(), doc="How the points are shown. It never changes a run."
    )
    teaching = param.ClassSelector(
        class_=Teaching, default=Teaching(), doc="The lesson, the function and the projector view."
    )
    theme: "param.Selector[str | None]" = param.Selector(
        objects=[None, *PALETTES], doc="None until the browser has reported it."
    )
    speed: "param.Selector[str]" = param.Selector(objects=menu(SPEEDS), label="Speed")
    spotlight: "param.Selector[str | None]" = param.Selector(
        objects=[None, "pair", "hole"], doc="Setting it rotates the sphere to that place."
    )
    snapshot: Snapshot = param.Parameter(  # type: ignore[assignment]
        doc="What is on show. Each refresh replaces it."
    )

    is_recording = False

    def __init__(
        self,
        subject: Subject | None = None,
        *,
        degree: int | None = None,
        theme: str | None = None,
        budget: TurnQueue = SERVER_TURNS,
    ) -> None:
        super().__init__(settings=SettingsForm(self.edit), theme=theme)
        self.workers = self._make_tasks(budget)
        self.workers.is_served = is_served = bool(
            pn.state.curdoc and pn.state.curdoc.session_context
        )
        self.notices = NoticeList(self.workers)
        self.refresher = Refresher(self._publish, self.workers, self.notices)
        self.action, self.refresh = self.refresher.action, self.refresher.refresh
        self.files, self.verifier = Files(self.workers), Verifier(self.workers)
        self.playback = Playback(Posed(Settings()), self.workers, self.notices)
        self._measurements = Measurements()
        self._usual_display = self.display
        self._first_degree, self._dragged_index = degree, -1
        Settings(t=1 if degree is None else degree).check_limits()
        if subject is None or isinstance(subject, Source | str | os.PathLike):
            self._ask(example_settings(OPENING_EXAMPLE))  # Shown if the file cannot be read.
        if subject is not None:
            self._open(subject)
        self.refresh()
        self.param.watch(self._on_option, ["display", "teaching", "theme", "speed"])
        if is_served:
            pn.state.on_session_destroyed(lambda _: self.close())

    # Choosing what to look at.

    @_command
    def open(self, subject: Subject) -> None:
        """Show a problem's start, a file, or points."""
        self._open(subject)

    @_command
    def edit(self, /, **changes: Any) -> None:
        """Change these settings in order, adjusting the others to stay compatible."""
        before = settings = self.snapshot.settled
        for name, value in changes.items():
            settings = editing.edited(settings, name, value)
        self._ask(sequel_of(before, settings) or settings)

    @_command
    def show_example(self, name: str) -> None:
        """Set up one of `EXAMPLES`, with its own display."""
        self.speed, self._usual_display = "auto", self.display
        self._open(example_settings(name))
        self.teaching = replace(self.teaching, lesson=None, function=None)

    @_command
    def show_lesson(self, name: str, case: int = 0) -> None:
        """Set up one of the lesson's `STEPS`."""
        self.go_to(Place.at(name, case))

    @_command
    def go_to(self, place: Place) -> None:
        """Open this place in the lesson. If only the averaged function differs, keep the run."""
        here = self.snapshot.place
        if here == place or here is None or replace(here, function=place.function) != place:
            self.show_example(place.case.example)
        case = place.step.cases.index(place.case)
        self.teaching = replace(
            self.teaching, lesson=place.name, case=case, function=place.function
        )

    @_command
    def move_point(self, index: int, position: Points) -> None:
        """Move a point, and its orbit with it. The points become the start of a new run."""
        shown = self.snapshot
        if shown.can_move_points and 0 <= index < shown.n_points:
            settings = dragged(shown.settled, shown.frames[0], shown.orbits, index, position)
            # A drag arrives as many small moves, which Undo takes back together.
            if not (shown.run is None and index == self._dragged_index):
                self.playback.remember(self.teaching)
            self.playback.begin(posed_from(settings))
            self._dragged_index = index

    @_command
    def leave_to_solver(self) -> None:
        """Return the method, the start and their limits to Automatic."""
        self._ask(editing.automatic(self.snapshot.settled))

    @_command
    def keep_points(self) -> None:
        """Hold the user's points fixed, and set up a search for more to reach a higher degree."""
        shown, found = self.snapshot, self.snapshot.findings.verification
        if shown.opened and found:
            degree = max(2, shown.degree + 1 if found.is_rule else shown.degree)
            self._ask(editing.keeping(shown.opened, degree))

    @_command
    def fit_weights(self, *, voronoi: bool = False) -> None:
        """Compute quadrature weights for the user's points, and display the weighted set."""
        if opened := self.snapshot.opened:
            weighting = "Voronoi areas" if voronoi else "fitted weights"

            def work(progress: Progress) -> Given:
                fitted = tdesign.fit_weights(opened.subject, voronoi=voronoi, progress=progress)
                return replace(Given.of(fitted, opened.name), weighting=weighting)

            is_large = is_heavy(2 * len(opened.frame.points))
            self.files.prepare(opened.name, work, "heavy" if is_large else "light")

    @_command
    def add_opposites(self) -> None:
        """Add the antipode of each of the user's points, and display the combined set."""
        if opened := self.snapshot.opened:
            joined = joined_with_opposites(as_point_set(opened.subject))
            self._open(Given.of(joined, f"{opened.name}, with the opposites"))

    @_command
    def undo(self) -> None:
        """Bring back the points, the file and the run that the last change replaced."""
        if self.playback.can_undo:
            self._on_brought_back(self.playback.undo(self.teaching))

    @_command
    def redo(self) -> None:
        """Bring back what the last Undo replaced."""
        if self.playback.can_redo:
            self._on_brought_back(self.playback.redo(self.teaching))

    # Moving through the run.

    @_command
    def play(self) -> None:
        """Play from the displayed iterate or, if the run is over, from the start again."""
        if self.snapshot.is_over and self.snapshot.cursor is None:
            self.reset()
        if runner := self._runner():
            runner.play()

    @_command
    def pause(self) -> None:
        if self.playback.runner:
            self.playback.runner.pause()

    def play_or_pause(self) -> None:
        (self.pause if self.snapshot.is_playing else self.play)()

    @_command
    def step_forward(self) -> None:
        """Go to the next stored iterate or, at the timeline's end, take one step of the method."""
        run = self.snapshot.run
        if run and run.cursor is not None:
            self.scrub(min(index for index in run.kept_iterations if index > run.cursor))
        elif not self.snapshot.is_over and (runner := self._runner()):
            runner.step()

    @_command
    def step_back(self) -> None:
        if run := self.snapshot.run:
            self.scrub(max((k for k in run.kept_iterations if k < self.snapshot.index), default=0))

    @_command
    def scrub(self, index: int) -> None:
        """Pause, and show the last stored iterate at or before `index`."""
        if self.playback.runner and self.snapshot.tracks:
            self.playback.runner.scrub(index)

    @_command
    def show_best(self, *, ends_search: bool = False) -> None:
        """Pause a search and show its best design. `play` resumes it unless `ends_search`."""
        if self.playback.runner:
            self.playback.runner.show_best(ends_search=ends_search)

    @_command
    def reset(self) -> None:
        """Return to the run's starting points. Undo brings the run back."""
        if (run := self.playback.state) and run.has_progress:
            self.playback.remember(self.teaching)
        self.playback.begin(self.playback.posed)

    def close(self) -> None:
        """Stop all background work permanently, and free the points."""
        with self.refresher.lock:
            self.workers.close()
            self.files.close()
            self.verifier.follow(None)
            self.playback.close(Posed(self.playback.posed.settings.replaced(given=None, kept=None)))
            self._measurements = Measurements()
            with param.discard_events(self):
                self.snapshot = self._look()
            self.settings.forget_points()

    def _make_tasks(self, budget: TurnQueue) -> SessionTasks:
        return SessionTasks(budget)

    def _runner(self) -> Runner | None:
        """Return the run, and begin it if need be. There is none while the degree is unknown."""
        shown = self.snapshot
        if shown.awaits_strength:
            return None
        if self.playback.runner is None and shown.settings.finds_degree:
            self.playback.begin(posed_from(shown.settled))
        return self.playback.running()

    def _open(self, subject: Subject) -> None:
        if isinstance(subject, str | os.PathLike):
            subject = Source.at(subject)
        self.files.abandon()
        if isinstance(subject, Settings):
            self._ask(subject)
        elif isinstance(subject, Source):
            self.files.read(subject)
        else:
            given = subject if isinstance(subject, Given) else Given.of(subject)
            degree, self._first_degree = self._first_degree, None
            self._ask(editing.inspecting(given, degree))
            self.teaching = replace(self.teaching, lesson=None)

    def _ask(self, settings: Settings) -> None:
        """Switch to this problem. Invalid settings raise `InputError` and change nothing."""
        posed = posed_from(settings)
        if self.snapshot is not None:
            self.playback.remember(self.teaching)
        self.playback.begin(posed)
        self._on_new_problem()

    def _on_brought_back(self, teaching: Teaching) -> None:
        self.files.abandon()
        self.teaching = replace(teaching, projector=self.teaching.projector)
        self._on_new_problem()

    def _on_new_problem(self) -> None:
        """Apply the new problem's default display, keeping the options that the user changed."""
        self._measurements, self._dragged_index = Measurements(), -1
        before, usual = asdict(self._usual_display), usual_display(self.playback.posed.settings)
        chosen: dict[str, Any] = {
            name: v for name, v in asdict(self.display).items() if v != before[name]
        }
        self._usual_display = usual
        self.display = replace(replace(usual, **chosen), moves_points=False)

    def _on_option(self, *_: param.parameterized.Event) -> None:
        with self.action(keeps_notices=True):
            self.playback.set_speed(self.speed)

    def _publish(self) -> None:
        """Collect the background results, start any checks now due, and publish a new snapshot."""
        if given := self.files.collect():
            self._open(given)
        shown = self._look()
        shown = self._measurements.of(replace(shown, findings=self.verifier.follow(shown.question)))
        is_sparing = shown.is_playing and is_heavy(shown.n_points, shown.degree)
        self.refresher.least_seconds_between = _HEAVY_REFRESH_SECONDS if is_sparing else 0
        self.settings.show(shown.settled, shown.n_points)
        self.snapshot = shown

    def _look(self) -> Snapshot:
        return Snapshot(
            posed=self.playback.posed,
            run=self.playback.state,
            display=self.display,
            teaching=self.teaching,
            palette=PALETTES[self.theme or "light"],
            incoming=self.files.incoming,
            notices=self.notices.texts,
            can_undo=self.playback.can_undo,
            can_redo=self.playback.can_redo,
            is_recording=self.is_recording,
        )
