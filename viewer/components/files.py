"""Opening a file from the visitor's computer."""

from collections.abc import Callable, Iterable
from typing import Any

import panel as pn

from tdesign.frontend import Layout

from ..state.upload import CHUNK_BYTES, MAX_UPLOAD_BYTES
from .base import Component
from .widgets import styled


class _StreamingDropper(pn.widgets.FileDropper):
    """Hands on each piece as it arrives. Its parent would gather them in memory, without limit."""

    def __init__(self, receive: Callable[[dict[str, Any]], None], **params: Any) -> None:
        super().__init__(**params)
        self._receive = receive

    def _process_event(self, event: Any) -> None:
        if event.event_name == "upload_event":
            self._receive(event.data)


class FileOpener(Component):
    """The button "Open a file". The dashboard passes it any file that is dropped."""

    def build(self) -> pn.widgets.FileDropper:
        return _StreamingDropper(
            self._receive,
            label="",
            width=None,
            previews=[],
            chunk_size=CHUNK_BYTES,
            max_file_size=f"{MAX_UPLOAD_BYTES // 1_000_000}MB",
            **styled("file-opener", "file_opener"),
        )

    def _receive(self, piece: dict[str, Any]) -> None:
        with self.session.action(keeps_notices=piece.get("chunk") != 1):
            self.session.files.receive(
                str(piece["name"]), int(piece["chunk"]), int(piece["total_chunks"]), piece["data"]
            )


def layout_menu(layouts: Iterable[str]) -> dict[str, str]:
    """Column layouts by their descriptions."""
    return {Layout.parse(layout).description: layout for layout in layouts}
