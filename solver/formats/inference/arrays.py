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
from ..headings import is_known_column, layouts_named, role_of, words_of
from ..layout import Layout
from ..record import FIELDS
from ..tables import FileContents, RawTable, nested_name
from .cartesian import lies_on_a_sphere
from .columns import is_balanced
from .extra_columns import role_by_values

Arrays = Mapping[str, NDArray[Any]]
Candidates = dict[str, list[str]]
"""By key, the arrays that make each table: a single one, or vectors with a key such as "x,y,z"."""

_POINT_NAMES = {"points", "vertices", "verts", "xyz", "nodes", "coordinates", "positions"}
_NEVER_POINTS = {"faces", "triangles", "tri", "edges", "cells", "simplices", "indices", "colors"}


@dataclass(frozen=True, eq=False)
class ChosenTable:
    table: RawTable
    key: str = ""
    available_keys: tuple[str, ...] = ()
    """The keys of all the tables that may hold points."""
    notes: tuple[str, ...] = ()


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
    candidates = _candidates(arrays)
    if key is not None:
        key, notes = _known_key(str(key), arrays, candidates), []
    else:
        key = contents.default_key or _obvious_key(arrays, candidates)
        if others := tuple(other for other in candidates if other != key):
            how = "" if contents.default_key else f"That array {key} is the one meant is a guess. "
            remedy = Remedy("key", others, purpose="To read another")
            notes.append(Note(f"{how}The file has {counted(len(others), 'other array')}.", remedy))
    members = [key] if key in arrays else candidates.get(key) or _members(key)
    table = contents.tables.get(key) or _table_of(key, members, arrays)
    stored = {name: array.squeeze() for name, array in contents.arrays.items()} | arrays
    # Structured arrays are ignored, since their fields are listed separately.
    unread = [name for name in stored if name not in members and not stored[name].dtype.names]
    siblings = {name: stored[name] for name in unread if _parent(name) == _parent(members[0])}
    weights, weights_name = _weights(arrays, siblings, table.values.shape, notes)
    unread = [name for name in unread if name not in (weights_name, *FIELDS)]
    # Sibling arrays with one value per point become extra columns.
    further = {
        _leaf(name): siblings[name]
        for name in unread
        if name in siblings and siblings[name].shape == (max(table.values.shape),)
    }
    has_more = table.has_more or (len(further) < len(unread) and key != "all")
    table = replace(table, weights=weights, beside={**table.beside, **further}, has_more=has_more)
    return ChosenTable(table, key, tuple(filter(None, candidates)), tuple(notes))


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
    refusals.require_memory(16 * array.size, "reading it")
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(array, dtype=np.float64)


def _leaf(key: str) -> str:
    return key.rpartition("/")[2]


def _parent(key: str) -> str:
    return key.rpartition("/")[0]


def _members(key: str) -> list[str]:
    """Return the names of the vectors that a key such as "grid/az,el" lists."""
    return [nested_name(_parent(key), leaf) for leaf in _leaf(key).split(",")]


def _joint_key(members: list[str]) -> str:
    return nested_name(_parent(members[0]), ",".join(map(_leaf, members)))


def _coordinate_groups(arrays: Arrays) -> Candidates:
    """Find sibling 1-D arrays of equal length whose names are coordinates, such as x, y and z."""
    siblings = defaultdict(list)
    for key, array in arrays.items():
        if array.ndim == 1 and role_of(_leaf(key)) not in ("skip", "weight", "bvalue"):
            siblings[_parent(key), len(array)].append(key)
    groups = {}
    for keys in siblings.values():
        if layouts := layouts_named([_leaf(key) for key in keys]):
            roles = layouts[0].roles
            unused = ("skip",) if layouts[0].polar else ("skip", "radius")
            used = [key for key, role in zip(keys, roles, strict=True) if role not in unused]
            groups[_joint_key(used)] = used
    return groups


def _candidates(arrays: Arrays) -> Candidates:
    named = [key for key in arrays if not _NEVER_POINTS & set(words_of(_leaf(key)))]
    tables = {key: [key] for key in named if _is_narrow(arrays[key])} | _coordinate_groups(arrays)
    if tables:
        return tables
    lists = [key for key in named if arrays[key].size >= 2 and role_of(_leaf(key)) != "weight"]
    # Two or three non-constant vectors of equal length form one table, whatever their names.
    varying = [key for key in lists if np.ptp(arrays[key]) > 0]
    if len(varying) in (2, 3) and len({(_parent(key), arrays[key].size) for key in varying}) == 1:
        alone = {key: [key] for key in lists if lies_on_a_sphere(_table(arrays[key]))}
        return alone | {_joint_key(varying): varying}
    return {key: [key] for key in lists}


