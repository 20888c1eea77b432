"""`tdesign build`."""

import math
from contextlib import suppress
from typing import Annotated

import typer

from solver.methods import METHOD_NAMES
from solver.numerics.dense import blas_threads
from solver.sizes import SIZES
from solver.starts import START_NAMES
from solver.support.wording import counted
from tdesign import Cancelled, PointSet, Result, Status, iterate

from .. import runs
from ..options import Columns, Json, Key, OutputColumns, OutputFormatName, WithWeights
from ..saving import Destination, RunSaver
from ..terminal import command_line, print_json, warn


def build(
    degree: runs.Degree,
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
    keep: runs.Keep = None,
    symmetry: runs.Symmetry = None,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            metavar="M",
            help=f"{', '.join(METHOD_NAMES)}. auto is bb, or newton for few points.",
        ),
    ] = "auto",
    start: Annotated[
        str,
        typer.Option(
            "--start",
            metavar="S",
            help=f"{', '.join(START_NAMES)}, or a file to polish or continue.",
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
    antipodal: runs.Antipodal = False,
    path: runs.OutputPath = None,
    output_columns: OutputColumns = None,
    format: OutputFormatName = None,
    key: Key = None,
    columns: Columns = None,
    as_json: Json = False,
) -> None:
    """Construct a spherical T-design.

    For a large one, '--size conditioned --start icosahedral' is the quickest and the most even.

    Exits with 1 if the points did not become one. Ctrl-C keeps the best points so far.
    """
    destination = Destination(path, output_columns, format, as_json)
    saver = RunSaver(destination, start)
    given, kept = runs.open_points(start, keep, key, columns, destination)
    with runs.interruptible_progress() as (progress, _), blas_threads(threads):
        run = iterate(
            degree,
            n_points,
            method=method,
            start=given,
            seed=seed,
            tolerance=tolerance,
            max_iterations=max_iterations,
            antipodal=antipodal,
            threads=threads,
            progress=progress,
            symmetry=symmetry,
            size=size,
            with_weights=with_weights,
            keep=kept,
        )
        with suppress(Cancelled):
            for _ in run:
                if not run.is_finished:
                    saver.checkpoint(run.result)
        result = run.result()
        saved = saver.save(result, is_final=result.is_rule)

    if as_json:
        print_json(runs.result_fields(result, saved) | {"largest_move": result.largest_move})
    else:
        destination.say(runs.result_lines(result, None, _rows(result, method, given), saved))
    if result.is_rule:
        return
    if saved and result.status in (Status.CANCELLED, Status.OUT_OF_ITERATIONS):
        options = {"--method": method, "--tol": tolerance, "--keep": keep}
        warn(
            f"\nTo continue:\n  {command_line(runs.continuation('build', result, saver, options))}"
        )
    elif result.status in (Status.STATIONARY, Status.STALLED) and not isinstance(given, PointSet):
        words = ["tdesign", "search", str(degree), "-n", str(result.n_points)]
        words += ["--with-weights"] if with_weights else []
        words += [f"--keep={keep}"] if keep else []
        warn(f"\nTo try many starts:\n  {command_line(words + runs.symmetry_words(result))}")
    raise typer.Exit(1)


def _rows(result: Result, method: str, start: str | PointSet) -> list[tuple[str, str]]:
    few = result.method == "newton"
    chosen = ", chosen for so few points" if few else ""
    work = f"{counted(result.iterations, 'iteration')}, {counted(result.evaluations, 'evaluation')}"
    rows = [
        ("Method", result.method + (chosen if method == "auto" else "")),
        (
            "Start",
            result.start + (chosen if (start, result.start) == ("auto", "perturbed") else ""),
        ),
        ("Work", f"{work}, {result.seconds:.2f} s"),
    ]
    if isinstance(start, PointSet):
        move = result.largest_move
        rows.append(("Largest move", f"{move:.2e} rad ({math.degrees(move):.2g} degrees)"))
    return rows
