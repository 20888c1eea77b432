"""Finding the points among a file's named arrays and tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...numerics.sphere import Floats
from ...support.errors import InputError, Note, Remedy
from ...support.wording import counted, listed, quoted
from .. import refusals
from ..headings import is_known_column, layouts_named, read_heading, words_of
from ..layout import Layout
from ..record import FIELDS
from ..refusals import AmbiguousFile, require_memory
from ..tables import FileContents, RawTable, nested_name
from .cartesian import lies_on_a_sphere
from .columns import is_balanced
from .extra_columns import role_by_values

Arrays = Mapping[str, NDArray[Any]]
Groups = Mapping[str, list[str]]
"""The names of 1-D arrays that together form coordinates, under a key such as "x,y,z"."""

_POINT_NAMES = {"points", "vertices", "verts", "xyz", "nodes", "coordinates", "positions"}
_NEVER_POINTS = {"faces", "triangles", "tri", "edges", "cells", "simplices", "indices", "colors"}


@dataclass(frozen=True, eq=False)
class ChosenTable:
    table: RawTable
    key: str = ""
    available_keys: tuple[str, ...] = ()
    """The keys of all the tables that may hold points."""
    notes: tuple[str, ...] = ()
    leaves_out: bool = False
    """Whether the file holds more than this table and its weights."""


def choose_table(contents: FileContents, key: str | None, layout: Layout | None) -> ChosenTable:
    """Return the table named by `key`, or else the obvious one. Raise `AmbiguousFile` if unsure."""
    if list(contents.tables) == [""]:
        contents = _split_into_blocks(contents, layout)
    if list(contents.tables) == [""]:
        if key is not None:
            raise InputError(
                "It holds a single table, so there is no array to choose.", Remedy("key", omit=True)
            )
        return ChosenTable(contents.tables[""])
    arrays = {name: table.values.squeeze() for name, table in contents.tables.items()}
    for name, array in contents.arrays.items():
        arrays |= _numeric_parts(name, array)
    notes = _split_stacks(arrays, key)
    groups = _coordinate_groups(arrays)
    keys = (*_table_keys(arrays, groups), *groups)
    if key is not None:
        key = _known_key(str(key), arrays, groups, keys)
        notes = []
    else:
        key = contents.default_key or _obvious_key(arrays, groups, keys)
        if others := tuple(other for other in keys if other != key):
            how = "" if contents.default_key else f"That array {key} is the one meant is a guess. "
            remedy = Remedy("key", others, purpose="To read another")
            notes.append(Note(f"{how}The file has {counted(len(others), 'other array')}.", remedy))
    members = groups.get(key) or ([key] if key in arrays else _members(key))
    table = contents.tables.get(key) or _table_of(key, members, arrays)
    weights, beside = _weights(arrays, members, table.values.shape, notes)
    stored = {name: array.squeeze() for name, array in contents.arrays.items()} | arrays
    unread = [n for n in stored if n not in (*members, beside, *FIELDS)]
    # Sibling arrays with one value per point become extra columns. Structured arrays are
    # ignored below, since their fields are listed separately.
    columns = {
        name: stored[name]
        for name in unread
        if _parent(name) == _parent(members[0]) and stored[name].shape == (max(table.values.shape),)
    }
    unread = [name for name in unread if name not in columns and not stored[name].dtype.names]
    further = {_leaf(name): array for name, array in columns.items() if not array.dtype.names}
    table = replace(table, weights=weights, beside={**table.beside, **further})
    return ChosenTable(
        table, key, tuple(filter(None, keys)), tuple(notes), bool(unread) and key != "all"
    )


def _split_into_blocks(contents: FileContents, layout: Layout | None) -> FileContents:
    """Make each block of a text table, between comments or blank lines, a table of its own too."""
    whole = contents.tables[""]
    lines = np.asarray(whole.lines if whole.row_word == "line" else [0])
    ends = [0, *(np.flatnonzero(np.diff(lines) > 1) + 1), len(lines)]
    if not 2 < len(ends) <= refusals.MAX_ARRAYS or min(np.diff(ends)) < 4:
        return contents
    blocks = {
        str(position): replace(
            whole,
            values=whole.values[a:b],
            lines=lines[a:b].tolist(),
            beside={name: column[a:b] for name, column in whole.beside.items()},
        )
        for position, (a, b) in enumerate(pairwise(ends), 1)
    }
    # Blocks may be rings or orbits of one set. If each has its centroid near 0, the user chooses.
    is_one_rule = role_by_values(whole.values[:, -1]) == "weight"
    are_sets = not is_one_rule and all(is_balanced(block, layout) for block in blocks.values())
    return replace(
        contents, tables=blocks | {"all": whole}, default_key=None if are_sets else "all"
    )


def _table_of(key: str, members: list[str], arrays: Arrays) -> RawTable:
    if len(members) == 1:
        return RawTable(_table(arrays[key]))
    if len({arrays[member].shape for member in members}) > 1 or arrays[members[0]].ndim != 1:
        raise InputError(f"The arrays {quoted(key)} are not vectors of one length.")
    values = np.column_stack([_floats(arrays[member]) for member in members])
    return RawTable(values, tuple(map(_leaf, members)))


def _numeric_parts(name: str, array: NDArray[Any]) -> Iterator[tuple[str, NDArray[Any]]]:
    """Yield the array, or each field of a structured array, if it is real and at most 3-D."""
    for field in array.dtype.names or ():
        yield from _numeric_parts(nested_name(name, field), array[field])
    if array.dtype.kind in "iuf" and array.squeeze().ndim <= 3:
        yield name, array.squeeze()


def _split_stacks(arrays: dict[str, NDArray[Any]], key: str | None) -> list[str]:
    """Replace each 3-D array by its 2-D slices, or drop it if it seems to hold no points."""
    stacks = {name: arrays.pop(name) for name in list(arrays) if arrays[name].ndim == 3}
    has_others = bool(_coordinate_groups(arrays)) or any(map(_is_narrow, arrays.values()))
    notes: list[str] = []
    for name, stack in stacks.items():
        if not stack.size:
            continue
        parent, _, position = str(key).rpartition("/")
        is_wanted = not has_others or (_is_narrow(stack[0]) and lies_on_a_sphere(_table(stack[0])))
        if is_wanted and len(stack) <= refusals.MAX_ARRAYS:
            arrays |= {nested_name(name, i): table for i, table in enumerate(stack, 1)}
        elif parent == name and position.isdecimal() and 0 < int(position) <= len(stack):
            arrays[str(key)] = stack[int(position) - 1]
        elif not has_others:
            refusals.check_array_count(len(stack))
        else:
            remedy = Remedy("key", (nested_name(name, 1),), purpose="To read its first table")
            notes.append(Note(f"Passed over the stack {name} ({_shape(stack)}).", remedy))
    return notes[:3]


def _is_narrow(array: NDArray[Any]) -> bool:
    return array.ndim == 2 and 2 <= min(array.shape) <= 12


def _table(array: NDArray[Any]) -> Floats:
    return _floats(array if array.ndim == 2 else array.reshape(array.size, 1))


def _floats(array: NDArray[Any]) -> Floats:
    refusals.check_point_count(max(array.shape) // (3 if 1 in array.shape else 1))
    require_memory(16 * array.size, "reading it")
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(array, dtype=np.float64)


def _leaf(key: str) -> str:
    return key.rpartition("/")[2]


def _parent(key: str) -> str:
    return key.rpartition("/")[0]


def _members(key: str) -> list[str]:
    """Return the names of the vectors that a key such as "grid/az,el" lists."""
    return [nested_name(_parent(key), leaf) for leaf in _leaf(key).split(",")]


def _coordinate_groups(arrays: Arrays) -> dict[str, list[str]]:
    """Find sibling 1-D arrays of equal length whose names are coordinates, such as x, y and z."""
    siblings = defaultdict(list)
    for key, array in arrays.items():
        if array.ndim == 1 and read_heading(_leaf(key)).role not in ("skip", "weight", "bvalue"):
            siblings[_parent(key), len(array)].append(key)
    groups = {}
    for (parent, _), keys in siblings.items():
        if layouts := layouts_named([_leaf(key) for key in keys]):
            roles = layouts[0].roles
            unused = ("skip",) if layouts[0].polar else ("skip", "radius")
            used = [key for key, role in zip(keys, roles, strict=True) if role not in unused]
            groups[nested_name(parent, ",".join(map(_leaf, used)))] = used
    return groups


def _table_keys(arrays: Arrays, groups: dict[str, list[str]]) -> list[str]:
    named = [key for key in arrays if not _NEVER_POINTS & set(words_of(_leaf(key)))]
    tables = [key for key in named if _is_narrow(arrays[key])]
    if tables or groups:
        return tables
    lists = [key for key in named if arrays[key].ndim and arrays[key].size >= 2]
    lists = [key for key in lists if read_heading(_leaf(key)).role != "weight"]
    # Two or three non-constant vectors of equal length form one table, whatever their names.
    varying = [key for key in lists if np.ptp(arrays[key]) > 0]
    if len(varying) in (2, 3) and len({(_parent(key), arrays[key].size) for key in varying}) == 1:
        groups[nested_name(_parent(varying[0]), ",".join(map(_leaf, varying)))] = varying
        return [key for key in lists if lies_on_a_sphere(_table(arrays[key]))]
    return lists


def _obvious_key(arrays: Arrays, groups: Groups, keys: tuple[str, ...]) -> str:
    if not keys:
        held = f" It has only {listed([quoted(key) for key in arrays])}." if any(arrays) else ""
        raise InputError(f"It holds no array of real numbers that could be points.{held}")
    if len(keys) == 1:
        return keys[0]
    well_named = [key for key in keys if _leaf(key).lower() in _POINT_NAMES]
    if len(well_named) == 1:
        return well_named[0]
    likely = [key for key in keys if key in groups or not _is_indices(arrays[key])]
    if len(likely) == 1:
        return likely[0]
    on_sphere = [key for key in likely if key in groups or lies_on_a_sphere(_table(arrays[key]))]
    # Choose it only if all candidates have equally many rows. Otherwise one may be a set of angles.
    if len(on_sphere) == 1 and len({_rows(arrays, groups, key) for key in likely}) == 1:
        return on_sphere[0]
    cause = f"It holds {counted(len(keys), 'array')} that could be points."
    raise _question(cause, arrays, groups, keys)


def _question(cause: str, arrays: Arrays, groups: Groups, keys: tuple[str, ...]) -> AmbiguousFile:
    shapes = ["" if key in groups else _shape(arrays[key]) for key in keys]
    return AmbiguousFile(cause, "key", keys, details=shapes)


def _rows(arrays: Arrays, groups: Groups, key: str) -> int:
    return int(max(arrays[groups[key][0] if key in groups else key].shape))


def _shape(array: NDArray[Any]) -> str:
    return "x".join(map(str, array.shape))


def _is_indices(array: NDArray[Any]) -> bool:
    """Whether the array holds only whole numbers from 0 up, as a list of faces does."""
    sample = array.ravel()[:3000]
    return bool(((sample >= 0) & (sample == np.round(sample))).all())


def _known_key(key: str, arrays: Arrays, groups: Groups, keys: tuple[str, ...]) -> str:
    """Return the full key that the user's key means. A MATLAB cell may be given as c{10}."""
    if key in arrays or key in keys or all(member in arrays for member in _members(key)):
        return key
    path = key.replace("{", "/").replace("}", "").replace(".", "/")
    matches = [known for known in keys if f"/{known}".endswith(f"/{path}")]
    matches = matches or [known for known in keys if known.startswith(f"{path}/")]
    if len(matches) == 1:
        return matches[0]
    raise _question(f"It has no array {quoted(key)}.", arrays, groups, keys)


