"""`tdesign build`."""

import math
from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from solver.api.arguments import request_for
from solver.api.getting import run_offering
from solver.methods import METHOD_NAMES
from solver.numerics.dense import blas_threads
from solver.routes import one_run
from solver.sizes import SIZES
from solver.starts import START_NAMES
from solver.verification import result_sentence
from tdesign import PointSet, Result, Status

from .. import runs
from ..options import points_option
from ..terminal import attributes, command_line


def build(
    degree: runs.Degree,
    *,
    n_points: Annotated[
        int | None, points_option(help="Default: (T+2)^2, or the size of the start file.")
    ] = None,
    size: Annotated[
        str | None,
        typer.Option(
            "--size",
            metavar="NAME",
            help=(
                f"N by name: {', '.join(SIZES)}. The first is the default, the second lets "
                "'verify --spectrum' decide at any degree, and the others take half the points."
            ),
        ),
    ] = None,
    start: Annotated[
        str,
        typer.Option(
            "--start",
            metavar="S",
            help=f"{', '.join(START_NAMES)}, or a file to polish or continue.",
        ),
    ] = "auto",
    method: Annotated[
        str,
        typer.Option(
            "--method",
            metavar="M",
            help=f"{', '.join(METHOD_NAMES)}. auto is bb, or newton for few points.",
        ),
    ] = "auto",
    tolerance: runs.Tolerance = None,
    max_iterations: Annotated[
        int | None, typer.Option("--max-iterations", metavar="K", help="Default: 20,000.")
    ] = None,
    threads: Annotated[
        int | None,
        typer.Option("--threads", metavar="K", help="Default: all cores, where they pay."),
    ] = None,
    job: runs.Job,
) -> None:
    """Construct a spherical T-design by one run from one start.

    Exits with 1 if the points did not become one. Ctrl-C keeps the best points so far. An
    unfinished run goes to NAME.unfinished.EXT.
    """
    request = request_for(
        degree=degree,
        n_points=n_points,
        size=size,
        method=method,
        tolerance=tolerance,
        max_iterations=max_iterations,
        threads=threads,
        **job.request_arguments(start),
    )
    problem = one_run(request)
    with blas_threads(threads):
        result = job.solve(partial(run_offering, problem), start)
    report = job.destination.table(result_sentence(result), _rows(result, method, request.start))
    job.destination.report(report, attributes(result, (*runs.JSON_KEYS, "largest_move")))
    if result.status in (Status.STATIONARY, Status.STALLED) and request.given is None:
        search = command_line(
            "search",
            degree,
            n_points=result.n_points,
            symmetry=None if result.symmetry == "C1" else result.symmetry,
            with_weights=job.with_weights,
            keep=job.keep,
            **job.reading.options,
            imaginary_below=job.imaginary_below,
        )
        result = replace(result, notes=(*result.notes, f"\nTo try many starts:\n  {search}"))
    job.conclude(result, can_continue=result.status in (Status.CANCELLED, Status.OUT_OF_ITERATIONS))


def _rows(result: Result, method: str, start: str | PointSet) -> list[tuple[str, str]]:
    rows = dict(result.figures())
    rows = {
        "Residual": rows.pop("Residual"),
        "A": f"{result.objective:.2e}, with gradient norm {result.gradient_norm:.2e}",
    } | rows
    if (method, result.method) == ("auto", "newton"):
        rows["Method"] += ", chosen for so few points"
    if isinstance(start, PointSet):
        move = result.largest_move
        rows["Largest move"] = f"{move:.2e} rad ({math.degrees(move):.2g} degrees)"
    return list(rows.items())
