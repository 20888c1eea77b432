"""`Layout`: the role of each column of a table, and conversion between its rows and points."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics.sphere import Floats, Points, from_angles, lengths, to_angles
from ..support.errors import InputError
from ..support.wording import quoted

AXES = ("x", "y", "z")
POLAR_ANGLES = ("colatitude", "elevation")
ANGLES = ("azimuth", *POLAR_ANGLES)
EXTRAS = ("weight", "radius", "bvalue", "channel", "gain", "gain_db")
"""The roles of the columns that hold per-point data other than coordinates."""

_SPELLINGS = {
    "x": "x",
    "y": "y",
    "z": "z",
    "azimuth": "azimuth az azi azim azimut azimuthal longitude lon long lng",
    "colatitude": "colatitude colat zenith zen polar inclination incl",
    "elevation": "elevation el ele elev latitude lat",
    "weight": "weight w wt wght wgt",
    "radius": "radius r radii distance dist abstand",
    "bvalue": "bvalue bval",
    "skip": "skip index label",
}
ROLES = {word: role for role, words in _SPELLINGS.items() for word in words.split()}
UNITS = {
    **dict.fromkeys(("deg", "degree", "degrees", "°"), "deg"),
    **dict.fromkeys(("rad", "radian", "radians"), "rad"),
}

COLUMN_LAYOUTS = (
    "x,y,z",
    "x,y,z,weight",
    *(
        f"{angles}{weight}:{unit}"
        for weight in ("", ",weight")
        for polar in ("elevation", "colatitude")
        for angles in (f"azimuth,{polar}", f"{polar},azimuth")
        for unit in ("deg", "rad")
    ),
)
"""The usual layouts, to offer in a menu."""


@dataclass(frozen=True)
class Layout:
    """The role of each column of a table, such as ("x", "y", "z", "weight")."""

    roles: tuple[str, ...]
    unit: str | None = None
    """The unit of the angles: "deg", "rad", or None if it is not yet known."""

    @classmethod
    def parse(cls, columns: str | Sequence[str]) -> "Layout":
        """Parse text such as "x,y,z,weight" or "azimuth,elevation:deg", or a list of its names."""
        text = columns if isinstance(columns, str) else ",".join(map(str, np.ravel(columns)))
        words = re.findall(
            r"[^\s,:]+", text.lower().replace("xyzw", "xyz,w").replace("xyz", "x,y,z")
        )
        unit = UNITS[words.pop()] if words and words[-1] in UNITS else None
        layout = cls(tuple(word if word in EXTRAS else ROLES.get(word, "") for word in words), unit)
        if "" in layout.roles or not layout.is_complete or (unit and not layout.polar):
            raise InputError(
                f"The columns {quoted(text)} are not a layout. Name each column in order: x,y,z, "
                "or azimuth with elevation or colatitude; then any of weight, radius, bvalue, "
                "channel, gain, gain_db and skip; and for angles :deg or :rad. For example: "
                "azimuth,elevation,weight:deg."
            )
        return layout

    @classmethod
    def within(cls, width: int, first: int, roles: tuple[str, ...]) -> "Layout":
        """Make a layout with these roles from column `first` on, which skips the other columns."""
        return cls(("skip",) * first + roles + ("skip",) * (width - first - len(roles)))

    def __str__(self) -> str:
        return ",".join(self.roles) + (f":{self.unit}" if self.unit else "")

    @property
    def is_complete(self) -> bool:
        """Whether the roles include exactly one full set of coordinates, and none is repeated."""
        used = [role for role in self.roles if role != "skip"]
        direction = set(used) - set(EXTRAS)
        ways = (set(AXES), {"azimuth", "colatitude"}, {"azimuth", "elevation"})
        return direction in ways and len(used) == len(set(used))

    @property
    def polar(self) -> str | None:
        """The role of the polar angle, "colatitude" or "elevation"; None for Cartesian columns."""
        return next((role for role in self.roles if role in POLAR_ANGLES), None)

    def described(self, headings: Sequence[str] = ()) -> str:
        """Name each column by its role or, if it has none, by its heading."""
        shown = [quoted(each) if each else "unused" for each in headings or [""] * len(self.roles)]
        pairs = zip(self.roles, shown, strict=True)
        names = ", ".join(heading if role == "skip" else role for role, heading in pairs)
        if not self.polar:
            return names
        return f"{names} (angles in {'degrees' if self.unit == 'deg' else 'radians'})"

    @property
    def headers(self) -> tuple[str, ...]:
        unit = self.unit or "rad"
        return tuple(f"{role}_{unit}" if role in ANGLES else role for role in self.roles)

    def column(self, values: Floats, role: str) -> Floats | None:
        return values[:, self.roles.index(role)] if role in self.roles else None

    def with_role(self, column: int, role: str) -> "Layout":
        return Layout((*self.roles[:column], role, *self.roles[column + 1 :]), self.unit)

    def renamed(self, roles: Mapping[str, str]) -> "Layout":
        return Layout(tuple(roles.get(role, role) for role in self.roles), self.unit)

    def direction_columns(self, values: Floats) -> Floats:
        """Return the columns x, y and z, or else the polar angle and the azimuth."""
        roles = (self.polar, "azimuth") if self.polar else AXES
        return values[:, [self.roles.index(role) for role in roles]]

    def vectors(self, values: Floats) -> Floats:
        """Return a vector for each row, without normalising it or removing faulty rows."""
        columns = self.direction_columns(values)
        if not self.polar:
            return columns
        polar, azimuth = (np.radians(columns) if self.unit == "deg" else columns).T
        with np.errstate(invalid="ignore"):
            return from_angles(np.pi / 2 - polar if self.polar == "elevation" else polar, azimuth)

    def table(self, points: Points, given: Mapping[str, Floats]) -> Floats:
        """Convert points to rows in this layout. This is the inverse of `vectors`.

        `given` holds the extra columns and the angles read from a file, by header. A point that has
        not moved keeps its original angles, so that an azimuth of 259.1 does not become -100.9.
        """
        columns = dict(zip(AXES, points.T, strict=True))
        if self.polar:
            x, y, z = points.T
            columns = dict(zip(("colatitude", "azimuth"), to_angles(points).T, strict=True))
            if self.polar == "elevation":
                columns["elevation"] = np.arctan2(z, lengths(points[:, :2]))
                # By convention, an azimuth that goes with elevation runs from -pi to pi.
                columns["azimuth"] = np.arctan2(y, x)
            if self.unit == "deg":
                columns = {role: np.degrees(angle) for role, angle in columns.items()}
            # An angle that was read as 30 must not come back as 29.999999999999996.
            noise = 1e-13 if self.unit == "deg" else 1e-15
            for angle in columns.values():
                np.copyto(angle, angle.round(9) + 0.0, where=abs(angle - angle.round(9)) < noise)
        fresh = np.column_stack([{**given, **columns}[role] for role in self.roles])
        if not self.polar or given.keys().isdisjoint(self.headers):
            return fresh
        headed = zip(self.headers, fresh.T, strict=True)
        as_given = np.column_stack([given.get(header, column) for header, column in headed])
        has_stayed = lengths(self.vectors(as_given) - points) < 2e-15
        return np.where(has_stayed[:, None], as_given, fresh)


CARTESIAN = Layout(AXES)
CARTESIAN_LAYOUTS = (CARTESIAN, Layout((*AXES, "weight")))
