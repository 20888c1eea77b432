"""`tdesign prove`."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated

import typer

import tdesign
from solver.point_set import as_point_set
from solver.proof.refining import refinement
from tdesign import Proof, Refined

from ..options import (
    Columns,
    Digits,
    File,
    Json,
    Key,
    OutputColumns,
    OutputFormatName,
    Shell,
    UseWeights,
)
from ..reading import Reading, tell_how_read
from ..runs import digit_fields, repair_command
from ..saving import Destination
from ..terminal import print_json, progress_bar


def prove(
    file: File,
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
    with_weights: UseWeights = False,
    digits: Digits = None,
    key: Key = None,
    columns: Columns = None,
    shell: Shell = None,
    output_columns: OutputColumns = None,
    output_format: OutputFormatName = None,
    as_json: Json = False,
) -> None:
    """Prove that an exact design lies beside the points in a file.

    Exits with 1 if there is no proof, which does not mean that the points are no design.
    """
    destination = Destination(output, output_columns, output_format, as_json, digits)
    reading = Reading(key, columns, shell)
    points, refined = as_point_set(reading.read(file)), None
    destination.protect(file, points, keeps_weights=with_weights)
    with progress_bar() as progress:
        if digits:
            proof, refined = refinement(points, digits, degree, with_weights, progress)
        else:
            proof = tdesign.prove(points, degree, with_weights=with_weights, progress=progress)
    tell_how_read(points)
    repair = (
        repair_command(file, reading, points, proof.degree, proof.with_weights)
        if proof.repairable
        else None
    )
    written = None
    try:
        if refined:
            written = destination.write(refined)
        elif proof.proved and proof.points is not None:
            polished = as_point_set(proof.points, proof.weights if proof.with_weights else None)
            written = destination.write(replace(polished, extras=points.extras))
    finally:  # Print the proof even if writing the file fails.
        if as_json:
            print_json(
                _fields(proof) | {"output": written, "repair": repair} | digit_fields(refined)
            )
        else:
            destination.say("\n".join(_report(proof, refined, repair, output, written)))
    if not proof.proved:
        raise typer.Exit(1)


def _report(
    proof: Proof,
    refined: Refined | None,
    repair: str | None,
    output: str | None,
    written: str | None,
) -> Iterator[str]:
    noun = "rule" if proof.with_weights else "design"
    yield proof.statement
    if proof.proved:
        yield ""
        rows = dict([*proof.rows(), *(refined._rows() if refined else [])]).items()
        yield from (f"  {label:<18}{value}" for label, value in rows)
    else:
        yield f"That does not show that the points are no {noun}: 'tdesign verify' judges that."
    if repair:
        yield f"\nTo build a {noun} from them:\n  {repair}"
    if written:
        yield f"\nWrote the {'refined' if refined else 'polished'} points to {written}."
    elif output is not None:
        yield f"\nNothing was written to {output}."


def _fields(proof: Proof) -> dict[str, object]:
    return {
        "proved": proof.proved,
        "degree": proof.degree,
        "n_points": proof.n_points,
        "radius": proof.radius,
        "with_weights": proof.with_weights,
        "weight_radius": proof.weight_radius,
        "symmetry": proof.symmetry,
        "reason": proof.reason,
        "statement": proof.statement,
        "bounds": proof.bounds and asdict(proof.bounds),
    }
