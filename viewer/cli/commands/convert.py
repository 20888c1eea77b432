"""`tdesign convert`."""

from pathlib import Path
from typing import Annotated

import typer

from solver.support.wording import counted
from tdesign import InputError

from ..arranging import Front, Top, WithoutImages, WithoutOpposites, arranged, check_arranging
from ..options import Columns, Key, OutputColumns, OutputFormatName, Shell
from ..reading import Reading, tell_how_read
from ..saving import Destination
from ..terminal import progress_bar, say


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="Points, in any usual format.")],
    target: Annotated[str, typer.Argument(metavar="OUT", help="The file to write; - prints it.")],
    top: Top = None,
    front: Front = None,
    without_opposites: WithoutOpposites = False,
    without_images: WithoutImages = None,
    key: Key = None,
    columns: Columns = None,
    shell: Shell = None,
    output_columns: OutputColumns = None,
    output_format: OutputFormatName = None,
) -> None:
    """Write a file's points in another format, layout or orientation."""
    destination = Destination(target, output_columns, output_format)
    check_arranging(without_opposites, without_images)
    try:
        points = Reading(key, columns, shell).read(source)
    except InputError as error:
        if columns is None or output_columns is not None:
            raise
        hint = "(For the columns to write, use --output-columns.)"
        raise error.with_cause(f"{error.cause} {hint}") from None
    destination.protect(source, points)
    tell_how_read(points)
    points = arranged(points, top, front, without_opposites, without_images)
    with progress_bar() as progress:
        destination.write(points, progress)
    if destination.is_file:
        say(f"Wrote {counted(len(points), 'point')} to {target} ({destination.chosen.label}).")
