"""tdesign view"""

import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tdesign import InputError

from ..reading import Reading
from ..terminal import say

if TYPE_CHECKING:
    from ...page.sharing import Sharing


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
    share: Annotated[
        bool,
        typer.Option("--share", help="Serve the page to the room too, behind a key in its link."),
    ] = False,
    address: Annotated[
        str | None,
        typer.Option(
            metavar="IP",
            help="With --share, listen on only this address of the computer, and link to it.",
            show_default=False,
        ),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Serve the dashboard to this computer or, with --share, to a class, and open it."""
    import webbrowser

    from ...state.given import Source

    source = replace(Source.at(file), **reading.options) if file else None
    if address is not None and not share:
        raise InputError("--address says where the page is shared. Add --share, or leave it out.")
    hosts = _shared_hosts(address) if share else []

    from ...page.server import serve

    def announce(link: str, sharing: "Sharing | None") -> None:
        if sharing:
            _invite(sharing, hosts[1:])
        say(f"{'Your own page' if sharing else 'The dashboard'} is at {link} (Ctrl-C stops it)")
        if not no_browser:
            # A text browser, or a launcher that waits for its window, would block the server.
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()

    if share:
        serve(source, port, announce, listen_on=address or "0.0.0.0", share_as=hosts[0])
    else:
        serve(source, port, announce)


def _shared_hosts(address: str | None) -> list[str]:
    """Return the IP addresses to serve on. The first one goes into the link for the class."""
    from ...page.sharing import network_addresses

    found = network_addresses()
    if address is not None and address not in (known := [*found, "127.0.0.1"]):
        raise InputError(
            f"This computer does not have the address {address!r}. Give --address as one of "
            f"{', '.join(known)}, or leave it out."
        )
    if not (address or found):
        raise InputError(
            "This computer is on no network, so no class could reach it. Connect it to the "
            "room's network or to a phone's hotspot."
        )
    return [address] if address else found


def _invite(sharing: "Sharing", other_hosts: list[str]) -> None:
    import segno

    # Skip the QR code if the terminal cannot encode its block characters.
    with suppress(UnicodeEncodeError):
        segno.make_qr(sharing.link(), error="l").terminal(compact=True)
    say(f"The class's link is {sharing.link()}")
    if other_hosts:
        say(f"If phones cannot reach it, start again with --address {' or '.join(other_hosts)}.")
    say("The link travels unencrypted, and whoever has it can use this computer's cores.")
