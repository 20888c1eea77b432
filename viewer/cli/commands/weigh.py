"""`tdesign weigh`."""

from typing import Annotated

import typer

from tdesign import fit_weights

from .. import runs
from ..options import (
    Columns,
    File,
    Json,
    Key,
    OutputColumns,
    OutputFormatName,
    Shell,
    WithOpposites,
)
from ..reading import Reading, tell_how_read
from ..saving import Destination
from ..terminal import print_json, progress_bar, warn


def weigh(
    file: File,
    degree: Annotated[
        int | None,
        typer.Option(
            "-t",
            "--degree",
            metavar="T",
            help="The best weights for T. Default: the highest exact T.",
        ),
    ] = None,
    voronoi: Annotated[
        bool, typer.Option("--voronoi", help="Take the areas of the Voronoi cells, as for a dome.")
    ] = False,
    with_opposites: WithOpposites = False,
    path: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Save the points and their weights."),
    ] = None,
    key: Key = None,
    columns: Columns = None,
    shell: Shell = None,
    output_columns: OutputColumns = None,
    format: OutputFormatName = None,
    as_json: Json = False,
) -> None:
    """Compute quadrature weights for points that stay where they are.

    No weight is negative. Exits with 1, and saves nothing, if neither -t nor --voronoi is given and
    no weights are exact to degree 2.
    """
    destination = Destination(path, output_columns, format, as_json)
    points = Reading(key, columns, shell).read(file)
    destination.protect(file, points, keeps_weights=False)
    with progress_bar() as progress:
        fitted = fit_weights(
            points, degree, voronoi=voronoi, with_opposites=with_opposites, progress=progress
        )
    tell_how_read(points)
    is_useful = degree is not None or voronoi or fitted.degree >= 2
    saved = destination.write(fitted) if is_useful else None
    if as_json:
        fields = {
            name: getattr(fitted, name)
            for name in ("degree", "residual", "is_rule", "accuracy", "statement", "notes")
        }
        print_json({"n_points": len(fitted), **fields, "output": saved})
    elif is_useful:
        headline = "\n".join([fitted.statement, *fitted.notes])
        destination.say(runs.report(headline, fitted.figures(), saved))
    else:
        destination.say("\n".join([fitted.statement, *fitted.notes]))
    if not is_useful:
        warn(
            "\nNothing was saved. For the areas of the points' Voronoi cells, add --voronoi. For "
            "the weights with the least error at a degree T, add -t T. To add points that fill the "
            "gaps, run 'tdesign get T --keep FILE'."
        )
        raise typer.Exit(1)
