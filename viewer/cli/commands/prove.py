"""`tdesign prove`."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import tdesign
from tdesign import Proof, read_points

from ..options import Columns, Json, Key, OutputColumns, OutputFormatName
from ..runs import repair_command
from ..saving import Destination
from ..terminal import print_json, progress_bar, warn


def prove(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Points, in any usual format.")],
    degree: Annotated[
        int | None,
        typer.Option("-t", "--degree", metavar="T", help="The degree to prove. Default: find it."),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Write the polished points, if proved."
        ),
    ] = None,
    key: Key = None,
    columns: Columns = None,
    output_columns: OutputColumns = None,
    output_format: OutputFormatName = None,
    as_json: Json = False,
) -> None:
    """Prove that an exact design lies beside the points in a file.

    Exits with 1 if there is no proof, which does not mean that the points are no design.
    """
    destination = Destination(output, output_columns, output_format, as_json)
    with progress_bar() as progress:
        points = read_points(file, key=key, columns=columns, progress=progress)
        destination.protect(file, points)
        proof = tdesign.prove(points, degree, progress=progress)
    for note in (points.reading, *points.notes):
        warn(note)
    repair = repair_command(file, key, columns, points, proof.degree) if proof.repairable else None
    written = None
    try:
        if proof.points is not None:
            written = destination.write(proof.points)
    finally:  # A full disk must not cost the theorem as well.
        if as_json:
            print_json(_fields(proof) | {"output": written, "repair": repair})
        else:
            destination.say("\n".join(_report(proof, repair, output, written)))
    if not proof.proved:
        raise typer.Exit(1)


def _report(
    proof: Proof, repair: str | None, output: str | None, written: str | None
) -> Iterator[str]:
    yield proof.statement
    if proof.proved:
        yield ""
        yield from (f"  {label:<18}{value}" for label, value in proof.rows())
    else:
        yield "That does not show that the points are no design: 'tdesign verify' judges that."
    if repair:
        yield f"\nTo build a design from them:\n  {repair}"
    if written:
        yield f"\nWrote the polished points to {written}."
    elif output is not None:
        yield f"\nNothing was written to {output}."


def _fields(proof: Proof) -> dict[str, object]:
    return {
        "proved": proof.proved,
        "degree": proof.degree,
        "n_points": proof.n_points,
        "radius": proof.radius,
        "symmetry": proof.symmetry,
        "reason": proof.reason,
        "statement": proof.statement,
        "bounds": proof.bounds and asdict(proof.bounds),
    }
