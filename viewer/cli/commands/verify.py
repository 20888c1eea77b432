"""`tdesign verify`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

import tdesign
from solver.verification import report_fields, report_rows
from tdesign import PointSet, Verification

from ..options import File, Json, UseWeights, WithOpposites, degree_option
from ..reading import Reading
from ..runs import repair_command
from ..terminal import command_line, print_json, progress_bar, say, warn, with_flags


def verify(
    file: File,
    degree: Annotated[
        int | None, degree_option(help="The degree to judge. Default: find it.")
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            "--tol",
            metavar="X",
            help="The largest residual sqrt(A) of a design. Default: 1e-4, or more for few digits.",
        ),
    ] = None,
    spectrum: Annotated[
        bool,
        typer.Option("--spectrum", help="Also find the singular values, and check the theorem."),
    ] = False,
    with_weights: UseWeights = False,
    with_opposites: WithOpposites = False,
    *,
    reading: Reading,
    as_json: Json = False,
) -> None:
    """Say whether a file's points are a design, and how even.

    Exits with 1 if they are not a design of the degree given with -t, or if that is undecided.
    """
    points = reading.read(file)
    with progress_bar() as progress:
        found = tdesign.verify(
            points,
            degree,
            tolerance=tolerance,
            spectrum=spectrum,
            with_weights=with_weights,
            with_opposites=with_opposites,
            progress=progress,
        )
    repair = None if with_opposites else _repair_command(file, reading, points, found)
    if as_json:
        warn(*points.notes)
        notes = list(map(with_flags, (*found.notes, *points.notes)))
        print_json(report_fields(found, points) | {"notes": notes, "repair": repair})
    else:
        say("\n".join(_report(points, found, repair)))
    if found.undecided or (degree is not None and not found.is_rule):
        raise typer.Exit(1)


def _report(points: PointSet, found: Verification, repair: str | None) -> Iterator[str]:
    yield from (found.verdict, *map(with_flags, found.notes), "")
    yield from (f"  {label:<13}{value}" for label, value in report_rows(found))
    if found.theorem and found.degree >= 2:
        yield "\nThe theorem's hypotheses:"
        marks = {True: "holds", False: "fails", None: "undecided"}
        for each in found.theorem.hypotheses:
            yield f"  {marks[each.holds]:<13}{each.statement}: {each.detail}"
    yield from ("", points.reading, *map(with_flags, points.notes))
    if repair:
        unfinished = points.record and not points.record.finished
        purpose = "continue the run" if unfinished else "polish it, moving the points least"
        yield f"\nTo {purpose}:\n  {repair}"
    if found.theorem and found.theorem.better_size:
        build = command_line(
            "build",
            found.degree,
            size="conditioned",
            start="icosahedral",
            output=f"conditioned-{found.degree}.npz",
        )
        yield "\nTo build a design on which the theorem can be decided:"
        yield f"  {build}"


def _repair_command(
    file: Path, reading: Reading, points: PointSet, found: Verification
) -> str | None:
    if points.record and not points.record.finished:
        degree, with_weights = points.record.degree, points.record.with_weights
    elif found.repairable:
        degree, with_weights = found.degree, found.with_weights
    else:
        return None
    return repair_command(file, reading, points, degree, with_weights)
