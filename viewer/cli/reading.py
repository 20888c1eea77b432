"""Reading a command's input file of points, as --key, --columns and --shell direct."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from tdesign import PointSet

from .option_groups import OptionGroup
from .terminal import progress_bar, warn


@dataclass(frozen=True)
class Reading(OptionGroup):
    """The values of --key, --columns and --shell."""

    key: Annotated[
        str | None,
        typer.Option("--key", metavar="NAME", help="Which array to read, in a file with several."),
    ] = None
    columns: Annotated[
        str | None,
        typer.Option(
            "--columns",
            metavar="LAYOUT",
            help=(
                "What the columns of the file read are, if the guess is wrong: x,y,z or azimuth "
                "with elevation or colatitude, in their order; also weight, radius, bvalue, "
                "channel, gain and skip; then :deg or :rad. For example azimuth,elevation:deg or "
                "skip,x,y,z."
            ),
        ),
    ] = None
    shell: Annotated[
        float | None,
        typer.Option("--shell", metavar="B", help="Of a gradient table, take only this b-value."),
    ] = None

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
    if points.is_guess or not briefly:
        warn(points.reading)
    warn(*points.notes)
