"""`tdesign lookup`."""

from typing import Annotated

import typer

import tdesign
from solver.catalogue.looking_up import BeyondCatalogue
from solver.support.display import a_rule_or_design
from solver.support.wording import rounded_up
from tdesign import CatalogueEntry, InputError

from .. import runs
from ..arranging import Arranging
from ..options import WithWeights, points_option
from ..saving import Destination
from ..terminal import attributes, command_line, print_json, say, warn

_JSON_KEYS = (
    "degree",
    "n_points",
    "symmetry",
    "residual",
    "mesh_ratio",
    "proof_radius",
    "with_weights",
    "least_weight",
    "weight_radius",
)


def lookup(
    degree: Annotated[
        int | None,
        typer.Argument(
            metavar="T",
            help=f"{runs.DEGREE_HELP} Without T, list the catalogue.",
            show_default=False,
        ),
    ] = None,
    *,
    n_points: Annotated[
        int | None,
        points_option(
            help="The entry of this size, whose points never change. Default: the smallest."
        ),
    ] = None,
    even: Annotated[
        bool, typer.Option("--even", help="An even design, which has a few more points.")
    ] = False,
    with_weights: WithWeights = False,
    order: runs.Order = None,
    at_most: Annotated[
        int | None,
        typer.Option(
            "--at-most", metavar="N", help="In place of T, the highest degree in N points."
        ),
    ] = None,
    arranging: Arranging,
    destination: Destination,
) -> None:
    """List one series of the catalogue, or take an entry from it.

    With T and -n, it gives the same points in every release.
    """
    if degree is None and order is None and at_most is None:
        if destination.name is not None or n_points is not None:
            raise InputError("-n and -o are about one design. Give its degree T.")
        _list(tdesign.lookup(even=even, with_weights=with_weights), destination.as_json)
        return
    asked = 2 * order if order else degree
    try:
        design = tdesign.lookup(
            degree, n_points, even=even, with_weights=with_weights, order=order, at_most=at_most
        )
    except BeyondCatalogue as error:
        get = command_line("get", asked, even=even, with_weights=with_weights, output="points.npz")
        raise InputError(f"{error} Run: {get}") from None
    if asked and design.degree != asked:
        warn(
            f"The smallest entry that serves t = {asked} has the degree {design.degree}, so it is "
            f"{a_rule_or_design(asked, with_weights)} too."
        )
    destination.write(arranging.apply(design))
    headline = f"Looked up: {runs.kind_and_size(design)}."
    report = destination.table(headline, runs.figures_with_order(design))
    destination.report(report, attributes(design.entry, _JSON_KEYS))


def _list(entries: tuple[CatalogueEntry, ...], as_json: bool) -> None:
    if as_json:
        print_json({"entries": [attributes(each, _JSON_KEYS) for each in entries]})
        return
    lines = [f"{'t':>5}{'Points':>9}  {'Symmetry':<10}{'Mesh ratio':<12}Proved within (rad)"]
    for each in entries:
        radius = "unproved" if each.proof_radius is None else rounded_up(each.proof_radius)
        size = f"{each.degree:>5}{each.n_points:>9,}"
        lines.append(f"{size}  {each.symmetry:<10}{each.mesh_ratio:<12.3f}{radius}")
    say("\n".join(lines))
    warn("\nTo save one: tdesign lookup T -o FILE")
