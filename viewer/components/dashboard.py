"""The whole dashboard: one session, and where each of its panels goes."""

from collections.abc import Sequence
from typing import Any

import panel as pn
from panel.viewable import Viewable

from ..state.session import Session, Subject
from ..state.snapshot import Snapshot
from .comparison import ComparisonCard
from .degrees import Degrees
from .downloads import Downloads
from .files import FileOpener
from .flat_map import Map, Spacing
from .fold import Fold
from .header import Examples
from .lesson import Welcome
from .notices import Notices
from .recording import page_file
from .settings import Controls
from .stage import Stage
from .widgets import script


class Dashboard(Stage):
    """Construct, watch and verify designs: in a served page, a notebook cell or any Panel layout.

    Parameters
    ----------
    subject : array of shape (N, 3), Result, PointSet, path or Session, optional
        The points to inspect; by default it opens on the first example.
    degree : int, optional
        The degree to verify those points at; by default the highest that they integrate exactly.
    theme : {"light", "dark"}, optional
        By default the theme of the surrounding page.
    tools : sequence of Viewable, optional
        Further controls for the header.

    Examples
    --------
    >>> dashboard = Dashboard()
    >>> dashboard.session.settings.t = 11
    >>> dashboard.session.play()
    >>> dashboard.close()
    """

    def __init__(
        self,
        subject: Subject | Session | None = None,
        *,
        degree: int | None = None,
        theme: str | None = None,
        tools: Sequence[Viewable] = (),
        **params: Any,
    ) -> None:
        if not isinstance(subject, Session):
            subject = Session(subject, degree=degree, theme=theme)
        self._tools = tools
        super().__init__(subject, **params)

    def build(self) -> pn.Column:
        session, saver = self.session, script("renderSaver")
        self.downloads = Fold(
            session,
            "Download",
            lambda: [Downloads(session, self.sphere, page_file, saver).view],
            is_menu=True,
        )
        self._file_tools = FileOpener(session), self.downloads
        return self.lay_out(
            header=[
                Examples(session).view,
                *(tool.view for tool in self._file_tools),
                *self._tools,
            ],
            above=[Notices(session).view, Welcome(session).view, saver],
            before=[Controls(session).view],
            below=[
                card(session, in_view=False) for card in (Degrees, Spacing, Map, ComparisonCard)
            ],
        )

    def draw(self, shown: Snapshot) -> None:
        super().draw(shown)
        for tool in self._file_tools:
            tool.view.visible = not shown.teaching.projector
