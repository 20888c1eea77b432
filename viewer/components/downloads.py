"""The menu for downloading the points, a picture, an animation, a plot or the verdict."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from solver.formats.codecs import OUTPUT_FORMATS
from solver.formats.layout import COLUMN_LAYOUTS
from tdesign import InputError

from ..patches import Script
from ..plot_files import FORMATS
from ..state import downloads
from ..state.budget import is_heavy
from ..state.downloads import ARRANGEMENTS, Download, Work
from ..state.form import menu
from ..state.messages import describe
from ..state.plot_downloads import PLOTS, plot_file, verdict_file
from ..state.session import Session
from ..state.snapshot import Snapshot
from ..state.tasks import TaskSlot
from .base import Component
from .files import layout_menu
from .markup import progress_or_failure
from .sphere import Sphere
from .widgets import button, select

PageMaker = Callable[[Snapshot], Work]
"""A function that returns the background job that exports a snapshot as one HTML file."""


class Downloads(Component):
    """The menu behind the button "Download". Pictures use the current camera of `sphere`."""

    file_format: "param.Selector[str]" = param.Selector(
        objects={each.label: name for name, each in OUTPUT_FORMATS.items()}, label="Format"
    )
    columns: "param.Selector[str | None]" = param.Selector(
        objects={"x y z, and any weights": None} | layout_menu(COLUMN_LAYOUTS), label="Columns"
    )
    arrangement: "param.Selector[str]" = param.Selector(
        objects={label: name for name, (label, _) in ARRANGEMENTS.items()}, label="Arrange"
    )
    plot: "param.Selector[str]" = param.Selector(
        objects={label: name for name, (label, _) in PLOTS.items()}, label="Plot"
    )
    plot_format: "param.Selector[str]" = param.Selector(objects=menu(FORMATS), label="Plot as")

    style = "downloads"
    view: pn.Column

    def __init__(
        self, session: Session, sphere: Sphere, as_page: PageMaker, saver: Script, **params: Any
    ) -> None:
        self._sphere, self._as_page = sphere, as_page
        self._saver = saver
        super().__init__(session, **params)

    def build(self) -> pn.Column:
        self._preparing = TaskSlot[Download](self.session.workers)
        if self.session.snapshot.is_inspecting:
            self.plot = "residuals"
        self._page = button("", lambda: self.prepare(self._as_page, heavy=True))
        self._columns = select(self.param.columns)
        self._points = button("Download the points", self._save_points, color="primary")
        self._best = button("Download the best so far", partial(self._save_points, best=True))
        self._picture = button("Sphere as PNG", self._save_picture)
        self._film = button("Run as GIF", self._save_film)
        self._plot = button("Download the plot", self._save_plot)
        self._verdict = button("Verdict as JSON", lambda: self.prepare(verdict_file, heavy=False))
        self._progress = self.html("words")
        self._busy = self.box(
            "preparing", self._progress, button("Cancel", self.acting(self._preparing.clear))
        )
        return self.box(
            "menu",
            select(self.param.file_format),
            self._columns,
            select(self.param.arrangement),
            self._points,
            self._best,
            self.box("apart", self._page),
            self.box("pair", self._picture, self._film),
            self.box("apart", select(self.param.plot)),
            self.box("pair", select(self.param.plot_format), self._plot),
            self.box("apart", self._verdict),
            self._busy,
        )

    def draw(self, shown: Snapshot) -> None:
        self._points.disabled = self._picture.disabled = self._plot.disabled = not shown.frames
        what = "lesson" if shown.teaching.lesson else "points" if shown.is_inspecting else "run"
        self._page.param.update(label=f"The {what} as one web page", disabled=not shown.frames)
        self._verdict.disabled = shown.findings.verification is None
        self._best.visible = bool(shown.run and shown.run.best and not shown.result)
        self._film.disabled = not downloads.can_film(shown)
        task = self._preparing.state
        self._busy.visible = task is not None and not task.done
        if task and not task.done:
            self._progress.object = progress_or_failure(task, "Preparing the download")
        elif task:
            self._preparing.clear()
            if task.error:
                self.session.notices.add(describe(task.error))
            elif task.result:
                for file in filter(None, (task.result, task.result.companion)):
                    self._saver.send({"name": file.name, "content": file.content})
                self.session.notices.add(*task.result.notes)

    def prepare(self, work: Callable[[Snapshot], Work], *, heavy: bool) -> None:
        """Make a file from the current snapshot in the background. `draw` then sends it."""
        with self.session.action():
            if self._preparing.state:
                raise InputError("One download is still being prepared. Wait for it, or cancel it.")
            self._preparing.request(
                work, work(self.session.snapshot), "heavy" if heavy else "light"
            )

    @param.depends("file_format", watch=True)
    def _offer_columns(self) -> None:
        self._columns.visible = OUTPUT_FORMATS[self.file_format].takes_columns

    def _save_points(self, *, best: bool = False) -> None:
        def work(shown: Snapshot) -> Work:
            index = self._sphere.chosen_index
            if best and shown.run:
                shown, index = (
                    replace(shown, run=replace(shown.run.showing_best(), cursor=None)),
                    None,
                )
            choices = self.file_format, self.columns, self.arrangement
            return downloads.points_file(shown, *choices, index)

        self.prepare(work, heavy=is_heavy(self.session.snapshot.n_points // 10))

    def _save_plot(self) -> None:
        self.prepare(
            lambda shown: plot_file(shown, self.plot, self.plot_format),
            heavy=is_heavy(self.session.snapshot.n_points // 10),
        )

    def _save_picture(self) -> None:
        camera, annotations = self._sphere.canvas.camera, self._sphere.annotations
        self.prepare(lambda shown: downloads.picture(shown, camera, annotations(shown)), heavy=True)

    def _save_film(self) -> None:
        self.prepare(lambda shown: downloads.film(shown, self._sphere.canvas.camera), heavy=True)
