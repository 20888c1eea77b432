"""The extra per-point columns of a point set: labels, channels, gains, radii and others."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .numerics.sphere import Floats, Indices, Points
from .support.errors import InputError

Column = NDArray[Any]
"""A number, a flag or a line of text for each point. A missing number is NaN."""

FLAGS = ("imaginary", "kept", "in_design")
NUMBERS = ("channel", "gain", "gain_db", "radius", "bvalue")
MOST_CHANNELS = 64
"""The IEM ambisonic plug-ins support at most this many channels."""
SHELL_WIDTH = 80
"""B-values at most this far apart, in s/mm², belong to one shell. The threshold is MRtrix's."""

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


@dataclass(frozen=True, eq=False)
class SetAside:
    """A file's imaginary loudspeakers. They are left out of the set, but written back with it."""

    points: Points
    extras: "Extras"
    rows: Indices
    """The row index of each imaginary loudspeaker in its file."""


@dataclass(frozen=True, eq=False)
class Extras(Mapping[str, Column]):
    """A read-only mapping from the name of each further column to its values, one per point.

    The columns that tdesign understands are named label, channel, gain, gain_db, radius, bvalue,
    imaginary and kept. Any other column has the heading that its file gave it.
    """

    columns: Mapping[str, Column] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict, repr=False)
    """What the file called each column."""
    angles: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    """The angles as the file gave them, under headings such as "azimuth_deg"."""
    aside: SetAside | None = field(default=None, repr=False)
    are_places: bool = field(default=False, repr=False)
    """Whether the file says that its rows are positions, such as loudspeakers, and not ± axes."""

    __hash__ = object.__hash__  # A dataclass field can have only a hashable default.

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def with_columns(self, **columns: Column) -> "Extras":
        return replace(self, columns={**self.columns, **columns})

    def take(self, rows: Indices) -> "Extras":
        """Return the columns at these row indices. The index -1 stands for a newly added point.

        Added points and repeats of a row get unused channel numbers.
        """
        is_added = rows < 0
        columns = {
            name: np.where(is_added, _usual(name, values), values[rows])
            if is_added.any()
            else values[rows]
            for name, values in self.items()
        }
        if "channel" in columns:
            is_new = np.ones(len(rows), dtype=bool)
            is_new[np.unique(rows, return_index=True)[1]] = False
            is_new |= is_added
            columns["channel"][is_new] = self.free_channels(int(is_new.sum()))
        angles = {name: np.where(is_added, np.nan, a[rows]) for name, a in self.angles.items()}
        return replace(self, columns=columns, angles=angles)

    def free_channels(self, count: int) -> Indices:
        """Return `count` unused channel numbers, counting up from the highest one in use.

        A gap in the numbers may be a subwoofer's. So gaps come last, the highest first, and are
        used only if they keep all the channels within 64.
        """
        holders = (self, self.aside.extras) if self.aside else (self,)
        used = np.nan_to_num(np.concatenate([each.get("channel", []) for each in holders]))
        channels = int(used.max(initial=0)) + 1 + np.arange(count)
        gaps = np.setdiff1d(np.arange(1, MOST_CHANNELS + 1), [*used, *channels])[::-1]
        if (excess := int((channels > MOST_CHANNELS).sum())) <= len(gaps):
            channels[count - excess :] = gaps[:excess]
        return channels


NO_EXTRAS = Extras()


def as_extras(given: Mapping[str, ArrayLike], count: int) -> Extras:
    """Validate a user's columns. An `Extras` whose length is not `count` is dropped silently."""
    if isinstance(given, Extras):
        fits = all(len(each) == count for each in (*given.values(), *given.angles.values()))
        return given if fits else NO_EXTRAS
    columns = dict(as_column(str(name), values) for name, values in given.items())
    for name, values in columns.items():
        if values.shape != (count,):
            raise InputError(f"The column {name!r} needs one value for each of {count:,} points.")
    return Extras(columns)


def as_column(name: str, values: ArrayLike) -> tuple[str, Column]:
    """Return the name and the values in that name's type. Non-numeric "gain" is "gain as text"."""
    array, name = np.asarray(values), one_line(name) or "column"
    if name in FLAGS:
        return name, np.isin(np.char.lower(as_text(array)), ("1", "true", "yes", "x"))
    if name in NUMBERS and array.dtype.kind == "U":
        with suppress(ValueError):
            array = np.where(array == "", "nan", array).astype(np.float64)
    if name == "label" or array.dtype.kind not in "biuf":
        return f"{name} as text" if name in NUMBERS else name, as_text(array)
    if name == "channel" and (np.abs(array) < 2**31).all() and not (array % 1).any():
        return name, array.astype(np.int64)
    return name, array.astype(np.float64) if name in NUMBERS else array


def as_text(values: Column) -> Column:
    """Return each value as text. Whole numbers lose their ".0", and missing ones are empty."""
    if values.dtype.kind in "biuf":
        numbers = (values + 0).ravel().tolist()
        cells = ["" if each != each else repr(each).removesuffix(".0") for each in numbers]
    else:
        items = values.ravel().tolist()
        cells = [one_line(e.decode(errors="replace") if type(e) is bytes else e) for e in items]
    return np.array(cells, dtype=str).reshape(values.shape)


def one_line(text: object) -> str:
    return "" if text is None else _CONTROL.sub(" ", str(text)).strip()


def shell_rows(b_values: Floats) -> dict[int, Indices]:
    """Return the row indices of each shell of an MRI gradient table, keyed by its mean b-value."""
    order = np.argsort(b_values)[: np.isfinite(b_values).sum()]
    groups = np.split(order, np.flatnonzero(np.diff(b_values[order]) > SHELL_WIDTH) + 1)
    return {round(b_values[rows].mean()): np.sort(rows) for rows in groups if len(rows)}


def _usual(name: str, values: Column) -> Any:
    """Return the value that an added point gets in this column."""
    if values.dtype.kind in "Ub":
        return values.dtype.type()
    known = values[np.isfinite(values)]
    if len(known) and (name == "radius" or (name == "bvalue" and np.ptp(known) <= SHELL_WIDTH)):
        return np.quantile(known, 0.5, method="lower")
    return {"gain": 1, "gain_db": 0, "channel": 0}.get(name, np.nan)
