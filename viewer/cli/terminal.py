"""Results to standard output; progress and warnings to standard error."""

import codecs
import io
import json
import math
import os
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from solver.support.errors import worded
from solver.support.progress import Progress, silent
from tdesign import InputError

# For an argument not listed here, the flag is its name with dashes, such as --max-iterations.
_FLAGS = {"degree": "-t", "n_points": "-n", "tolerance": "--tol", "output": "-o"}
_SPELLED_OUT = {
    **{"≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "−": "-", "–": "-", "—": "--", "×": "x"},
    **{"·": "*", "±": "+-", "→": "->", "…": "...", "‖": "||", "°": " deg", "∞": "inf"},
    **{"∇": "grad", "√": "sqrt ", "²": "^2", "³": "^3", "₂": "_2", "ᵀ": "^T"},
    **{"‘": "'", "’": "'", "“": '"', "”": '"'},
}


def make_streams_readable() -> None:
    """Make stdout and stderr write ASCII, such as <= for ≤, for symbols they cannot encode."""
    codecs.register_error("spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


def flag_of(argument: str) -> str:
    """Return the flag for one of the solver's arguments."""
    return _FLAGS.get(argument, "--" + argument.replace("_", "-"))


def with_flags(message: InputError | str) -> str:
    """Return the text of an error or a note, with argument names written as command-line flags."""
    return worded(message, flag_of)


def say(text: str) -> None:
    print(_printable(text), flush=True)


def warn(*messages: str | InputError) -> None:
    for message in messages:
        print(_printable(with_flags(message)), file=sys.stderr)


def attributes(source: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def print_json(fields: Mapping[str, object]) -> None:
    print(json.dumps(_plain(fields), allow_nan=False))


def command_line(command: str, *arguments: object, **options: object) -> str:
    """Return a command to copy, quoted for this system's shell. Options have their Python names."""
    import shlex
    import subprocess

    words = ["tdesign", command, *map(str, arguments)]
    for name, value in options.items():
        if value is True:
            words.append(flag_of(name))
        elif value is not None and value is not False:
            # A value that begins with a dash would be taken for a flag of its own.
            is_dashed = str(value).startswith("-")
            words += (
                [f"--{name.replace('_', '-')}={value}"]
                if is_dashed
                else [flag_of(name), str(value)]
            )
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a progress callback that draws a temporary bar, or nothing if stderr is no terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress as rich
    from rich.console import Console

    with rich.Progress(
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("Starting", total=None)

        def report(stage: str, fraction: float | None) -> None:
            # Rich stops the clock of a full bar, and `update` cannot unset a total.
            bar.tasks[0].total = None if fraction is None else 1
            bar.update(task, description=stage, completed=min(fraction or 0, 0.999))

        yield report


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    symbol = error.object[error.start]
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK SMALL LETTER "):
        return name.rpartition(" ")[2].lower().replace("lamda", "lambda"), error.start + 1
    return _SPELLED_OUT.get(symbol, ascii(symbol)[1:-1]), error.start + 1


def _printable(text: str) -> str:
    """Escape control characters, so that text from a file cannot send commands to the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
