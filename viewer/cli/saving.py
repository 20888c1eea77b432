"""Where a command writes its points: to a file, to standard output, or to an unfinished file."""

import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from solver.formats.writing import check_writable, encode_points
from solver.point_set import PointSource
from solver.support.atomic import marked_name, reserve_name
from solver.support.progress import Progress, silent
from tdesign import InputError, PointSet, Result, Status, write_points

from .terminal import say, warn

STANDARD_OUTPUT = "-"
_LEAST_SECONDS_BETWEEN_SAVES = 2.0
_WORK_PER_SAVE = 20
"""After a save, a run works for at least this many times as long before it saves again."""


class Destination:
    """What `-o` names, if anything. An unusable path or format is refused before any work."""

    def __init__(
        self, name: str | None, columns: str | None, format: str | None, as_json: bool = False
    ) -> None:
        self.name, self.columns, self.format = name, columns, format
        self.is_file = name not in (None, STANDARD_OUTPUT)
        if name is None and (columns or format):
            raise InputError("--output-columns and --format describe a file. Name one with -o.")
        if name == STANDARD_OUTPUT and as_json:
            raise InputError("-o - and --json would both print to standard output. Choose one.")
        self.chosen = check_writable(name if self.is_file else None, columns=columns, format=format)

    def protect(self, source: str | Path, points: PointSet) -> None:
        """Refuse to write over the file that was read, if it holds more than these points."""
        if self.is_file and not points.is_whole_file and _is_same_file(source, self.name):
            raise InputError(
                f"{points.name} holds more than these points, and writing over it would lose the "
                "rest. Choose another name for the output."
            )

    def write(self, points: PointSource, progress: Progress = silent) -> str | None:
        """Write the points if there is a destination, and return its name."""
        notes: tuple[str, ...] = ()
        if self.name == STANDARD_OUTPUT:
            content, notes = encode_points(points, format=self.chosen.name, columns=self.columns)
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
        elif self.name is not None:
            notes = write_points(
                self.name, points, columns=self.columns, format=self.format, progress=progress
            )
        for note in notes:
            warn(note)
        return self.name

    def say(self, report: str) -> None:
        """Print a command's report, to standard error if the points take standard output."""
        (warn if self.name == STANDARD_OUTPUT else say)(report)


class RunSaver:
    """Saves a run. Only a design gets the destination's name, and anything less is "unfinished".

    Plain text has no room to say that a run is unfinished, so the name NAME.unfinished.EXT says it.
    That also keeps an earlier design safe.
    """

    def __init__(self, destination: Destination, start: str | None) -> None:
        self.destination = destination
        self.unfinished: Path | None = None
        self._next_save = time.monotonic() + _LEAST_SECONDS_BETWEEN_SAVES
        if not destination.is_file:
            return
        self._path = Path(str(destination.name))
        usual = marked_name(self._path, "unfinished")
        check_writable(usual, columns=destination.columns, format=destination.format)
        if start and _is_same_file(start, _sibling(usual, start)):
            self.unfinished = _sibling(usual, start)
        elif usual.exists():
            warn(f"{usual} is from another run and is left alone. --start continues from it.")

    def checkpoint(self, best: Callable[[], Result]) -> bool:
        """Save the best points so far if it is time to, and return whether it was."""
        began = time.monotonic()
        if began < self._next_save or not self.destination.is_file:
            return False
        try:
            self.save(best(), is_final=False)
        except InputError as error:  # A full disk should not end the run as well.
            warn(error)
        pause = max(_LEAST_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (time.monotonic() - began))
        self._next_save = time.monotonic() + pause
        return True

    def save(self, result: Result, *, is_final: bool) -> str | None:
        """Write the result, and return the name that it was written under, if any."""
        if is_final:
            saved = self.destination.write(result)
            if self.unfinished:
                self.unfinished.unlink(missing_ok=True)
            return saved
        if not self.destination.is_file:
            return None
        if result.status is Status.CONVERGED:
            result = replace(result, status=Status.CANCELLED)
        try:
            # Two runs with the same -o must not share an unfinished file.
            path = self.unfinished or reserve_name(self._path, "unfinished")
        except OSError as error:
            raise InputError(f"Cannot save the unfinished run: {error.strerror}.") from None
        try:
            write_points(
                path, result, columns=self.destination.columns, format=self.destination.format
            )
            self.unfinished = path
        finally:
            if self.unfinished is None:
                path.unlink(missing_ok=True)
        return str(path)


def _sibling(usual: Path, start: str) -> Path:
    """Return the start's name in the output's folder, if it is a numbered copy of `usual`."""
    name = Path(start).name
    is_numbered = re.sub(r"\.unfinished-\d+", ".unfinished", name) == usual.name
    return usual.with_name(name) if is_numbered else usual


def _is_same_file(one: str | Path, other: str | Path | None) -> bool:
    with suppress(OSError):
        return other is not None and Path(one).samefile(other)
    return False
