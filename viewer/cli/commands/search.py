"""`tdesign search`."""

from functools import partial
from typing import Annotated

import typer

from solver.api.arguments import request_for
from solver.api.getting import Offer
from solver.api.searching import restarts_for, searched_size
from solver.multistart.searching import run_search
from solver.support.progress import Progress
from solver.verification import result_sentence
from tdesign import Result

from .. import runs
from ..arranging import ImaginaryBelow, arranged, check_arranging
from ..options import Columns, Json, Key, OutputColumns, OutputFormatName, Shell, WithWeights
from ..reading import Reading
from ..saving import Destination, RunSaver
from ..terminal import print_json


def search(
    degree: runs.Degree,
    path: runs.OutputPath = None,
    n_points: Annotated[
        int | None,
        typer.Option(
            "-n",
            "--points",
            metavar="N",
            help="Default: about T^2 / 2, where the unknowns just match the conditions.",
        ),
    ] = None,
    fewest: Annotated[
        bool,
        typer.Option("--fewest", help="Choose groups and sizes, and keep the smallest design."),
    ] = False,
    even: Annotated[
        bool,
        typer.Option(
            "--even", help="The same, for the smallest with a mesh ratio of 1.55 or less."
        ),
    ] = False,
    with_weights: WithWeights = False,
    symmetry: runs.Symmetry = None,
    antipodal: runs.Antipodal = False,
    keep: runs.Keep = None,
    imaginary_below: ImaginaryBelow = None,
    seconds: runs.Seconds = None,
    starts: Annotated[
        int | None,
        typer.Option("--starts", metavar="K", help="Try this many. Default: by the size."),
    ] = None,
    seed: runs.Seed = 0,
    start: Annotated[
        str | None,
        typer.Option("--start", metavar="FILE", help="Points to continue from, or to beat."),
    ] = None,
    tolerance: runs.Tolerance = None,
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", metavar="K", help="Starts at a time. Default: one a core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Run the starts on a Dask cluster."),
    ] = None,
    output_columns: OutputColumns = None,
    format: OutputFormatName = None,
    key: Key = None,
    columns: Columns = None,
    shell: Shell = None,
    as_json: Json = False,
) -> None:
    """Search many starts for an even T-design with few points.

    Exits with 1 if none became a design. Ctrl-C keeps the best points so far.
    """
    check_arranging(imaginary_below=imaginary_below)
    destination = Destination(path, output_columns, format, as_json)
    saver = RunSaver(destination, start)
    given, kept = runs.open_points(
        start or "auto", keep, Reading(key, columns, shell), destination, with_weights
    )
    request = request_for(
        degree=degree,
        n_points=n_points,
        size=searched_size(n_points, fewest, even, with_weights, keep),
        symmetry=symmetry,
        antipodal=antipodal,
        with_weights=with_weights,
        keep=kept,
        start=given,
        seed=seed,
        tolerance=tolerance,
        seconds=seconds,
    )
    restarts = restarts_for(request, starts)

    def work(progress: Progress, offer: Offer) -> Result:
        return run_search(restarts, progress, lambda best: offer(lambda: best), jobs, scheduler)

    result, saved = runs.solve(work, saver, partial(arranged, imaginary_below=imaginary_below))
    if as_json:
        extra = ("mesh_ratio", "starts_tried", "designs_found")
        print_json(runs.result_fields(result, saved) | {key: getattr(result, key) for key in extra})
    else:
        destination.say(runs.report(result_sentence(result), result.figures(), saved))
    runs.conclude(result, saver, saved, imaginary_below=imaginary_below)
