"""`tdesign lookup`."""

from typing import Annotated

import typer

import tdesign
from tdesign import CatalogueEntry, CatalogueResult, InputError
from tdesign.frontend import BeyondCatalogue, a_design, rounded_up

from .. import runs
from ..options import Json, OutputColumns, OutputFormatName
from ..saving import Destination
from ..terminal import print_json, say, warn

_JSON_KEYS = ("degree", "n_points", "symmetry", "residual", "mesh_ratio", "proof_radius")


def lookup(
    degree: Annotated[
        int | None,
        typer.Argument(
            metavar="T",
            help=f"{runs.DEGREE_HELP} Without T, list the catalogue.",
            show_default=False,
        ),
    ] = None,
    n_points: Annotated[
        int | None,
        typer.Option(
            "-n",
            "--points",
            metavar="N",
            help="The entry of this size, whose points never change. Default: the smallest.",
        ),
    ] = None,
    path: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Save the design; - prints it."),
    ] = None,
    output_columns: OutputColumns = None,
    format: OutputFormatName = None,
    as_json: Json = False,
) -> None:
    """Get our smallest T-design at once, from the catalogue.

    Ambisonics of order L needs T = 2L: 'tdesign lookup 10 -o speakers.iem.json' gives 60
    loudspeakers for fifth order.
    """
    destination = Destination(path, output_columns, format, as_json)
    if degree is None:
        if path is not None or n_points is not None:
            raise InputError("-n and -o are about one design. Give its degree T.")
        _list(tdesign.lookup(), as_json)
        return
    try:
        design = tdesign.lookup(degree, n_points)
    except BeyondCatalogue as error:
        raise InputError(f"{error} Run: tdesign build {degree} -o design.npz") from None
    if design.degree != degree:
        warn(_why_another_degree(degree, design))
    destination.write(design)
    if as_json:
        fields = {key: getattr(design, key) for key in _JSON_KEYS}
        print_json(fields | {"output": path})
        return
    headline = f"Looked up: {a_design(design.degree, 'spherical')} of {design.n_points:,} points."
    destination.say(runs.report(headline, design.entry.figures(), path))


def _why_another_degree(degree: int, design: CatalogueResult) -> str:
    return (
        f"The catalogue has no such entry at t = {degree}. This is the next one up, "
        f"at t = {design.degree}, which is {a_design(degree)} too."
    )


def _list(entries: tuple[CatalogueEntry, ...], as_json: bool) -> None:
    if as_json:
        print_json(
            {"entries": [{key: getattr(each, key) for key in _JSON_KEYS} for each in entries]}
        )
        return
    lines = [f"{'t':>5}{'Points':>9}  {'Symmetry':<10}{'Mesh ratio':<12}Proved within (rad)"]
    for each in entries:
        radius = "unproved" if each.proof_radius is None else rounded_up(each.proof_radius)
        size = f"{each.degree:>5}{each.n_points:>9,}"
        lines.append(f"{size}  {each.symmetry:<10}{each.mesh_ratio:<12.3f}{radius}")
    say("\n".join(lines))
    warn("\nTo save one: tdesign lookup T -o FILE")
