"""Builds a `Request` from a user's arguments. Files are opened here, so the solver sees points."""

import json
import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..point_set import PointSet, PointSource, as_point_set, taken
from ..request import Request
from ..support.errors import InputError
from ..support.wording import counted

GivenPoints = str | os.PathLike[str] | PointSource
"""A file or points. For a start, a string may also be the start's name."""


def request_for(
    *, start: GivenPoints = "auto", keep: GivenPoints | None = None, **arguments: Any
) -> Request:
    """Build a request, reading any files. An unfinished start file restores its run's arguments."""
    opened = open_start(start)
    kept = None if keep is None else open_points(keep)
    request = Request(start=opened, keep=kept, **arguments)
    if isinstance(opened, str) or opened.record is None or opened.record.finished:
        return request
    record, chosen = opened.record, request.plain_arguments()
    if kept is None and 0 < record.n_kept < len(opened):
        kept = replace(taken(opened, np.arange(record.n_kept)), weights=None)
    request = request.replaced(keep=kept, with_weights=request.with_weights or record.with_weights)
    # A stored argument is skipped if the caller gave a new value, or if it is invalid or conflicts.
    for name, value in _stored_arguments(record.request):
        with suppress(InputError, TypeError):
            request = request if name in chosen else request.replaced(**{name: value})
    return request


def open_start(start: GivenPoints, **reading: Any) -> str | PointSet:
    """Return a start's name unchanged. Load a file or an array as a `PointSet`."""
    if isinstance(start, str) and start == "auto":
        return start
    from ..starts import START_NAMES

    if isinstance(start, str) and start in START_NAMES:
        return start
    # Path.exists would raise on an overlong name.
    if isinstance(start, str | os.PathLike) and not os.path.exists(start):  # noqa: PTH110
        raise InputError(
            f"The start {os.fspath(start)!r} is neither a file nor one of {', '.join(START_NAMES)}."
        )
    return open_points(start, **reading)


def open_points(points: GivenPoints, **reading: Any) -> PointSet:
    """Load points. Raise if a file has unusable rows, since dropping them would renumber points.

    `reading` holds any arguments for `read_points`.
    """
    if not isinstance(points, str | os.PathLike):
        return as_point_set(points)
    from ..formats.reading import read_points

    found = read_points(points, **reading)
    if found.dropped and "shell" not in reading:  # Selecting a shell renumbers the rows anyway.
        raise InputError(
            f"{found.name} has {counted(found.dropped, 'row')} of blanks, NaN or zeros, such as "
            "a subwoofer's, and a run would renumber the rest. Correct the file, or convert it, "
            "which names those rows and writes a copy without them."
        )
    return as_point_set(found)


def _stored_arguments(text: str) -> list[tuple[str, object]]:
    from ..advice import CONTINUED_ARGUMENTS

    with suppress(ValueError, AttributeError, RecursionError):
        return [each for each in json.loads(text).items() if each[0] in CONTINUED_ARGUMENTS]
    return []
