"""The whole dashboard: one session, and where each of its panels goes."""

from typing import Any

import panel as pn
import param

from ..state.session import Session, Subject
from ..state.snapshot import Snapshot
from .averages import AveragesCard, FunctionMenu
from .base import Component
from .browser_events import BrowserEvents
from .curves import Curves
from .degrees import Degrees
from .display import DisplayControls
from .downloads import Downloads
from .evidence import Evidence
from .files import FileOpener
from .flat_map import Map, Spacing
from .glossary import Glossary
from .header import Header
from .introduction import Introduction
from .lesson import Lesson, Welcome
from .notices import Notices
from .settings import ProblemControls
from .spectrum import Spectrum
from .sphere import Sphere
from .step import StepDetails
from .teaching import ProjectorSwitch, layout_classes
from .transport import Transport
from .verdict import Verdict
from .widgets import stylesheet


class Dashboard(Component):
    """Construct, watch and verify designs: in a served page, a notebook cell or any Panel layout.

    Parameters
    ----------
    subject : array of shape (N, 3), Result, PointSet, path or Session, optional
        The points to inspect; by default it opens on the first example.
    degree : int, optional
        The degree to verify those points at; by default their strength.
    theme : {"light", "dark"}, optional
        By default that of the page around it.

    Examples
    --------
    >>> dashboard = Dashboard()
    >>> dashboard.session.settings.t = 11
    >>> dashboard.session.play()
    >>> dashboard.close()
    """

    is_page = param.Boolean(
        False, constant=True, doc="It is the whole page, so it answers keys wherever the focus is."
    )

    style = "dashboard"

    def __init__(
        self,
        subject: Subject | Session | None = None,
        *,
        degree: int | None = None,
        theme: str | None = None,
        **params: Any,
    ) -> None:
        if not isinstance(subject, Session):
            subject = Session(subject, degree=degree, theme=theme)
        super().__init__(subject, **params)

    def build(self) -> pn.Column:
        session = self.session
        self.sphere = Sphere(session)
        self.downloads = Downloads(session, self.sphere)
        self._stage = self.box(
            "stage",
            Introduction(session).view,
            self.box("card globe", self.sphere.view, Transport(session).view),
            StepDetails(session).view,
        )
        self.lesson, self.averages = Lesson(session), AveragesCard(session)
        controls = ProblemControls, DisplayControls, FunctionMenu
        self._panels = self.box(
            "panels",
            self.lesson.view,
            self._stage,
            Verdict(session).view,
            self.averages.view,
            Curves(session).view,
            Spectrum(session, in_view=True).view,
            self.box("settings", *(each(session).view for each in controls)),
            *(card(session).view for card in (Degrees, Spacing, Map, Evidence)),
        )
        self._file_tools = FileOpener(session), self.downloads
        whole = self.box(
            "dashboard",
            Header(session, *self._file_tools, ProjectorSwitch(session)).view,
            Notices(session).view,
            Welcome(session).view,
            self._panels,
            BrowserEvents(session, is_page=self.is_page),
            self.lesson.events,
            Glossary(margin=0, css_classes=["glossary"]),
        )
        for each in (whole, self._panels, self._stage):
            each.stylesheets = [*each.stylesheets, stylesheet("teaching")]
        return whole

    def draw(self, shown: Snapshot) -> None:
        is_projected = shown.teaching.projector
        self.view.css_classes = ["dashboard", "projector"] if is_projected else ["dashboard"]
        for tool in self._file_tools:
            tool.view.visible = not is_projected
        teaching = layout_classes(shown)
        self._stage.css_classes = ["stage", *teaching]
        # Points that are only inspected have no curves, so their residuals take that place.
        self._panels.css_classes = ["panels", *["inspecting"] * shown.is_inspecting, *teaching]
