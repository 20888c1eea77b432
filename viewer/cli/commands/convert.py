"""`tdesign convert`."""

from pathlib import Path
from typing import Annotated

import typer

from solver.support.wording import counted
from tdesign import InputError, read_points

from ..arranging import Front, Top, WithoutOpposites, arranged
from ..options import Columns, Key, OutputColumns, OutputFormatName
from ..saving import Destination
from ..terminal import progress_bar, say, warn


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="Points, in any usual format.")],
    target: Annotated[str, typer.Argument(metavar="OUT", help="The file to write; - prints it.")],
    top: Top = None,
    front: Front = None,
    without_opposites: WithoutOpposites = False,
    key: Key = None,
    columns: Columns = None,
    output_columns: OutputColumns = None,
    output_format: OutputFormatName = None,
) -> None:
    """Write a file's points in another format, layout or orientation."""
    destination = Destination(target, output_columns, output_format)
    with progress_bar() as progress:
        try:
            points = read_points(source, key=key, columns=columns, progress=progress)
        except InputError as error:
            if columns is None or output_columns is not None:
                raise
            hint = "(For the columns to write, use --output-columns.)"
            raise error.with_cause(f"{error.cause} {hint}") from None
    destination.protect(source, points)
    for note in (points.reading, *points.notes):
        warn(note)
    points = arranged(points, top, front, without_opposites)
    with progress_bar() as progress:
        destination.write(points, progress)
    if destination.is_file:
        say(f"Wrote {counted(len(points), 'point')} to {target} ({destination.chosen.label}).")
