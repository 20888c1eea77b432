"""tdesign render"""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from solver.point_set import as_point_set
from tdesign import InputError

from ...hull_files import HULL_SUFFIXES, save_hull
from ..options import File, output_option
from ..reading import Reading, tell_how_read
from ..saving import check_output
from ..terminal import progress_bar, say, warn


class Colour(StrEnum):
    PLAIN = "plain"
    SPACING = "spacing"
    AREA = "area"


def render(
    file: File,
    output: Annotated[
        Path | None,
        output_option(
            help=f"Write a picture (.png) or the hull ({', '.join(HULL_SUFFIXES)}) instead."
        ),
    ] = None,
    colour: Annotated[
        Colour, typer.Option(help="Colour by nearest-neighbour distance or by Voronoi area.")
    ] = Colour.PLAIN,
    cells: Annotated[bool, typer.Option("--cells", help="Draw the Voronoi cells.")] = False,
    *,
    reading: Reading,
) -> None:
    """Show points in a window, or write a picture or a mesh."""
    has_screen = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if output is not None:
        check_output(output, (".png", *HULL_SUFFIXES), file)
    elif sys.platform not in ("win32", "darwin") and not has_screen:
        raise InputError(
            "There is no display for a window. Add -o picture.png, or use tdesign view."
        )
    found = as_point_set(reading.read(file))
    tell_how_read(found, briefly=True)

    from solver.verification.point_measures import MeasuredPoints

    from ...scene import export
    from ...scene.compose import SphereContent, compose
    from ...scene.model import FEW_POINTS, Camera, Display
    from ...scene.palette import PALETTES

    measured = MeasuredPoints(found.points, 1, found.points)
    if output is not None and output.suffix.lower() in HULL_SUFFIXES:
        measure = None if colour is Colour.PLAIN else colour.value
        with progress_bar() as progress:
            notes = save_hull(output, measured, measure, progress)
        warn(*notes)
        if cells:
            warn("The mesh is the hull alone; --cells shows only in a picture or a window.")
    else:
        display = Display(
            colour=colour.value,
            cells=cells,
            filled=cells and colour is not Colour.PLAIN,
            numbers=len(found.points) <= FEW_POINTS,
        )
        picture = export.Picture(
            compose([SphereContent(measured, measured)], display, PALETTES["light"])
        )
        if output is None:
            export.open_window(picture)
            return
        with progress_bar() as progress:
            export.save_pictures([picture], Camera(), output, 1200, progress)
    say(f"Wrote {output}")
