"""`tdesign get`."""

from functools import partial
from typing import Annotated

import typer

import tdesign
from solver.api.getting import Offer, best_points, get_request
from solver.support.display import a_rule_or_design
from solver.support.progress import Progress
from tdesign import InputError, Result

from .. import runs
from ..arranging import (
    Front,
    ImaginaryBelow,
    Top,
    WithoutImages,
    WithoutOpposites,
    arranged,
    check_arranging,
)
from ..options import (
    Columns,
    Digits,
    Json,
    Key,
    OutputColumns,
    OutputFormatName,
    Shell,
    WithWeights,
)
from ..reading import Reading
from ..saving import Destination, RunSaver
from ..terminal import print_json, with_flags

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
    path: runs.OutputPath = None,
    n_points: Annotated[
        int | None,
        typer.Option(
            "-n",
            "--points",
            metavar="N",
            help="Exactly N points. Without T, of the highest degree.",
        ),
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
    with_weights: WithWeights = False,
    symmetry: runs.Symmetry = None,
    antipodal: runs.Antipodal = False,
    keep: runs.Keep = None,
    imaginary_below: ImaginaryBelow = None,
    seconds: runs.Seconds = None,
    seed: runs.Seed = 0,
    digits: Digits = None,
    top: Top = None,
    front: Front = None,
    without_opposites: WithoutOpposites = False,
    without_images: WithoutImages = None,
    output_columns: OutputColumns = None,
    format: OutputFormatName = None,
    key: Key = None,
    columns: Columns = None,
    shell: Shell = None,
    as_json: Json = False,
) -> None:
    """Get the best points for a request, from the catalogue or computed.

    'tdesign get 21 -o design.csv' saves the smallest 21-design. 'tdesign get --order 5 --even -o
    speakers.iem.json' gives loudspeakers for fifth-order ambisonics.
    """
    check_arranging(without_opposites, without_images, imaginary_below)
    if digits and (without_opposites or without_images):
        raise InputError(
            "The digits are proved of the whole set, so --digits writes all of it. Leave out "
            "--without-opposites and --without-images."
        )
    destination = Destination(path, output_columns, format, as_json, digits)
    saver, refined = RunSaver(destination), None
    request = get_request(
        degree,
        order,
        even,
        n_points=n_points,
        with_weights=with_weights,
        symmetry=symmetry or (None if keep or (top, front) != (None, None) else without_images),
        antipodal=antipodal,
        keep=runs.open_points(
            "auto", keep, Reading(key, columns, shell), destination, with_weights
        )[1],
        seconds=seconds,
        seed=seed,
    )
    arrange = partial(
        arranged,
        top=top,
        front=front,
        halved=without_opposites,
        group=without_images,
        imaginary_below=imaginary_below,
    )

    def work(progress: Progress, offer: Offer) -> Result:
        nonlocal refined
        is_open = degree is None and order is None
        found = best_points(request, at_most, is_open, bool(order), progress, offer)
        if digits and found.is_rule:
            refined = tdesign.refine(arrange(found), digits, degree=found.degree, progress=progress)
        return found

    result, saved = runs.solve(work, saver, lambda found: refined or arrange(found))
    if as_json:
        fields = {name: getattr(result, name, None) for name in _JSON_KEYS}
        fields |= runs.digit_fields(refined)
        print_json(fields | {"notes": list(map(with_flags, result.notes)), "output": saved})
    else:
        rows = _rows(result) + (refined._rows()[1:] if refined else [])
        destination.say(runs.report(_headline(result, degree), rows, saved))
    runs.conclude(result, saver, saved, imaginary_below=imaginary_below)


def _headline(result: Result, asked: int | None) -> str:
    kind = a_rule_or_design(result.degree, result.with_weights, "spherical")
    size = f"{'with' if result.with_weights else 'of'} {result.n_points:,} points"
    if not result.is_rule:
        return f"Did not reach {kind} {size}."
    serves = f" It serves degree {asked} too." if asked and asked < result.degree else ""
    return f"{_ORIGINS[result.source]}: {kind} {size}.{serves}"


def _rows(result: Result) -> list[tuple[str, str]]:
    serves = result.is_design and result.degree >= 2
    return result.figures() + (
        [("Ambisonics", f"up to order {result.degree // 2}")] if serves else []
    )
