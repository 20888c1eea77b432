"""`tdesign get`."""

from typing import Annotated

import typer

import tdesign
from solver.api.getting import Offer, best_points
from solver.support.progress import Progress
from tdesign import InputError, Result

from .. import runs
from ..arranging import Arranging
from ..options import Digits, points_option
from ..terminal import with_flags

_JSON_KEYS = (
    *("degree", "n_points", "source", "symmetry", "is_design", "is_rule", "with_weights"),
    *("least_weight", "n_kept", "residual", "mesh_ratio", "proof_radius", "seconds"),
)
_ORIGINS = {
    "catalogue": "Looked up in the catalogue",
    "build": "Computed by one run",
    "search": "Found by a search",
}


def get(
    degree: Annotated[
        int | None, typer.Argument(metavar="[T]", help=runs.DEGREE_HELP, show_default=False)
    ] = None,
    *,
    n_points: Annotated[
        int | None, points_option(help="Exactly N points. Without T, of the highest degree.")
    ] = None,
    at_most: Annotated[
        int | None,
        typer.Option(
            "--at-most", metavar="N", help="At most N points. Without T, of the highest degree."
        ),
    ] = None,
    order: runs.Order = None,
    even: Annotated[
        bool, typer.Option("--even", help="Evenly spread points, which takes a few more.")
    ] = False,
    seconds: runs.Seconds = None,
    digits: Digits = None,
    arranging: Arranging,
    job: runs.Job,
) -> None:
    """Get the best points for a request, from the catalogue or computed.

    'tdesign get 21 -o design.csv' saves the smallest 21-design. 'tdesign get --order 5 --even -o
    speakers.iem.json' gives loudspeakers for fifth-order ambisonics. An unfinished run goes to
    NAME.unfinished.EXT.
    """
    if digits and (arranging.without_opposites or arranging.without_images):
        raise InputError(
            "The digits are proved of the whole set, so --digits writes all of it. Leave out "
            "--without-opposites and --without-images."
        )
    job.destination.check_digits(digits)
    arguments, refined = job.request_arguments(), None
    if not (job.symmetry or job.keep or arranging.rotates):
        arguments["symmetry"] = arranging.without_images

    def work(progress: Progress, offer: Offer) -> Result:
        nonlocal refined
        found = best_points(
            degree, n_points, at_most, order, even, progress, offer, seconds=seconds, **arguments
        )
        if digits and found.is_rule:
            points = arranging.apply(found, job.imaginary_below)
            refined = tdesign.refine(points, digits, degree=found.degree, progress=progress)
        return found

    result = job.solve(work, arrange=lambda found, below: refined or arranging.apply(found, below))
    rows = runs.figures_with_order(result) + (refined._rows()[1:] if refined else [])
    fields = {name: getattr(result, name, None) for name in _JSON_KEYS} | runs.digit_fields(refined)
    fields["notes"] = list(map(with_flags, result.notes))
    job.destination.report(job.destination.table(_headline(result, degree), rows), fields)
    job.conclude(result)


def _headline(result: Result, asked: int | None) -> str:
    if not result.is_rule:
        return f"Did not reach {runs.kind_and_size(result)}."
    serves = f" It serves degree {asked} too." if asked and asked < result.degree else ""
    return f"{_ORIGINS[result.source]}: {runs.kind_and_size(result)}.{serves}"
