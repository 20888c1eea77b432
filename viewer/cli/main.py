"""Gathers the commands, and turns every refusal into one plain line and an exit status."""

import os
import signal
import sys
from typing import Annotated

import typer

from solver.support.progress import has_abandoned_work
from tdesign import Cancelled, InputError, __version__

from .commands.build import build
from .commands.compare import compare
from .commands.convert import convert
from .commands.export import export
from .commands.lookup import lookup
from .commands.paper import paper
from .commands.prove import prove
from .commands.render import render
from .commands.search import search
from .commands.verify import verify
from .commands.view import view
from .commands.weigh import weigh
from .terminal import make_streams_readable, say, warn, with_flags

_INTERRUPTED = 130
"""Typer's exit status for Ctrl-C."""
_TERMINATED = 128 + signal.SIGTERM

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    lookup,
    view,
    build,
    search,
    verify,
    prove,
    weigh,
    compare,
    convert,
    export,
    render,
    paper,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"tdesign {__version__}")
        raise typer.Exit


@app.callback()
def tdesign(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Construct, watch and verify spherical t-designs."""


def main() -> None:
    make_streams_readable()
    # By default SIGTERM ends the process at once, which would leave a half-written file behind.
    usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(_TERMINATED))
    try:
        app(prog_name="tdesign")
    except InputError as error:
        warn(f"Error: {with_flags(error)}")
        sys.exit(2)
    except MemoryError:
        warn("Error: The memory ran out. Choose a smaller size, or free or allow more memory.")
        sys.exit(2)
    except Cancelled as error:
        warn(str(error))
        sys.exit(1)
    except SystemExit as ending:
        if ending.code in (_INTERRUPTED, _TERMINATED) and has_abandoned_work():
            os._exit(int(ending.code))  # Python would wait for the cancelled library call.
        raise
    finally:
        signal.signal(signal.SIGTERM, usual)
