"""The dashboard as a recording shows it, without the controls that need the solver."""

import panel as pn
from markupsafe import Markup

from solver.support.wording import counted
from tdesign import __version__

from ...state.link import as_text
from ...state.settings import EDITABLE, Settings
from ...state.snapshot import Snapshot
from ..markup import tag
from ..stage import Stage
from ..widgets import html, stylesheet


class RecordedPage(Stage):
    def build(self) -> pn.Column:
        self._about = html("about", stylesheets=[stylesheet("recording")])
        self._save = self.command_button("Download the points", "save", "save")
        self.thinning = ""
        """A sentence on the iterations that were left out, if any."""
        whole = self.lay_out(header=[self.box("spacer"), self._save], above=[self._about])
        for each in (whole, *whole.select(pn.Column)):
            if {"dashboard", "panels"} & set(each.css_classes):
                each.stylesheets = [*each.stylesheets, stylesheet("recording")]
        return whole

    def draw(self, shown: Snapshot) -> None:
        super().draw(shown)
        self._save.visible = not (shown.teaching.lesson or shown.teaching.projector)
        self._about.object = tag(
            "p",
            Markup("<b>A recording</b> of what tdesign {} computed for {}. {} ").format(
                __version__, _settings_in_words(shown), self.thinning
            )
            + Markup("To change the problem, install tdesign and run <code>tdesign view</code>."),
        )


def _settings_in_words(shown: Snapshot) -> str:
    """List the settings by their URL parameter names, so that the run can be repeated."""
    if shown.run is None:
        return counted(shown.n_points, "point")
    settings = shown.settled
    values = {"t": settings.t, "n": shown.n_points} | {
        name: getattr(settings, name)
        for name in EDITABLE
        if name == "seed" or getattr(settings, name) != getattr(Settings, name)
    }
    return ", ".join(f"{name} = {as_text(value)}" for name, value in values.items())
