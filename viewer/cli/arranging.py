"""The options that rotate a point set, reduce it by symmetry or mark imaginary loudspeakers."""

from dataclasses import dataclass
from typing import Annotated

import typer

import tdesign
from solver.point_set import PointSource, as_point_set
from solver.support.checks import check_whole
from solver.symmetry.groups import group_named
from tdesign import InputError, PointSet

from .option_groups import OptionGroup


@dataclass(frozen=True)
class Arranging(OptionGroup):
    """A bad group or a conflict raises at once, since `apply` may come only after a long run."""

    top: Annotated[
        int | None,
        typer.Option(
            "--top", metavar="K", help="Rotate the set so that point K, from 1, is at +z."
        ),
    ] = None
    front: Annotated[
        int | None,
        typer.Option(
            "--front", metavar="K", help="Rotate point K to +x or, with --top, to azimuth 0."
        ),
    ] = None
    without_opposites: Annotated[
        bool,
        typer.Option(
            "--without-opposites", help="Of an antipodal set, write one point of each pair."
        ),
    ] = False
    without_images: Annotated[
        str | None,
        typer.Option(
            "--without-images",
            metavar="G",
            help=(
                "Write one point of each orbit of G, with the orbit's weight. D2h leaves an octant."
            ),
        ),
    ] = None

    def __post_init__(self) -> None:
        if self.without_images is not None:
            group_named(self.without_images)
            if self.without_opposites:
                raise InputError(
                    "--without-opposites and --without-images both reduce the set. Choose one."
                )

    @property
    def rotates(self) -> bool:
        return self.top is not None or self.front is not None

    def apply(self, source: PointSource, imaginary_below: float | None = None) -> PointSet:
        points = as_point_set(source)
        if self.rotates:
            rows = {
                name: check_whole(f"The point for --{name}", number, 1, len(points)) - 1
                for name, number in (("top", self.top), ("front", self.front))
                if number is not None
            }
            points = tdesign.orient(points, **rows)
        if imaginary_below is not None:
            points = tdesign.mark_imaginary(points, imaginary_below)
        if self.without_images is not None:
            return tdesign.without_images(points, self.without_images)
        return tdesign.without_opposites(points) if self.without_opposites else points
