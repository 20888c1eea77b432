"""The options with which `lookup` and `convert` rotate or halve a set before writing it."""

from typing import Annotated

import typer

import tdesign
from solver.point_set import PointSource, as_point_set
from solver.support.checks import check_whole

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


def arranged(
    source: PointSource, top: int | None, front: int | None, halved: bool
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
    return tdesign.without_opposites(points) if halved else points
