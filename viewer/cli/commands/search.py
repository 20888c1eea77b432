"""`tdesign search`."""

from pathlib import Path
from typing import Annotated

import typer

import tdesign
from solver import sizes
from solver.multistart.goal import EVEN_MESH_RATIO
from solver.multistart.workers import WorkersLost
from solver.support.wording import counted
from tdesign import SearchResult, Status

from .. import runs
from ..options import Columns, Json, Key, OutputColumns, OutputFormatName, WithWeights
from ..saving import Destination, RunSaver
from ..terminal import command_line, print_json, warn


def search(
    degree: runs.Degree,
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
    keep: runs.Keep = None,
    symmetry: runs.Symmetry = None,
    antipodal: runs.Antipodal = False,
    starts: Annotated[
        int | None,
        typer.Option("--starts", metavar="K", help="Try this many. Default: by the size."),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option("--seconds", metavar="S", help="Stop after this long.")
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
    path: runs.OutputPath = None,
    output_columns: OutputColumns = None,
    format: OutputFormatName = None,
    key: Key = None,
    columns: Columns = None,
    as_json: Json = False,
) -> None:
    """Search many starts for an even T-design with few points.

    For the smallest design that we know, 'tdesign lookup T' answers at once.
    Exits with 1 if none became a design. Ctrl-C keeps the best points so far.
    """
    destination = Destination(path, output_columns, format, as_json)
    saver = RunSaver(destination, start)
    given, kept = runs.open_points(start or "auto", keep, key, columns, destination)
    latest: list[SearchResult] = []
    with runs.interruptible_progress() as (show, interrupted):

        def progress(stage: str, fraction: float | None) -> None:
            show(stage, fraction)
            if latest and saver.checkpoint(lambda: latest[-1]):
                latest.clear()

        try:
            result = tdesign.search(
                degree,
                n_points,
                antipodal=antipodal,
                starts=starts,
                seconds=seconds,
                seed=seed,
                start=given if start else None,
                tolerance=tolerance,
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
                on_best=latest.append if destination.is_file else None,
                symmetry=symmetry,
                fewest=fewest,
                even=even,
                with_weights=with_weights,
                keep=kept,
            )
        except WorkersLost:
            if latest:
                warn(f"The best points so far are in {saver.save(latest[-1], is_final=False)}.")
            raise
        # A search cut short may have done worse than the one that wrote the earlier file.
        is_final = result.is_rule and not (interrupted and path and Path(path).exists())
        saved = saver.save(result, is_final=is_final)

    if as_json:
        extra = ("mesh_ratio", "starts_tried", "designs_found")
        print_json(runs.result_fields(result, saved) | {key: getattr(result, key) for key in extra})
    else:
        destination.say(
            runs.result_lines(
                result, "They are the nearest that any start came.", _rows(result), saved
            )
        )
    if saved and not is_final:
        # The group of the best start so far must not bind the rest of the search.
        flags = {
            "--fewest": fewest,
            "--even": even,
            f"--symmetry={symmetry}": symmetry,
            "--antipodal": antipodal,
        }
        asked = [flag for flag, is_given in flags.items() if is_given]
        words = runs.continuation(
            "search",
            result,
            saver,
            {"--tol": tolerance, "--keep": keep},
            asked if fewest or even or with_weights else None,
        )
        warn(f"\nTo continue:\n  {command_line(words)}")
    if even and result.mesh_ratio and result.mesh_ratio > EVEN_MESH_RATIO:
        warn(f"No design had a mesh ratio of {EVEN_MESH_RATIO} or less. This is the most even one.")
    if result.passed_over:
        sizes_found = ", ".join(
            f"{n:,} points at {ratio:.3g}" for n, ratio in result.passed_over[-4:]
        )
        warn(
            f"Smaller designs were found, with higher mesh ratios: {sizes_found}. Give -n to "
            "choose a size."
        )
    if not result.is_rule:
        if result.status is not Status.CANCELLED:
            warn(f"\n{_advice(result)}")
        raise typer.Exit(1)


def _advice(result: SearchResult) -> str:
    """What follows from the true cause: only starts that failed speak against the size."""
    if not result.starts_tried:
        return "The time ran out before any start had finished. Allow more with --seconds."
    if result.status is Status.PRECISION_EXHAUSTED:
        return "Precision ran out above the tolerance. Try a looser one with --tol."
    larger, noun = (
        f"a larger N, such as -n {_larger(result)}",
        "rule" if result.with_weights else "design",
    )
    if result.status is Status.OUT_OF_TIME:
        failed = counted(result.starts_tried, "start")
        return f"The time ran out after {failed} and no {noun}. Allow more, or try {larger}."
    if result.n_kept:
        return f"No start became a {noun}. Leave out -n to find how many points are needed."
    return f"No start became a {noun}. Try more with --starts, or {larger}."


def _rows(result: SearchResult) -> list[tuple[str, str]]:
    rows = [("Mesh ratio", f"{result.mesh_ratio:.4f}")] if result.mesh_ratio else []
    return [*rows, ("Work", result.work)]


def _larger(result: SearchResult) -> int:
    return sizes.larger_size(result.degree, sizes.chosen_group(result.symmetry), result.n_points)
