"""The parts of a line plot, as plain data that is independent of any graphics library."""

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
    """Line width or marker diameter in pixels. Size 0 is invisible and only extends the axes."""
    label: str = ""
    """The legend entry, if any. In σ_min and Y_3 the underscore begins a subscript."""
    is_cursor: bool = False
    """Whether the series marks the currently displayed iterate. Saved plots omit such a series."""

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
    """The x-axis label. If empty, the chart shares the x-axis of the chart below it."""
    y_label: str
    series: list[Series]
    levels: tuple[Level, ...] = ()
    is_log: bool = True
    """Whether the y-axis is logarithmic. If not, it is linear and begins at zero."""
    cursor: float | None = None
    has_whole_x: bool = True
    y_limits: tuple[float, float] | None = None
    """The range of the y-axis. None fits it to all the series."""


class LinePlot:
    """The base of plots. Subclasses are frozen dataclasses, so equal plots need no redrawing."""

    def make_charts(self) -> list[Chart]:
        """Return the charts from the top down. They share their horizontal axis."""
        raise NotImplementedError

    @lazy
    def charts(self) -> list[Chart]:
        return self.make_charts()

    @property
    def key(self) -> list[Series]:
        """The legend's entries: one series for each distinct label."""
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