def _obvious_key(arrays: Arrays, candidates: Candidates) -> str:
    keys = list(candidates)
    if not keys:
        held = f" It has only {listed([quoted(key) for key in arrays])}." if any(arrays) else ""
        raise InputError(f"It holds no array of real numbers that could be points.{held}")
    well_named = [key for key in keys if _leaf(key).lower() in _POINT_NAMES]
    likely = [key for key in keys if key not in arrays or not _is_indices(arrays[key])]
    for fitting in (keys, well_named, likely):
        if len(fitting) == 1:
            return fitting[0]
    on_sphere = [
        key for key in likely if key not in arrays or lies_on_a_sphere(_table(arrays[key]))
    ]
    # Choose it only if all candidates have equally many rows. Otherwise one may be a set of angles.
    if len(on_sphere) == 1 and len({max(arrays[candidates[key][0]].shape) for key in likely}) == 1:
        return on_sphere[0]
    cause = f"It holds {counted(len(keys), 'array')} that could be points."
    raise _question(cause, arrays, candidates)


def _question(cause: str, arrays: Arrays, candidates: Candidates) -> refusals.AmbiguousFile:
    shapes = [_shape(arrays[key]) if key in arrays else "" for key in candidates]
    return refusals.AmbiguousFile(cause, "key", candidates, details=shapes)


def _shape(array: NDArray[Any]) -> str:
    return "x".join(map(str, array.shape))


def _is_indices(array: NDArray[Any]) -> bool:
    """Whether the array holds only whole numbers from 0 up, as a list of faces does."""
    sample = array.ravel()[:3000]
    return bool(((sample >= 0) & (sample == np.round(sample))).all())


def _known_key(key: str, arrays: Arrays, candidates: Candidates) -> str:
    """Return the full key that the user's key means. A MATLAB cell may be given as c{10}."""
    if key in arrays or key in candidates or all(member in arrays for member in _members(key)):
        return key
    path = key.replace("{", "/").replace("}", "").replace(".", "/")
    matches = [known for known in candidates if f"/{known}".endswith(f"/{path}")]
    matches = matches or [known for known in candidates if known.startswith(f"{path}/")]
    if len(matches) == 1:
        return matches[0]
    raise _question(f"It has no array {quoted(key)}.", arrays, candidates)


def _weights(
    arrays: Arrays, siblings: Arrays, shape: tuple[int, ...], notes: list[str]
) -> tuple[Floats | None, str | None]:
    """Return the weights array beside the table and its name, found by name or else by its sum."""
    vectors = {name: a for name, a in arrays.items() if name in siblings and a.ndim <= 1}
    beside = {
        name: _floats(array.ravel())
        for name, array in vectors.items()
        if array.size in (1, *shape) or np.prod(shape) == 3 * array.size
    }
    named = [name for name in vectors if role_of(_leaf(name)) == "weight"]
    unknown = [n for n in beside if beside[n].size > 3 and not is_known_column(_leaf(n))]
    found = [name for name in named if name in beside]
    if not found:
        _refuse_stray_weights(arrays, named, shape)
        found = [name for name in unknown if role_by_values(beside[name]) == "weight"]
    if len(found) == 1:
        if found[0] not in named:
            notes.append(f"That {quoted(found[0])} holds weights is a guess from its sum.")
        return beside[found[0]], found[0]
    unused = [quoted(n) for n in unknown if beside[n].size == max(shape) and beside[n].min() > 0]
    if unused:
        notes.append(
            f"Did not use {listed(unused)} as weights. A vector named 'weights' would be used."
        )
    return None, None


def _refuse_stray_weights(arrays: Arrays, named: list[str], shape: tuple[int, ...]) -> None:
    """Raise if a sibling array is named as weights, but its length matches no table in the file."""
    sizes = {size for array in arrays.values() if array.ndim > 1 for size in array.shape}
    for name in named:
        if len(arrays[name]) not in sizes:
            raise InputError(
                f"Its array {quoted(name)} has {counted(len(arrays[name]), 'value')}, but there "
                f"are {counted(max(shape), 'point')}. Save one weight for each point, or none."
            )
