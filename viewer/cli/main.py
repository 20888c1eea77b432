"""The entry point. It registers the commands and turns errors into a message and an exit status."""

import os
import signal
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from solver.support.progress import has_abandoned_work
from tdesign import Cancelled, InputError, __version__

from .option_groups import with_groups_expanded
from .terminal import make_streams_readable, say, warn, with_flags

_INTERRUPTED = 130
"""Typer's exit status for Ctrl-C."""
_TERMINATED = 128 + signal.SIGTERM

_EVERYDAY = ("get", "view", "verify", "prove", "weigh", "compare", "convert", "export", "render")
_SPECIALISED = ("lookup", "build", "search", "paper")


class _GroupedHelp(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        groups = {"Commands": _EVERYDAY, "To choose the method yourself": _SPECIALISED}
        for title, names in groups.items():
            with formatter.section(title):
                formatter.write_dl([(n, self.commands[n].get_short_help_str(200)) for n in names])


def make_app(only: str | None = None) -> typer.Typer:
    """Return the Typer app. If `only` names a command, import just that one, to start faster."""
    app = typer.Typer(
        cls=_GroupedHelp,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_tdesign)
    names = (*_EVERYDAY, *_SPECIALISED)
    for name in [only] if only in names else names:
        command = getattr(import_module(f".commands.{name}", __package__), str(name))
        app.command(name)(with_groups_expanded(command))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        say(f"tdesign {__version__}")
        raise typer.Exit


def _tdesign(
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
        make_app(sys.argv[1] if sys.argv[1:] else None)(prog_name="tdesign")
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
            os._exit(int(ending.code))  # A normal exit would wait for the cancelled call.
        raise
    finally:
        signal.signal(signal.SIGTERM, usual)
