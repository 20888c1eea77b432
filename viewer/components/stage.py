"""The panels that the dashboard and a recording have in common, and where each of them goes."""

from collections.abc import Sequence
from typing import Any

import panel as pn
import param
from panel.viewable import Viewable

from ..state.snapshot import Snapshot
from .averages import AveragesCard
from .base import Component
from .browser_events import BrowserEvents
from .curves import Curves
from .evidence import Evidence
from .glossary import glossary
from .header import Header
from .introduction import Introduction
from .lesson import Lesson
from .plots import PlotCard
from .spectrum import Spectrum
from .sphere import Sphere
from .step import StepDetails
from .teaching import ProjectorSwitch, layout_classes
from .transport import Transport
from .verdict import Verdict
from .widgets import script, stylesheet


class Stage(Component):
    """The shared layout. A subclass's `build` passes its additional panels to `lay_out`."""

    is_page = param.Boolean(
        False, constant=True, doc="It is the whole page, so it answers keys wherever the focus is."
    )

    style = "dashboard"

    def lay_out(
        self,
        *,
        header: Sequence[Viewable],
        above: Sequence[Viewable],
        before: Sequence[Viewable] = (),
        below: Sequence[PlotCard[Any]] = (),
    ) -> pn.Column:
        session = self.session
        self.sphere, self.lesson = Sphere(session), Lesson(session)
        self.averages = AveragesCard(session)
        # The served page draws its sphere first. The plots follow as they come into view.
        at_once = not self.is_page or session.is_recording
        curves, spectrum = Curves(session, in_view=at_once), Spectrum(session, in_view=at_once)
        self.live_cards = self.averages, curves, spectrum
        self._cards: tuple[PlotCard[Any], ...] = (*self.live_cards, *below)
        self._globe = self.box("card globe", self.sphere.view, Transport(session).view)
        self._middle = self.box(
            "stage",
            Introduction(session).view,
            self._globe,
            StepDetails(session).view,
        )
        self._panels = self.box(
            "panels",
            self.lesson.view,
            *before,
            self._middle,
            Verdict(session).view,
            *(card.view for card in self.live_cards),
            *(card.view for card in below),
            Evidence(session).view,
            script("renderInView", self._on_sight),
        )
        whole = self.box(
            "dashboard",
            Header(session, *header, ProjectorSwitch(session).view).view,
            *above,
            self._panels,
            BrowserEvents(session, is_page=self.is_page).view,
            glossary(),
        )
        for each in (whole, self._panels, self._middle, self._globe):
            each.stylesheets = [*each.stylesheets, stylesheet("teaching")]
        return whole

    def draw(self, shown: Snapshot) -> None:
        classes = layout_classes(shown)
        outer = [name for name in classes if name in ("projector", "in-lesson")]
        self.view.css_classes = ["dashboard", *outer]
        self._globe.css_classes = ["card", "globe", *(name for name in classes if "watch" in name)]
        self._middle.css_classes = ["stage", *classes]
        self._panels.css_classes = ["panels", *classes]

    def _on_sight(self, message: Any) -> None:
        with self.session.action(keeps_notices=True):
            shown = self.session.snapshot
            # Draw off-screen plots only at a run's start or end, or stepping would feel slow.
            is_settled = shown.findings.at_rest and (shown.result or not shown.index)
            for card in self._cards:
                card.in_view = card.in_view or card.classes in message["seen"]
                if message.get("isIdle") and is_settled:
                    card.catches_up_with = hash(shown.frames)
