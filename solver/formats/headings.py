"""Working out a column's role and unit from its heading."""

import re
from collections.abc import Sequence
from itertools import product

from ..extras import FLAGS, NUMBERS
from ..support.errors import InputError
from ..support.wording import listed
from .layout import ANGLES, AXES, EXTRAS, ROLES, UNITS, Layout

GREEK_ANGLE = "angle"
"""The provisional role of a column named theta or phi. Conventions differ on which is azimuth."""

_WORDS = ROLES | dict.fromkeys(("theta", "phi", "θ", "φ", "ϕ", "ϑ"), GREEK_ANGLE)
_LENGTH_UNITS = {"m", "cm", "mm", "km", "ft", "inch"}
_FILLERS = {
    *("pos", "position", "coord", "coords", "coordinate", "coordinates", "point", "points"),
    *("angle", "angles", "dir", "direction", "axis", "vec", "vector", "in", "value"),
    *("speaker", "loudspeaker", "ls", "quad", "quadrature", "columns", "and", "then"),
}
_COLUMN_NAMES = {
    **dict.fromkeys(("label", "name", "site", "electrode"), "label"),
    **dict.fromkeys(("channel", "ch", "chan", "channel number", "kanal"), "channel"),
    **dict.fromkeys(("output", "output channel"), "channel"),
    **dict.fromkeys(("imaginary", "is imaginary", "isimaginary"), "imaginary"),
    **dict.fromkeys(("gain db", "gain d b", "trim db", "trim d b"), "gain_db"),
    **{"gain": "gain", "kept": "kept", "in design": "in_design"},
}


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W_]+|°", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def is_unit(word: str) -> bool:
    return word in UNITS or word in _LENGTH_UNITS


def role_of(name: str) -> str:
    """Find the role in a name such as "x [m]". An unknown name gets the role "skip"."""
    words = words_of(name)
    if words[:2] in (["b", "value"], ["b", "values"]):
        return "bvalue"
    meant = [word for word in words if not is_filler(word)]
    roles = {_WORDS.get(word) or _WORDS.get(word.removesuffix("s"), "skip") for word in meant}
    if len(roles) == 2:
        roles.discard(GREEK_ANGLE)  # In "azimuth phi", the explicit word decides.
    return roles.pop() if len(roles) == 1 else "skip"


def _unit_of(name: str) -> str | None:
    return next((UNITS.get(word, word) for word in words_of(name) if is_unit(word)), None)


def is_filler(word: str) -> bool:
    return word in _FILLERS or is_unit(word)


def column_name(heading: str) -> str:
    """Return the standard name of an extra column, such as "channel" for "ch", or the heading."""
    role = role_of(heading)
    meant = " ".join(word for word in words_of(heading) if word not in ("speaker", "loudspeaker"))
    return role if role in ("radius", "bvalue") else _COLUMN_NAMES.get(meant, heading)


def is_known_column(heading: str) -> bool:
    return column_name(heading) in ("label", *FLAGS, *NUMBERS)


def names_a_direction(names: Sequence[str]) -> bool:
    """Whether at least two of the names are coordinates, so that this is a header."""
    return sum(role_of(name) in (*AXES, *ANGLES, GREEK_ANGLE) for name in names) >= 2


def layouts_named(names: Sequence[str]) -> list[Layout]:
    """Return the layouts that fit a header. Names such as theta and phi can fit several."""
    roles = [role_of(name) for name in names]
    cartesian = set(AXES) <= set(roles)
    unused = (*ANGLES, GREEK_ANGLE) if cartesian else AXES
    roles = ["skip" if role in unused else role for role in roles]
    coordinates = (
        name for name, role in zip(names, roles, strict=True) if role not in ("skip", *EXTRAS)
    )
    units = set(filter(None, map(_unit_of, coordinates)))
    if len(units) > 1:
        raise InputError(
            f"The header mixes the units {listed(sorted(units))}. Convert the columns to one."
        )
    unit = None if cartesian else UNITS.get(next(iter(units), ""))
    layouts = []
    for first, second in product(ANGLES, repeat=2):
        guesses = iter((first, second))
        filled = (next(guesses, first) if role == GREEK_ANGLE else role for role in roles)
        layouts.append(Layout(tuple(filled), unit))
    return [layout for layout in dict.fromkeys(layouts) if layout.is_complete]