def _weights(
    arrays: Arrays, members: list[str], shape: tuple[int, ...], notes: list[str]
) -> tuple[Floats | None, str | None]:
    """Return the weights array beside the table and its name, found by name or else by its sum."""
    beside = {
        name: _floats(array.ravel())
        for name, array in arrays.items()
        if name not in members
        and _parent(name) == _parent(members[0])
        and array.ndim <= 1
        and (array.size in (1, *shape) or np.prod(shape) == 3 * array.size)
    }
    found = [name for name in beside if read_heading(_leaf(name)).role == "weight"]
    if not found:
        _refuse_stray_weights(arrays, members, shape)
        unnamed = [n for n in beside if beside[n].size > 3 and not is_known_column(_leaf(n))]
        found = [name for name in unnamed if role_by_values(beside[name]) == "weight"]
        notes += [
            f"That {quoted(name)} holds weights is a guess from its sum." for name in found[:1]
        ]
    if len(found) == 1:
        return beside[found[0]], found[0]
    if unused := [
        quoted(name)
        for name in beside
        if beside[name].size == max(4, *shape)
        and beside[name].min() > 0
        and not is_known_column(_leaf(name))
    ]:
        notes.append(
            f"Did not use {listed(unused)} as weights. A vector named 'weights' would be used."
        )
    return None, None


def _refuse_stray_weights(arrays: Arrays, members: list[str], shape: tuple[int, ...]) -> None:
    """Raise if a sibling array is named as weights, but its length matches no table in the file."""
    sizes = {size for array in arrays.values() if array.ndim > 1 for size in array.shape}
    for name, array in arrays.items():
        is_beside = _parent(name) == _parent(members[0]) and name not in members
        is_named = read_heading(_leaf(name)).role == "weight" and array.ndim == 1
        if is_beside and is_named and len(array) not in sizes:
            raise InputError(
                f"Its array {quoted(name)} has {counted(len(array), 'value')}, but there are "
                f"{counted(max(shape), 'point')}. Save one weight for each point, or none."
            )
