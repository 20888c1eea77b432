"""The plots that follow a run, as plain values that the page and a recording both draw."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solver.numerics.sphere import Floats

Role = Literal["first", "second", "mark", "text", "muted"]
"""The name of one of a palette's colours."""
RUN_ROLES: tuple[Role, Role] = ("first", "second")


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    kind: Literal["line", "dotted", "dots", "crosses"]
    x: Floats
    y: Floats
    colour: Role
    size: float
    """A line's width or a mark's diameter, in pixels. With 0 it only holds the axes open."""

    @classmethod
    def of_dots(cls, name: str, x: ArrayLike, y: ArrayLike, colour: Role, size: float) -> "Series":
        return cls(
            name, "dots", np.asarray(x, dtype=float), np.asarray(y, dtype=float), colour, size
        )


@dataclass(frozen=True)
class Level:
    """A labelled horizontal line."""

    height: float
    colour: Role
    label: str = ""
    is_label_below: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Chart:
    name: str
    x_label: str
    """If it is empty, the chart shares the axis of the one below it."""
    y_label: str
    series: list[Series]
    levels: tuple[Level, ...] = ()
    is_log: bool = True
    """Otherwise the vertical axis is linear, and begins at zero."""
    cursor: float | None = None
    has_whole_x: bool = True


def positive(values: ArrayLike) -> Floats:
    """Replace zeros by NaN, since one zero would spoil a logarithmic axis."""
    numbers = np.asarray(values, dtype=np.float64)
    return np.where(numbers > 0, numbers, np.nan)
