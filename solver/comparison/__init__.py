"""`compare`: point sets side by side."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from ..formats.reading import read_points
from ..point_set import PointSet, PointSource, as_point_set, joined_with_opposites
from ..results import Result
from ..support.display import a_rule_or_design
from ..support.errors import InputError, Note, Remedy
from ..support.progress import Progress, silent
from .measures import (
    HIGHEST_COMPUTED_ORDER,
    MOST_PAIRED_POINTS,
    RESOLVED_CONDITION,
    SET_MEASURES,
    Subject,
    condition_numbers,
    orders_to_measure,
)
from .rivals import MOST_LEBEDEV_POINTS, RIVALS

Compared = str | os.PathLike[str] | PointSource


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The measures of several point sets. It prints as a table, with the best of each row marked.

    Attributes
    ----------
    sets : tuple of dict
        For each set: its `name`, `with_weights`, `n_points`, `degree`, `mesh_ratio`,
        `worst_case_error` in the Sobolev space H^(3/2), `coulomb_energy`, and `condition_numbers`
        of the harmonic matrix by order. A measure that is undefined or was left out is None.
    notes : tuple of str
        What was estimated or left out, and what makes the comparison unequal.
    """

    sets: tuple[dict[str, Any], ...]
    notes: tuple[str, ...]

    def rows(self) -> Iterator[tuple[str, list[str], list[bool]]]:
        """Yield each row's label, its figures as text, and which of them are the best."""
        yield (
            "Weights",
            ["unequal" if s["with_weights"] else "equal" for s in self.sets],
            [False] * len(self.sets),
        )
        like_first = self.sets[0]["n_points"], False
        are_like = [(each["n_points"], each["with_weights"]) == like_first for each in self.sets]
        for key, measure in SET_MEASURES.items():
            values = [each[key] for each in self.sets]
            are_ranked = [like or not measure.needs_like_sets for like in are_like]
            cells, best = _row(values, measure.format, measure.better, are_ranked)
            sizes = (each["n_points"] for each in self.sets)
            cells = [
                "left out" if measure.is_left_out(n) else cell
                for n, cell in zip(sizes, cells, strict=True)
            ]
            yield measure.label, cells, best
        orders = list(self.sets[0]["condition_numbers"])
        near = (
            {
                min(orders, key=lambda order: abs(order - share * orders[-1]))
                for share in (0.5, 0.7, 0.85, 1)
            }
            if orders
            else ()
        )
        for order in sorted(near):
            mark = " (at least)" if order > HIGHEST_COMPUTED_ORDER else ""
            values = [each["condition_numbers"][order] for each in self.sets]
            yield (
                f"Condition, order {order}{mark}",
                *_row(
                    values,
                    "#.3g",
                    "lower",
                    [not mark or min(values) <= RESOLVED_CONDITION] * len(values),
                ),
            )

    def __repr__(self) -> str:
        table = [["", *(f"{each['name']}  " for each in self.sets)]]
        for label, cells, best in self.rows():
            table.append(
                [label, *(c + (" *" if b else "  ") for c, b in zip(cells, best, strict=True))]
            )
        first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
        lines = [
            (
                label.ljust(first)
                + "".join(c.rjust(w + 1) for c, w in zip(cells, widths, strict=True))
            ).rstrip()
            for label, *cells in table
        ]
        return "\n".join([*lines, "", "* marks the best of a row.", *self.notes])

    def _repr_html_(self) -> str:
        head = "".join(f'<th scope="col">{escape(each["name"])}</th>' for each in self.sets)
        body = "".join(
            f'<tr><th scope="row" style="text-align:left">{escape(label)}</th>'
            + "".join(
                f"<td><b>{c}</b></td>" if b else f"<td>{c}</td>"
                for c, b in zip(cells, best, strict=True)
            )
            + "</tr>"
            for label, cells, best in self.rows()
        )
        notes = escape(" ".join(["The best of each row is bold.", *self.notes]))
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<table><tr><td></td>{head}</tr>{body}</table>"
            f"<p>{notes}</p></div>"
        )


def _row(
    values: list[Any], form: str, better: str | None, are_ranked: list[bool]
) -> tuple[list[str], list[bool]]:
    """Format the values, and mark the best of the ranked ones. Values that print alike tie."""
    cells = [
        "undefined" if v is None else "infinite" if math.isinf(v) else format(v, form).rstrip(".")
        for v in values
    ]
    ranked = [
        (-v if better == "higher" else v, cell)
        for v, cell, is_ranked in zip(values, cells, are_ranked, strict=True)
        if is_ranked and v is not None
    ]
    best = min(ranked)[1] if better and len({cell for _, cell in ranked}) > 1 else None
    return cells, [cell == best for cell in cells]


