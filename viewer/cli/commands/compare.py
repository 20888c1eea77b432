"""`tdesign compare`."""

from pathlib import Path
from typing import Annotated

import typer

import tdesign
from solver.comparison.rivals import RIVALS
from solver.support.atomic import atomic_path
from tdesign import PointSet

from ..options import Json, WithOpposites, output_option
from ..reading import Reading
from ..saving import check_output
from ..terminal import print_json, progress_bar, say, warn, with_flags


def compare(
    sets: Annotated[
        list[str],
        typer.Argument(
            metavar="SET...",
            help=f"Files, and any of {', '.join(RIVALS)}. One file alone meets all four.",
        ),
    ],
    with_opposites: WithOpposites = False,
    path: Annotated[Path | None, output_option(help="Save a plot: .png, .svg or .csv.")] = None,
    *,
    reading: Reading,
    as_json: Json = False,
) -> None:
    """Set point sets side by side: degree, evenness, error, energy and conditioning.

    --key, --columns and --shell are about the first file.
    """
    if path:
        from ...plot_files import FORMATS, ComparisonPlot, encode_plot  # Slow: it loads Bokeh.

        check_output(path, [f".{kind}" for kind in FORMATS], *sets)
    named: list[str | dict[str, PointSet]] = []
    for name in sets:
        if name in RIVALS or not Path(name).exists():
            named.append(name)
            continue
        points, reading = reading.read(name), Reading()
        named.append({name: points})
        for note in (points.reading, *points.notes) if points.is_guess else points.notes:
            warn(f"{name}: {with_flags(note)}")
    with progress_bar() as progress:
        found = tdesign.compare(*named, with_opposites=with_opposites, progress=progress)
    found = tdesign.Comparison(found.sets, tuple(map(with_flags, found.notes)))
    if path:
        with atomic_path(path) as temporary:
            temporary.write_bytes(encode_plot(ComparisonPlot(found), path.suffix.lower()[1:]))
    if as_json:
        print_json({"sets": found.sets, "notes": found.notes, "output": path and str(path)})
    else:
        say(repr(found))
