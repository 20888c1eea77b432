"""`tdesign search`."""

from typing import Annotated

import typer

import tdesign
from solver.api.getting import Offer
from solver.support.progress import Progress
from solver.verification import result_sentence
from tdesign import Result

from .. import runs
from ..options import points_option
from ..terminal import attributes

_JSON_KEYS = (*runs.JSON_KEYS, "mesh_ratio", "starts_tried", "designs_found")


def search(
    degree: runs.Degree,
    *,
    n_points: Annotated[
        int | None,
        points_option(help="Default: about T^2 / 2, where the unknowns just match the conditions."),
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
    seconds: runs.Seconds = None,
    starts: Annotated[
        int | None,
        typer.Option("--starts", metavar="K", help="Try this many. Default: by the size."),
    ] = None,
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
    job: runs.Job,
) -> None:
    """Search many starts for an even T-design with few points.

    Exits with 1 if none became a design. Ctrl-C keeps the best points so far. An unfinished search
    goes to NAME.unfinished.EXT.
    """
    arguments = job.request_arguments(start or "auto")

    def work(progress: Progress, offer: Offer) -> Result:
        return tdesign.search(
            degree,
            n_points,
            fewest=fewest,
            even=even,
            seconds=seconds,
            starts=starts,
            tolerance=tolerance,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            on_best=lambda best: offer(lambda: best),
            **arguments,
        )

    result = job.solve(work, start)
    report = job.destination.table(result_sentence(result), result.figures())
    job.destination.report(report, attributes(result, _JSON_KEYS))
    job.conclude(result)
