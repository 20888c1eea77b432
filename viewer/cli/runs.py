"""What the commands that run the solver share: options, start, Ctrl-C, report and follow-up."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from solver.api import arguments
from solver.api.getting import Offer
from solver.extras import Extras
from solver.point_set import PointSource, as_given
from solver.support.checks import check_between
from solver.support.display import a_rule_or_design
from solver.support.progress import Progress
from tdesign import Cancelled, InputError, PointSet, Refined, Result

from .arranging import Arranging
from .option_groups import OptionGroup
from .options import WithWeights
from .reading import Reading, tell_how_read
from .saving import Destination, RunSaver
from .terminal import attributes, command_line, progress_bar, warn

JSON_KEYS = (
    *("degree", "n_points", "method", "start", "seed", "antipodal", "status", "is_design"),
    *("iterations", "evaluations", "objective", "residual", "gradient_norm", "tolerance"),
    *("seconds", "symmetry", "is_rule", "with_weights", "least_weight", "n_kept"),
)
"""The JSON keys that both `build` and `search` print."""
DEGREE_HELP = (
    "The degree up to which polynomials are integrated exactly. "
    "Ambisonics of order L needs T = 2L, and better 2L + 1."
)
Degree = Annotated[int, typer.Argument(metavar="T", help=DEGREE_HELP)]
Tolerance = Annotated[
    float | None,
    typer.Option(
        "--tol", metavar="X", help="The largest residual sqrt(A). Default: 1e-13 x max(10, T)."
    ),
]
Seconds = Annotated[
    float | None, typer.Option("--seconds", metavar="S", help="Search for at most this long.")
]
Order = Annotated[
    int | None, typer.Option("--order", metavar="L", help="An ambisonic order, in place of T.")
]


@dataclass(frozen=True, kw_only=True)
class Job(OptionGroup):
    """The options of `get`, `build` and `search` alike, and the steps that all three take."""

    with_weights: WithWeights = False
    symmetry: Annotated[
        str | None,
        typer.Option(
            "--symmetry",
            metavar="G",
            help="A point group that maps the points to themselves, such as Ci, D5, O or I.",
        ),
    ] = None
    antipodal: Annotated[
        bool, typer.Option("--antipodal", help="Symmetric about the centre: --symmetry Ci.")
    ] = False
    keep: Annotated[
        Path | None,
        typer.Option(
            "--keep", metavar="FILE", help="Begin with these points, and never move them."
        ),
    ] = None
    imaginary_below: Annotated[
        float | None,
        typer.Option(
            "--imaginary-below",
            metavar="DEG",
            help="Mark the points that are added below this elevation as imaginary loudspeakers.",
        ),
    ] = None
    seed: Annotated[
        int, typer.Option("--seed", metavar="K", help="The same seed gives the same points.")
    ] = 0
    destination: Destination
    reading: Reading

    def __post_init__(self) -> None:
        if self.imaginary_below is not None:
            check_between("The elevation for --imaginary-below", self.imaginary_below, -90, 90)

    def request_arguments(self, start: str = "auto") -> dict[str, Any]:
        """Open the start and the points that --keep holds in place, as arguments for a request.

        `reading` applies to the --start file if there is one, and otherwise to the --keep file.
        """
        keep, options = self.keep, self.reading.options
        given = arguments.open_start(start, **options)
        has_file = isinstance(given, PointSet)
        if options and not (has_file or keep):
            raise InputError(
                "--key, --columns and --shell say how to read a file of points, and none was "
                "given. For the columns to write, use --output-columns."
            )
        kept = arguments.open_points(keep, **({} if has_file else options)) if keep else None
        for path, points in ((start, given), (keep, kept)):
            if path and isinstance(points, PointSet):
                record = points.record
                continues_rule = bool(record and record.with_weights and not record.finished)
                self.destination.protect(path, points, self.with_weights or continues_rule)
                tell_how_read(points)
        names = ("with_weights", "symmetry", "antipodal", "seed")
        return attributes(self, names) | {"start": given, "keep": kept}

    def solve(
        self,
        work: Callable[[Progress, Offer], Result],
        start: str | None = None,
        arrange: Callable[[Result, float | None], PointSource] | None = None,
    ) -> Result:
        """Do the work with a progress bar and checkpoints, and save its result."""
        saver, arrange = RunSaver(self.destination, start), arrange or Arranging().apply
        with _interruptible_progress(saver) as (progress, interrupted):
            try:
                result = work(progress, saver.offer)
            except InputError:  # For example, a worker died. The best points are worth saving.
                saver.checkpoint(now=True)
                if saver.unfinished:
                    warn(f"The best points so far are in {saver.unfinished}.")
                raise
            # An interrupted search must not overwrite an existing output, which may be better.
            is_cut_short = interrupted and result.source == "search" and self.destination.exists()
            if result.is_rule and not is_cut_short:
                points = arrange(result, self.imaginary_below)
                saver.save_final(points)
                if self.imaginary_below is not None:
                    warn(_how_many_to_build(as_given(points).extras))
            else:
                saver.save_unfinished(result)
        return result

    def conclude(self, result: Result, can_continue: bool = True) -> None:
        """Print the result's notes and the command that continues it. Exit with 1 if it failed."""
        output = self.destination
        warn(*result.notes)
        if output.saved not in (None, output.name) and can_continue:
            command = command_line(
                result.source,
                result.degree,
                start=output.saved,
                imaginary_below=self.imaginary_below,
                output_columns=output.columns,
                format=output.format,
                output=output.name,
            )
            warn(f"\nTo continue:\n  {command}")
        if not result.is_rule:
            raise typer.Exit(1)


@contextmanager
def _interruptible_progress(saver: RunSaver) -> Iterator[tuple[Progress, list[int]]]:
    """Yield a progress callback that cancels the work after Ctrl-C, and the signals received.

    The first signal lets the current step finish, so that the best points are consistent and can be
    saved. A second one interrupts at once. The callback also saves a checkpoint when one is due.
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
                saver.checkpoint()

            yield progress, received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _how_many_to_build(extras: Extras) -> str:
    imaginary = extras["imaginary"][~extras["kept"]] if "kept" in extras else extras["imaginary"]
    return (
        f"Of the added loudspeakers, {(~imaginary).sum():,} are to be built and "
        f"{imaginary.sum():,} are imaginary."
    )


def digit_fields(refined: Refined | None) -> dict[str, object]:
    """Return the JSON keys that --digits adds."""
    return {"digits": refined.digits, "digits_radius": refined.radius} if refined else {}


def kind_and_size(result: Result) -> str:
    """Such as "a spherical 5-design of 12 points"."""
    kind = a_rule_or_design(result.degree, result.with_weights, "spherical")
    return f"{kind} {'with' if result.with_weights else 'of'} {result.n_points:,} points"


def figures_with_order(result: Result) -> list[tuple[str, str]]:
    """Return the result's figures and, for a design, the ambisonic order that it serves."""
    rows = result.figures()
    if result.is_design and result.degree >= 2:
        rows.append(("Ambisonics", f"up to order {result.degree // 2}"))
    return rows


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
