"""Reading a command's input file of points, as --key, --columns and --shell direct."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tdesign import PointSet

from .terminal import progress_bar, warn


@dataclass(frozen=True)
class Reading:
    """The values of --key, --columns and --shell."""

    key: str | None = None
    columns: str | None = None
    shell: float | None = None

    @property
    def options(self) -> dict[str, Any]:
        """The options that were given, as arguments for `read_points` or for a command line."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def read(self, path: str | Path) -> PointSet:
        from tdesign import read_points  # Imported here so that other commands start faster.

        with progress_bar() as progress:
            return read_points(path, **self.options, progress=progress)


def tell_how_read(points: PointSet, *, briefly: bool = False) -> None:
    """Print how the file was interpreted (with `briefly`, only if guessed), and any notes on it."""
    for note in (
        points.notes if briefly and not points.is_guess else (points.reading, *points.notes)
    ):
        warn(note)
