"""Adds the request's extra columns to a result, and notes on where the result falls short."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from . import sizes
from .catalogue.storage import stored_sizes
from .extras import MOST_CHANNELS, NO_EXTRAS, Extras
from .request import Request
from .results import Result
from .starts.lattices import spacing
from .support.errors import Note, Remedy
from .support.status import Status
from .support.wording import listed
from .symmetry.groups import group_named

AnyResult = TypeVar("AnyResult", bound=Result)

CONTINUED_ARGUMENTS = ("n_points", "size", "symmetry", "antipodal", "method", "tolerance")
"""An unfinished file stores these arguments. Its `Record` holds `with_weights` and `n_kept`."""
_CLOSE_PAIR = 0.05
"""The result gets a note if two points are closer than this share of the mean spacing."""
_MOST_POINTS_TO_PAIR = 20_000


def annotated(result: AnyResult, request: Request, *notes: str) -> AnyResult:
    """Return the result with these notes, quality notes, extra columns and arguments to resume."""
    stored = request.plain_arguments()
    if request.size not in sizes.SEARCHED_SIZES:  # Other named sizes take N from the saved points.
        stored |= {"size": None, "antipodal": request.antipodal or request.size == "antipodal"}
    continued = {name: stored[name] for name in CONTINUED_ARGUMENTS if stored.get(name)}
    quality = _quality_notes(result, request) if result.is_rule else ()
    extras = carried_columns(request, result.n_points, is_from_start=result.source == "build")
    notes = (*notes, *quality, *_channel_notes(extras))
    return replace(result, notes=notes, extras=extras, _request=json.dumps(continued))


def carried_columns(request: Request, n_points: int, is_from_start: bool = True) -> Extras:
    """Return the extra columns of the user's kept points or, failing those, of the start."""
    kept, start, rows = request.keep, request.given, np.arange(n_points)
    is_kept = rows < (len(kept) if kept else 0)
    extras = kept.extras.take(np.where(is_kept, rows, -1)) if kept else NO_EXTRAS
    if is_from_start and start and len(start) == n_points and not extras:
        extras = start.extras
    return extras.with_columns(kept=is_kept) if kept else extras


def failure_note(result: Result) -> str:
    """Say what to try after a failed run. Another start helps only if there are enough points."""
    group = group_named(result.symmetry)
    if result.n_points < group.order // (2 if group.mirrors else 1):
        return (
            f"The symmetry {result.symmetry} holds all of these points on its axes, so none can "
            "move. Use another symmetry, or more points."
        )
    if result.with_weights:
        return result.status.explanation.replace("design", "rule")
    if result.status not in (Status.STATIONARY, Status.STALLED):
        return result.status.explanation
    stuck, size = "The method found no way further down.", (result.degree, result.n_points)
    if result.symmetry == "C1" and not result.n_kept and size in stored_sizes():
        return f"{stuck} The catalogue has a design of this size, so try another start or method."
    usual = sizes.efficient_size(result.degree, sizes.chosen_group(None, result.antipodal))
    if usual > result.n_points != sizes.efficient_size(result.degree, sizes.chosen_group("Ci")):
        return (
            f"{stuck} Below {usual:,} points, designs of this degree are known only with a special "
            "symmetry, if at all. Use more points."
        )
    return f"{stuck} Try another start or seed, or more points."


def unevenness_note(mesh_ratio: float, limit: float) -> str:
    return (
        f"These points are not even: their mesh ratio is {mesh_ratio:.4g}, and none were found "
        f"with {limit} or less."
    )


def _channel_notes(extras: Extras) -> Iterator[str]:
    if "channel" in extras and "kept" in extras:
        channels, is_kept = extras["channel"], extras["kept"]
        if gaps := sorted(channels[~is_kept & (channels < channels[is_kept].max(initial=0))]):
            numbers = listed([f"{each:g}" for each in gaps])
            yield (
                f"To stay within {MOST_CHANNELS} channels, added points took unused ones among "
                f"yours: {numbers}. Check that no subwoofer is there."
            )


def _quality_notes(result: Result, request: Request) -> Iterator[str]:
    remedy = Remedy("seed", (str(request.seed + 1),), purpose="For another")
    ratio = getattr(result, "mesh_ratio", None)
    if request.size == "even" and ratio and ratio > (limit := sizes.even_ratio(request.group)):
        yield unevenness_note(ratio, limit)
    if result.least_weight < sizes.LEAST_WEIGHT:
        share = f"{result.least_weight:.2g}"
        yield Note(f"The least weight of this rule is only {share} of the mean.", remedy)
    # Gradient steps keep the spacing of their start, so only Newton's method is checked.
    if result.method == "newton" and result.n_kept < result.n_points <= _MOST_POINTS_TO_PAIR:
        from scipy.spatial import KDTree

        added = result.points[result.n_kept :]
        chord = float(KDTree(result.points).query(added, k=[2])[0].min())
        if chord < _CLOSE_PAIR * spacing(result.n_points):
            apart = f"{math.degrees(chord):.2g} degrees apart"
            yield Note(f"Two points of this set are only {apart}.", remedy)
