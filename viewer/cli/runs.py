"""What the commands that run the solver share: options, start, Ctrl-C, report and follow-up."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from solver.api import arguments
from solver.api.getting import Offer
from solver.point_set import PointSource
from solver.support.progress import Progress
from tdesign import Cancelled, InputError, PointSet, Refined, Result

from .reading import Reading, tell_how_read
from .saving import Destination, RunSaver
from .terminal import command_line, progress_bar, warn

DEGREE_HELP = (
    "The degree up to which polynomials are integrated exactly. "
    "Ambisonics of order L needs T = 2L, and better 2L + 1."
)
Degree = Annotated[int, typer.Argument(metavar="T", help=DEGREE_HELP)]
Seed = Annotated[
    int, typer.Option("--seed", metavar="K", help="The same seed gives the same points.")
]
Tolerance = Annotated[
    float | None,
    typer.Option(
        "--tol", metavar="X", help="The largest residual sqrt(A). Default: 1e-13 x max(10, T)."
    ),
]
Antipodal = Annotated[
    bool, typer.Option("--antipodal", help="Symmetric about the centre: --symmetry Ci.")
]
Symmetry = Annotated[
    str | None,
    typer.Option(
        "--symmetry",
        metavar="G",
        help="A point group that maps the points to themselves, such as Ci, D5, O or I.",
    ),
]
Keep = Annotated[
    Path | None,
    typer.Option("--keep", metavar="FILE", help="Begin with these points, and never move them."),
]
Seconds = Annotated[
    float | None, typer.Option("--seconds", metavar="S", help="Search for at most this long.")
]
Order = Annotated[
    int | None, typer.Option("--order", metavar="L", help="An ambisonic order, in place of T.")
]
OutputPath = Annotated[
    str | None,
    typer.Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Save the design; - prints it. An unfinished run goes to NAME.unfinished.EXT.",
    ),
]


def open_points(
    start: str, keep: Path | None, reading: Reading, destination: Destination, with_weights: bool
) -> tuple[str | PointSet, PointSet | None]:
    """Return the start (a name or points) and the points that --keep holds in place, if any.

    `reading` applies to the --start file if there is one, and otherwise to the --keep file.
    """
    given = arguments.open_start(start, **reading.options)
    has_file = isinstance(given, PointSet)
    if reading.options and not (has_file or keep):
        raise InputError(
            "--key, --columns and --shell say how to read a file of points, and none was given. "
            "For the columns to write, use --output-columns."
        )
    kept = arguments.open_points(keep, **({} if has_file else reading.options)) if keep else None
    for path, points in ((start, given), (keep, kept)):
        if path and isinstance(points, PointSet):
            record = points.record
            continues_rule = bool(record and record.with_weights and not record.finished)
            destination.protect(path, points, keeps_weights=with_weights or continues_rule)
            tell_how_read(points)
    return given, kept


def solve(
    work: Callable[[Progress, Offer], Result],
    saver: RunSaver,
    arrange: Callable[[Result], PointSource] = lambda result: result,
) -> tuple[Result, str | None]:
    """Do the work with a progress bar and checkpoints. Return its result and the saved file."""
    with _interruptible_progress() as (show, interrupted):

        def progress(stage: str, fraction: float | None) -> None:
            show(stage, fraction)
            saver.checkpoint()

        try:
            result = work(progress, saver.offer)
        except InputError:  # For example, a worker died. The best points are still worth saving.
            saver.checkpoint(now=True)
            if saver.unfinished:
                warn(f"The best points so far are in {saver.unfinished}.")
            raise
        # An interrupted search must not overwrite an existing output, which may be better.
        is_cut_short = interrupted and result.source == "search" and saver.destination.exists()
        if result.is_rule and not is_cut_short:
            return result, saver.save_final(arrange(result))
        return result, saver.save_unfinished(result)


def digit_fields(refined: Refined | None) -> dict[str, object]:
    """Return the JSON keys that --digits adds."""
    return {"digits": refined.digits, "digits_radius": refined.radius} if refined else {}


def conclude(
    result: Result,
    saver: RunSaver,
    saved: str | None,
    can_continue: bool = True,
    imaginary_below: float | None = None,
) -> None:
    """Print the result's notes and the command that continues it. Exit with 1 if it failed."""
    output = saver.destination
    for note in result.notes:
        warn(note)
    if saved not in (None, output.name) and can_continue:
        command = command_line(
            result.source,
            result.degree,
            start=saved,
            imaginary_below=imaginary_below,
            output_columns=output.columns,
            format=output.format,
            output=output.name,
        )
        warn(f"\nTo continue:\n  {command}")
    if not result.is_rule:
        raise typer.Exit(1)


@contextmanager
def _interruptible_progress() -> Iterator[tuple[Progress, list[int]]]:
    """Yield a progress callback that cancels the work after Ctrl-C, and the signals received.

    The first signal lets the current step finish, so that the best points are consistent and can be
    saved. A second one interrupts at once.
    """
    received: list[int] = []

    def note(number: int, frame: object) -> None:
        if received:
            raise KeyboardInterrupt
        received.append(number)

    previous = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        with progress_bar() as show:

            def progress(stage: str, fraction: float | None) -> None:
                if received:
                    raise Cancelled("Stopped before there were any points to keep.")
                show(stage, fraction)

            yield progress, received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def result_fields(result: Result, saved: str | None) -> dict[str, object]:
    """The JSON keys that `build` and `search` print."""
    names = (
        *("degree", "n_points", "method", "start", "seed", "antipodal", "status", "is_design"),
        *("iterations", "evaluations", "objective", "residual", "gradient_norm", "tolerance"),
        *("seconds", "symmetry", "is_rule", "with_weights", "least_weight", "n_kept"),
    )
    return {name: getattr(result, name) for name in names} | {"output": saved}


def report(headline: str, rows: list[tuple[str, str]], saved: str | None) -> str:
    place = "to standard output" if str(saved) == "-" else str(saved)
    rows = [*rows, ("Saved", place if saved else "no; add -o FILE to keep the points")]
    return "\n".join([headline, "", *(f"  {label:<14}{value}" for label, value in rows)])


def repair_command(
    file: Path,
    reading: Reading,
    points: PointSet,
    degree: int,
    with_weights: bool,
) -> str:
    """Return a shell command that runs `build` from the file's points, to make them exact."""
    # A bare name might be taken for an option, or for the name of a start such as "spiral".
    is_plain = file.parent != Path() or (file.suffix and not file.name.startswith("-"))
    start = str(file) if is_plain else f".{os.sep}{file}"
    stem, commands = file.stem.lstrip("-"), []
    if points.dropped and reading.shell is None:  # `build` refuses a start with faulty rows.
        commands.append(command_line("convert", start, f"{stem}-kept.npz", **reading.options))
        start, reading = f"{stem}-kept.npz", Reading()
    group = points.record.symmetry if points.record and points.record.finished else "C1"
    polish = command_line(
        "build",
        degree,
        start=start,
        **reading.options,
        symmetry=None if group == "C1" else group,
        with_weights=with_weights,
        output=f"{stem}-polished.npz",
    )
    return " && ".join([*commands, polish])
