"""What the commands that run the solver share: options, start, Ctrl-C, report and follow-up."""

import os
import signal
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from solver.problem import read_start, without_dropped_rows
from solver.starts import START_NAMES
from solver.support.progress import Progress
from solver.verification import word_result
from tdesign import Cancelled, InputError, PointSet, Result, read_points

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
        help="A group that maps the design to itself: Ci, T, O, I, or Cn, Dn or S2n such as D5.",
    ),
]
Keep = Annotated[
    Path | None,
    typer.Option("--keep", metavar="FILE", help="Begin with these points, and never move them."),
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
    start: str, keep: Path | None, key: str | None, columns: str | None, destination: Destination
) -> tuple[str | PointSet, PointSet | None]:
    """Return the start's name or points, and the points to keep.

    `key` and `columns` are about the start's file if there is one, and otherwise the kept points'.
    """
    has_file = start not in START_NAMES
    if (key or columns) and not (has_file or keep):
        raise InputError(
            "--key and --columns say how to read a --start or --keep file, and there is none. "
            "For the columns to write, use --output-columns."
        )
    given = read_start(start, key=key, columns=columns) if has_file else None
    kept = None
    if keep:
        kept = read_points(keep) if has_file else read_points(keep, key=key, columns=columns)
        kept = without_dropped_rows(kept)
    for path, points in ((start, given), (keep, kept)):
        if path and points:
            destination.protect(path, points)
            for line in (points.reading, *points.notes):
                warn(line)
    return given or start, kept


@contextmanager
def interruptible_progress() -> Iterator[tuple[Progress, list[int]]]:
    """Yield a progress callback that cancels the work after Ctrl-C, and the signals received.

    The first signal lets the step in hand finish, so that the best points are whole and can be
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
    """The JSON keys that both commands print."""
    names = (
        *("degree", "n_points", "method", "start", "seed", "antipodal", "status", "is_design"),
        *("iterations", "evaluations", "objective", "residual", "gradient_norm", "tolerance"),
        *("seconds", "symmetry", "is_rule", "with_weights", "least_weight", "n_kept"),
    )
    return {name: getattr(result, name) for name in names} | {"output": saved}


def result_lines(
    result: Result, why_not: str | None, rows: list[tuple[str, str]], saved: str | None
) -> str:
    """`why_not` stands in for the advice that follows from the status."""
    wording, added = word_result(result, why_not), result.n_points - result.n_kept
    rows = [
        ("Residual", f"{result.residual:.2e} (tolerance {result.tolerance:.2e})"),
        ("A", f"{result.objective:.2e}, with gradient norm {result.gradient_norm:.2e}"),
        *([("Symmetry", result.symmetry)] if result.symmetry != "C1" else []),
        *(
            [("Least weight", f"{result.least_weight:.3f} of the mean")]
            if result.with_weights
            else []
        ),
        *([("Kept", f"{result.n_kept:,}, with {added:,} added")] if result.n_kept else []),
        *rows,
    ]
    return report(f"{wording.sentence} {wording.advice}".strip(), rows, saved)


def report(headline: str, rows: list[tuple[str, str]], saved: str | None) -> str:
    place = "to standard output" if str(saved) == "-" else str(saved)
    rows = [*rows, ("Saved", place if saved else "no; add -o FILE to keep the points")]
    return "\n".join([headline, "", *(f"  {label:<14}{value}" for label, value in rows)])


def symmetry_words(result: Result) -> list[str]:
    return [f"--symmetry={result.symmetry}"] if result.symmetry != "C1" else []


def continuation(
    command: str,
    result: Result,
    saver: RunSaver,
    options: Mapping[str, object],
    symmetry: list[str] | None = None,
) -> list[str]:
    """The words of the command that goes on from the unfinished file."""
    output = saver.destination
    words = ["tdesign", command, str(result.degree), f"--start={saver.unfinished}"]
    words += symmetry_words(result) if symmetry is None else symmetry
    words += ["--with-weights"] if result.with_weights else []
    options = {**options, "--output-columns": output.columns, "--format": output.format}
    if not output.chosen.names_columns:
        options["--columns"] = output.columns
    words += [f"{flag}={value}" for flag, value in options.items() if value not in (None, "auto")]
    return [*words, f"--output={output.name}"]


def repair_command(
    file: Path,
    key: str | None,
    columns: str | None,
    points: PointSet,
    degree: int,
    with_weights: bool,
) -> str:
    """Return the command that polishes a file, which was read with this key and these columns."""
    # A bare name might be taken for an option, or for the name of a start such as "spiral".
    is_plain = file.parent != Path() or (file.suffix and not file.name.startswith("-"))
    start = str(file) if is_plain else f".{os.sep}{file}"
    reading = [*(["--key", key] if key else []), *(["--columns", columns] if columns else [])]
    stem, commands = file.stem.lstrip("-"), []
    if points.dropped:  # `build` refuses a start with faulty rows.
        commands.append(["tdesign", "convert", start, f"{stem}-kept.npz", *reading])
        start, reading = f"{stem}-kept.npz", []
    group = points.record.symmetry if points.record else "C1"
    symmetry = {"C1": [], "Ci": ["--antipodal"]}.get(group, ["--symmetry", group])
    weights = ["--with-weights"] if with_weights else []
    options = [*reading, *symmetry, *weights, "-o", f"{stem}-polished.npz"]
    commands.append(["tdesign", "build", str(degree), "--start", start, *options])
    return " && ".join(map(command_line, commands))
