"""tdesign view"""

import threading
from pathlib import Path
from typing import Annotated

import typer

from ..options import Columns, Key


def view(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="A point file to open.", show_default=False),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="By default 5006 or, if that is taken, any free port."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    key: Key = None,
    columns: Columns = None,
) -> None:
    """Serve the dashboard to this computer, and open it."""
    import webbrowser

    from tdesign import InputError

    from ..terminal import say

    if file is not None and not file.is_file():
        raise InputError(f"There is no file {file}. Check its name and folder.")

    from ...page.server import serve
    from ...state.given import Source

    def announce(address: str) -> None:
        say(f"The dashboard is at {address} (Ctrl-C stops it)")
        if not no_browser:
            # A text browser, or a launcher that waits for its window, would block the server.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(Source(file.name, file.resolve(), key, columns) if file else None, port, announce)
