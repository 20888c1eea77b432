"""What a line plot is made of, in plain values that know no graphics library."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solver.numerics.sphere import Floats
from solver.support.lazy import lazy

Colour = str
"""The name of one of a palette's colours, such as "first", or a colour written as "#0072b2"."""

RUN_COLOURS = ("first", "second")

FLOOR = 1e-17
"""An error of exactly zero is drawn at this height on a logarithmic axis."""

Table = tuple[Sequence[str], Iterable[Sequence[object]]]
"""The names of the columns, and the rows. None is an empty cell."""


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    kind: Literal["line", "dotted", "dots", "crosses"]
    x: Floats
    y: Floats
    colour: Colour
    size: float
    """A line's width or a mark's diameter, in pixels. With 0 it only holds the axes open."""
    label: str = ""
    """Its entry in the key, if it has one. In σ_min and Y_3 the underscore begins a subscript."""
    is_cursor: bool = False
    """Whether it marks the iterate on show, which a saved plot leaves out."""

    @classmethod
    def of_dots(
        cls, name: str, x: ArrayLike, y: ArrayLike, colour: Colour, size: float, label: str = ""
    ) -> "Series":
        across, up = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        return cls(name, "dots", across, up, colour, size, label)

    @classmethod
    def of_cursor(cls, name: str, x: float, y: float, colour: Colour) -> "Series":
        return cls(name, "dots", np.array([x], float), np.array([y]), colour, 8, is_cursor=True)


@dataclass(frozen=True)
class Level:
    """A labelled horizontal line."""

    height: float
    colour: Colour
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
    y_limits: tuple[float, float] | None = None
    """By default the vertical axis holds all the series."""


class LinePlot:
    """A subclass is a frozen dataclass of all that it shows, so equal plots need no redrawing."""

    def make_charts(self) -> list[Chart]:
        """Return the charts from the top down. They share their horizontal axis."""
        raise NotImplementedError

    @lazy
    def charts(self) -> list[Chart]:
        return self.make_charts()

    @property
    def key(self) -> list[Series]:
        """One series for each label."""
        labelled = [each for chart in self.charts for each in chart.series if each.label]
        return list({each.label: each for each in labelled}.values())

    @property
    def title(self) -> str:
        """A title, if the labels of the axes do not say what is plotted."""
        return ""

    @property
    def caption(self) -> str:
        """What a reader must know so as not to misread the plot."""
        return ""

    def table(self) -> Table:
        """Return the numbers behind the plot, with all their digits."""
        raise NotImplementedError


def positive(values: ArrayLike) -> Floats:
    """Replace zeros by NaN, since one zero would spoil a logarithmic axis."""
    numbers = np.asarray(values, dtype=np.float64)
    return np.where(numbers > 0, numbers, np.nan)