def compare(
    *sets: Compared | Mapping[str, Compared],
    with_opposites: bool = False,
    progress: Progress | None = silent,
) -> Comparison:
    """Measure point sets side by side. Weights count wherever a set has them.

    Parameters
    ----------
    *sets : array of shape (N, 3), Result, PointSet, path, str or dict
        The sets, or a dict of them by the names to show. The words "fibonacci", "random", "gauss"
        (the product rule) and "lebedev" stand for a set of about the size of the first real one.
        A single set is compared with all four.
    with_opposites : bool
        Take each of the given sets together with its opposites, as for directions up to sign.
    progress : callable, optional
        Called with the stage and the fraction done, if known. Raise from it to stop.

    Returns
    -------
    Comparison
        Print it, or read its `sets`.

    Examples
    --------
    >>> design, lattice = compare(lookup(11), "fibonacci").sets
    >>> design["degree"], lattice["degree"], lattice["n_points"]
    (11, 0, 70)
    """
    progress = progress or silent
    entries = [
        pair
        for each in sets
        for pair in (each.items() if isinstance(each, Mapping) else [(None, each)])
    ]
    real = {
        position: _read(source, progress)
        for position, (_, source) in enumerate(entries)
        if not (isinstance(source, str) and source in RIVALS)
    }
    if not real:
        raise InputError("There is nothing to compare. Give a set of points, which sets the size.")
    notes: list[str] = []
    if with_opposites:
        real = {position: joined_with_opposites(each) for position, each in real.items()}
    size = len(next(iter(real.values())))
    if len(entries) == 1:
        entries += [
            (None, name) for name in RIVALS if name != "lebedev" or size < 1.2 * MOST_LEBEDEV_POINTS
        ]
    orders, measured = orders_to_measure(size), []
    for position, (name, source) in enumerate(entries):
        if position in real:
            given, label = real[position], _label(source, real[position], position)
        else:
            label, make = RIVALS[str(source)]
            given = make(size)
        subject = Subject(given, progress)
        if position in real and len(given) >= 3 and subject.geometry.is_one_sided:
            remedy = Remedy("with_opposites", purpose="If those are directions up to sign")
            notes.append(Note(f"The points of {name or label} lie in one hemisphere.", remedy))
        if subject.shares.min() < 0:
            notes.append(f"{name or label} has negative weights.")
        measured.append(
            {"name": str(name or label), "with_weights": subject.weights is not None}
            | {
                key: None if measure.is_left_out(len(given)) else measure.compute(subject)
                for key, measure in SET_MEASURES.items()
            }
            | {"condition_numbers": condition_numbers(subject, orders)}
        )
    return Comparison(tuple(measured), (*notes, *_notes(measured, orders)))


def _read(source: Compared, progress: Progress) -> PointSet:
    if not isinstance(source, str | os.PathLike):
        return as_point_set(source)
    if not os.path.exists(source):  # noqa: PTH110  Path.exists raises on an overlong name.
        raise InputError(f"{os.fspath(source)!r} is neither a file nor one of {', '.join(RIVALS)}.")
    return read_points(source, progress=progress)


def _label(source: Compared, given: PointSet, position: int) -> str:
    if isinstance(source, Result) and source.is_rule:
        return a_rule_or_design(source.degree, source.with_weights).partition(" ")[2].capitalize()
    return given.name if given.reading else f"Set {position + 1}"


def _notes(measured: list[dict[str, Any]], orders: list[int]) -> Iterator[str]:
    sizes = [each["n_points"] for each in measured]
    if len(set(sizes)) > 1:
        yield "The sizes differ. More points lower the error and raise the Coulomb energy."
    if max(sizes) > MOST_PAIRED_POINTS:
        yield f"Sums over all pairs are left out above {MOST_PAIRED_POINTS:,} points."
    if orders and orders[-1] > HIGHEST_COMPUTED_ORDER:
        yield (
            f"Above order {HIGHEST_COMPUTED_ORDER}, condition numbers are estimates. "
            f"An estimate above {RESOLVED_CONDITION} can be far too low."
        )
    elif math.isqrt(sizes[0]) - 1 > HIGHEST_COMPUTED_ORDER:
        yield f"At this size, condition numbers above order {HIGHEST_COMPUTED_ORDER} are left out."
