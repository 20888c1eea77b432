"""`tdesign weigh`."""

from typing import Annotated

import typer

from tdesign import fit_weights

from ..options import File, WithOpposites, degree_option
from ..reading import Reading, tell_how_read
from ..saving import Destination
from ..terminal import attributes, progress_bar, warn

_JSON_KEYS = ("degree", "residual", "is_rule", "accuracy", "statement", "notes")


def weigh(
    file: File,
    degree: Annotated[
        int | None, degree_option(help="The best weights for T. Default: the highest exact T.")
    ] = None,
    voronoi: Annotated[
        bool, typer.Option("--voronoi", help="Take the areas of the Voronoi cells, as for a dome.")
    ] = False,
    with_opposites: WithOpposites = False,
    *,
    destination: Destination,
    reading: Reading,
) -> None:
    """Compute quadrature weights for points that stay where they are.

    No weight is negative. Exits with 1, and saves nothing, if neither -t nor --voronoi is given and
    no weights are exact to degree 2.
    """
    points = reading.read(file)
    destination.protect(file, points, keeps_weights=False)
    with progress_bar() as progress:
        fitted = fit_weights(
            points, degree, voronoi=voronoi, with_opposites=with_opposites, progress=progress
        )
    tell_how_read(points)
    is_useful = degree is not None or voronoi or fitted.degree >= 2
    report = "\n".join([fitted.statement, *fitted.notes])
    if is_useful:
        destination.write(fitted)
        report = destination.table(report, fitted.figures())
    destination.report(report, {"n_points": len(fitted), **attributes(fitted, _JSON_KEYS)})
    if not is_useful:
        warn(
            "\nNothing was saved. For the areas of the points' Voronoi cells, add --voronoi. For "
            "the weights with the least error at a degree T, add -t T. To add points that fill the "
            "gaps, run 'tdesign get T --keep FILE'."
        )
        raise typer.Exit(1)
