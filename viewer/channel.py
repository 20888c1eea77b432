"""Messages between the server and a script in the page."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from panel.custom import JSComponent

Message = dict[str, Any]


class Channel(JSComponent):
    """Messages travel at once and bytes as binary, where a parameter would wait out a debounce."""

    def __init__(self, receive: Callable[[object], None], **params: Any) -> None:
        super().__init__(margin=0, **params)  # type: ignore[no-untyped-call]
        self._receive = receive

    def send(self, message: Message) -> None:
        self._send_msg(message)

    def _handle_msg(self, data: object) -> None:
        self._receive(data)


def scripts(folder: Path, *names: str) -> str:
    """Several files as one module: Panel loads it from a blob, which can import no neighbours."""
    return "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in names)
