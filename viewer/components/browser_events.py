"""What Panel's widgets do not hear: keys, files dropped anywhere, the theme, and Back."""

from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from ..scene.palette import PALETTES
from ..state.session import Session
from ..state.upload import MAX_UPLOAD_BYTES, too_large
from .widgets import stylesheet


class BrowserEvents(JSComponent):
    """Listens on the box that holds it or, if that is the whole page, on the window."""

    is_page = param.Boolean(False)
    theme = param.String(None)

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _stylesheets = [stylesheet("browser_events")]  # noqa: RUF012
    _constants = {"uploadMegabytes": MAX_UPLOAD_BYTES // 1_000_000}  # noqa: RUF012

    def __init__(self, session: Session, **params: Any) -> None:
        super().__init__(margin=0, theme=session.param.theme, **params)
        self._session = session

    def _handle_msg(self, data: Any) -> None:
        session = self._session
        match data:
            case {"key": " "}:
                session.play_or_pause()
            case {"key": "ArrowRight"}:
                session.step_forward()
            case {"key": "ArrowLeft"}:
                session.step_back()
            case {"surroundingTheme": str(theme)} if theme in PALETTES:
                session.theme = session.theme or theme
                session.watch_workers()
            case {"refusedFile": str(name), "size": int(size) | float(size)}:
                with session.action():
                    if size > MAX_UPLOAD_BYTES:
                        raise too_large(name)
                    session.notify("The browser could not read that. Choose a file, not a folder.")
            case {"left": True}:  # Bokeh itself would tell us half a minute later.
                session.close()
