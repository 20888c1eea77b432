"""The server behind `tdesign view`: for this computer only."""

import socket
from collections.abc import Callable

from bokeh.settings import settings
from panel.io.server import get_server
from tornado.web import ErrorHandler

from tdesign import InputError

from ..patches import answer_hosts
from ..state.given import Source
from .template import open_page

_USUAL_PORT = 5006
_LOOPBACK = "127.0.0.1"
_OTHER_HOSTS = r"(?!(localhost|127\.0\.0\.1)$).*"


def serve(file: Source | None, port: int | None, announce: Callable[[str], None]) -> None:
    """Call `announce` with the address once it answers, and return after Ctrl-C."""
    chosen = _free(_USUAL_PORT) or _free(0) if port is None else _free(port)
    if chosen is None:
        raise InputError(f"Port {port} is in use or reserved. Choose another, or leave --port out.")
    server = get_server(
        {"/": lambda: open_page(file)},
        port=chosen,
        address=_LOOPBACK,
        # No other site that the browser has open may talk to this server.
        websocket_origin=[f"localhost:{chosen}", f"{_LOOPBACK}:{chosen}"],
    )
    # Tornado trusts an origin that equals the Host header, so a site could point its own name here.
    if not settings.allowed_ws_origin():
        answer_hosts(server, _OTHER_HOSTS, (".*", ErrorHandler, {"status_code": 403}))
    server.start()
    server.io_loop.add_callback(announce, f"http://localhost:{chosen}/")
    server.io_loop.start()


def _free(port: int) -> int | None:
    """The port, if it can be listened on; for 0, any that can."""
    try:
        with socket.create_server((_LOOPBACK, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError:
        return None
