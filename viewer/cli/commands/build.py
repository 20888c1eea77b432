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
from ..arranging import ImaginaryBelow, arranged, check_arranging
from ..options import Columns, Json, Key, OutputColumns, OutputFormatName, Shell, WithWeights
from ..reading import Reading
from ..saving import Destination, RunSaver
from ..terminal import command_line, print_json


def build(
    degree: runs.Degree,
    path: runs.OutputPath = None,
    n_points: Annotated[
        int | None,
        typer.Option(
            "-n", "--points", metavar="N", help="Default: (T+2)^2, or the size of the start file."
        ),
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
    with_weights: WithWeights = False,
    symmetry: runs.Symmetry = None,
    antipodal: runs.Antipodal = False,
    keep: runs.Keep = None,
    imaginary_below: ImaginaryBelow = None,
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
    seed: runs.Seed = 0,
    tolerance: runs.Tolerance = None,
    max_iterations: Annotated[
        int | None, typer.Option("--max-iterations", metavar="K", help="Default: 20,000.")
    ] = None,
    threads: Annotated[
        int | None,
        typer.Option("--threads", metavar="K", help="Default: all cores, where they pay."),
    ] = None,
    output_columns: OutputColumns = None,
    format: OutputFormatName = None,
    key: Key = None,
    columns: Columns = None,
    shell: Shell = None,
    as_json: Json = False,
) -> None:
    """Construct a spherical T-design by one run from one start.

    Exits with 1 if the points did not become one. Ctrl-C keeps the best points so far.
    """
    check_arranging(imaginary_below=imaginary_below)
    destination = Destination(path, output_columns, format, as_json)
    saver = RunSaver(destination, start)
    given, kept = runs.open_points(
        start, keep, Reading(key, columns, shell), destination, with_weights
    )
    request = request_for(
        degree=degree,
        n_points=n_points,
        size=size,
        symmetry=symmetry,
        antipodal=antipodal,
        with_weights=with_weights,
        keep=kept,
        start=given,
        method=method,
        seed=seed,
        tolerance=tolerance,
        max_iterations=max_iterations,
        threads=threads,
    )
    problem = one_run(request)
    with blas_threads(threads):
        arrange = partial(arranged, imaginary_below=imaginary_below)
        result, saved = runs.solve(partial(run_offering, problem), saver, arrange)
    if as_json:
        print_json(runs.result_fields(result, saved) | {"largest_move": result.largest_move})
    else:
        destination.say(runs.report(result_sentence(result), _rows(result, method, given), saved))
    if result.status in (Status.STATIONARY, Status.STALLED) and request.given is None:
        search = command_line(
            "search",
            degree,
            n_points=result.n_points,
            symmetry=None if result.symmetry == "C1" else result.symmetry,
            with_weights=with_weights,
            keep=keep,
            key=key,
            columns=columns,
            shell=shell,
            imaginary_below=imaginary_below,
        )
        result = replace(result, notes=(*result.notes, f"\nTo try many starts:\n  {search}"))
    runs.conclude(
        result,
        saver,
        saved,
        result.status in (Status.CANCELLED, Status.OUT_OF_ITERATIONS),
        imaginary_below,
    )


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
