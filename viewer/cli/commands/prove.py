"""`tdesign prove`."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated

import typer

import tdesign
from solver.point_set import as_point_set
from solver.proof.refining import refinement
from tdesign import Proof, Refined

from ..options import Digits, File, UseWeights, degree_option
from ..reading import Reading, tell_how_read
from ..runs import digit_fields, repair_command
from ..saving import Destination
from ..terminal import attributes, progress_bar

_JSON_KEYS = (
    *("proved", "degree", "n_points", "radius", "with_weights", "weight_radius", "symmetry"),
    *("reason", "statement"),
)


def prove(
    file: File,
    degree: Annotated[
        int | None, degree_option(help="The degree to prove. Default: find it.")
    ] = None,
    with_weights: UseWeights = False,
    digits: Digits = None,
    *,
    destination: Destination,
    reading: Reading,
) -> None:
    """Prove that an exact design exists very near the points in a file.

    Exits with 1 if there is no proof, which does not mean that the points are no design. With a
    proof, -o saves the polished points.
    """
    destination.check_digits(digits)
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
    try:
        if refined:
            destination.write(refined)
        elif proof.proved and proof.points is not None:
            polished = as_point_set(proof.points, proof.weights if proof.with_weights else None)
            destination.write(replace(polished, extras=points.extras))
    finally:  # Print the proof even if writing the file fails.
        fields = attributes(proof, _JSON_KEYS) | digit_fields(refined)
        fields |= {"bounds": proof.bounds and asdict(proof.bounds), "repair": repair}
        destination.report("\n".join(_report(proof, refined, repair, destination)), fields)
    if not proof.proved:
        raise typer.Exit(1)


def _report(
    proof: Proof, refined: Refined | None, repair: str | None, destination: Destination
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
    if destination.saved:
        yield f"\nWrote the {'refined' if refined else 'polished'} points to {destination.saved}."
    elif destination.name is not None:
        yield f"\nNothing was written to {destination.name}."
