"""`tdesign convert`."""

from pathlib import Path
from typing import Annotated

import typer

from solver.support.wording import counted
from tdesign import InputError

from ..arranging import Arranging
from ..options import OutputColumns, OutputFormatName
from ..reading import Reading, tell_how_read
from ..saving import Destination
from ..terminal import progress_bar, say


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="Points, in any usual format.")],
    target: Annotated[str, typer.Argument(metavar="OUT", help="The file to write; - prints it.")],
    arranging: Arranging,
    reading: Reading,
    output_columns: OutputColumns = None,
    output_format: OutputFormatName = None,
) -> None:
    """Write a file's points in another format, layout or orientation."""
    destination = Destination(target, output_columns, output_format)
    try:
        points = reading.read(source)
    except InputError as error:
        if reading.columns is None or output_columns is not None:
            raise
        hint = "(For the columns to write, use --output-columns.)"
        raise error.with_cause(f"{error.cause} {hint}") from None
    destination.protect(source, points)
    tell_how_read(points)
    points = arranging.apply(points)
    with progress_bar() as progress:
        destination.write(points, progress)
    if destination.is_file:
        say(f"Wrote {counted(len(points), 'point')} to {target} ({destination.chosen.label}).")
