"""The options that rotate a point set, reduce it by symmetry or mark imaginary loudspeakers."""

from typing import Annotated

import typer

import tdesign
from solver.point_set import PointSource, as_point_set
from solver.support.checks import check_between, check_whole
from solver.symmetry.groups import group_named
from tdesign import InputError

Top = Annotated[
    int | None,
    typer.Option("--top", metavar="K", help="Rotate the set so that point K, from 1, is at +z."),
]
Front = Annotated[
    int | None,
    typer.Option("--front", metavar="K", help="Rotate point K to +x or, with --top, to azimuth 0."),
]
WithoutOpposites = Annotated[
    bool,
    typer.Option("--without-opposites", help="Of an antipodal set, write one point of each pair."),
]
WithoutImages = Annotated[
    str | None,
    typer.Option(
        "--without-images",
        metavar="G",
        help="Write one point of each orbit of G, with the orbit's weight. D2h leaves an octant.",
    ),
]
ImaginaryBelow = Annotated[
    float | None,
    typer.Option(
        "--imaginary-below",
        metavar="DEG",
        help="Mark the points that are added below this elevation as imaginary loudspeakers.",
    ),
]


def check_arranging(
    halved: bool = False, group: str | None = None, imaginary_below: float | None = None
) -> None:
    """Raise `InputError` now for options that `arranged` would reject only after the run."""
    if group is not None:
        group_named(group)
        if halved:
            raise InputError(
                "--without-opposites and --without-images both reduce the set. Choose one."
            )
    if imaginary_below is not None:
        check_between("The elevation for --imaginary-below", imaginary_below, -90, 90)


def arranged(
    source: PointSource,
    top: int | None = None,
    front: int | None = None,
    halved: bool = False,
    group: str | None = None,
    imaginary_below: float | None = None,
) -> tdesign.PointSet:
    points = as_point_set(source)
    top, front = (
        None
        if number is None
        else check_whole(f"The point for --{name}", number, 1, len(points)) - 1
        for name, number in (("top", top), ("front", front))
    )
    if (top, front) != (None, None):
        points = tdesign.orient(points, top=top, front=front)
    if imaginary_below is not None:
        points = tdesign.mark_imaginary(points, imaginary_below)
    if group is not None:
        return tdesign.without_images(points, group)
    return tdesign.without_opposites(points) if halved else points
