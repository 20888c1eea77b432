"""`compare`: point sets side by side."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from ..formats.reading import read_points
from ..point_set import PointSet, PointSource, as_point_set, joined_with_opposites, shells_to_judge
from ..results import Result
from ..support.display import a_rule_or_design
from ..support.errors import InputError, Note, Remedy
from ..support.progress import Progress, silent
from .measures import (
    HIGHEST_COMPUTED_ORDER,
    MOST_PAIRED_POINTS,
    RESOLVED_CONDITION,
    SET_MEASURES,
    USABLE_CONDITION,
    Subject,
    accuracy,
    condition_numbers,
    orders_to_measure,
    usable_order,
)
from .rivals import MOST_LEBEDEV_POINTS, RIVALS

Compared = str | os.PathLike[str] | PointSource
_GAP = 4.5


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The measures of several point sets. It prints as a table, with the best of each row marked.

    Attributes
    ----------
    sets : tuple of dict
        For each set: its `name`, `with_weights`, `n_points`, `degree`, `mesh_ratio`,
        `worst_case_error` in the Sobolev space H^(3/2), `coulomb_energy`, and `condition_numbers`
        of the harmonic matrix by order. `accuracy` is the grade that `verify` gives at that degree,
        and `usable_order` the highest measured order with a condition number of at most 10. A
        measure that is undefined or was left out is None.
    notes : tuple of str
        What was estimated or left out, and what makes the comparison unequal.
    """

    sets: tuple[dict[str, Any], ...]
    notes: tuple[str, ...]

    def rows(self) -> Iterator[tuple[str, list[str], list[bool]]]:
        """Yield each row's label, its cells as text, and flags that mark its best cells."""
        kinds = ["unequal" if each["with_weights"] else "equal" for each in self.sets]
        unranked = [False] * len(self.sets)
        yield "Weights", kinds, unranked
        grades = [each.get("accuracy") or "none" for each in self.sets]
        like_first = self.sets[0]["n_points"], False
        are_like = [(each["n_points"], each["with_weights"]) == like_first for each in self.sets]
        for key, measure in SET_MEASURES.items():
            values = [each[key] for each in self.sets]
            are_ranked = [like or not measure.needs_like_sets for like in are_like]
            if key == "degree":  # An approximate degree does not beat an exact one.
                are_ranked = [grade != "approximate" for grade in grades]
            cells, best = _row(values, measure.format, measure.better, are_ranked)
            sizes = (each["n_points"] for each in self.sets)
            cells = [
                "left out" if measure.is_left_out(n) else cell
                for n, cell in zip(sizes, cells, strict=True)
            ]
            yield measure.label, cells, best
            if key == "degree":
                yield "Accuracy", grades, unranked
        orders = list(self.sets[0]["condition_numbers"])
        usable = [usable_order(each["condition_numbers"]) for each in self.sets]
        yield "Usable to order", *_row(usable, "", "higher", [True] * len(usable))
        # Show orders only to just past the first set's usable one. Higher orders all look alike.
        top = min(orders[-1], usable[0] + max(2, usable[0] // 4)) if orders else 0
        shares = (0.5, 0.7, 0.85, 1) if orders else ()
        near = {min(orders, key=lambda order: abs(order - share * top)) for share in shares}
        for order in sorted(near):
            mark = " (at least)" if order > HIGHEST_COMPUTED_ORDER else ""
            values = [each["condition_numbers"][order] for each in self.sets]
            are_ranked = [not mark or min(values) <= RESOLVED_CONDITION] * len(values)
            yield f"Condition, order {order}{mark}", *_row(values, "#.3g", "lower", are_ranked)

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
    """Format the values, and flag the best where `are_ranked`. Values that print the same tie."""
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
    return cells, [c == best and is_ranked for c, is_ranked in zip(cells, are_ranked, strict=True)]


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
    entries: list[tuple[str | None, Compared]] = [
        pair
        for each in sets
        for pair in (each.items() if isinstance(each, Mapping) else [(None, each)])
    ]
    named = [_named(*entry, position, progress) for position, entry in enumerate(entries, 1)]
    real = [(name, given) for name, given in named if isinstance(given, PointSet)]
    if not real:
        raise InputError("There is nothing to compare. Give a set of points, which sets the size.")
    size = len(real[0][1]) * (2 if with_opposites else 1)
    if len(named) == 1:
        has_lebedev = size < 1.2 * MOST_LEBEDEV_POINTS
        named += [rival for word, rival in RIVALS.items() if word != "lebedev" or has_lebedev]
    for name, whole in real:
        named += [(f"{name}, b = {b}", shell) for b, shell in shells_to_judge(whole).items()]
    orders, measured = orders_to_measure(size), []
    notes: list[str] = []
    for name, given in named:
        if isinstance(given, PointSet) and with_opposites:
            given = joined_with_opposites(given)
        subject = Subject(given if isinstance(given, PointSet) else given(size), progress)
        measured.append(_measured(name, subject, orders))
        if isinstance(given, PointSet):
            notes += _gap_notes(given, subject, measured[-1])
        if subject.shares.min() < 0:
            notes.append(f"{name} has negative weights.")
    return Comparison(tuple(measured), (*notes, *_notes(measured, orders)))


def _measured(name: str, subject: Subject, orders: list[int]) -> dict[str, Any]:
    measures = {
        key: None if measure.is_left_out(len(subject.points)) else measure.compute(subject)
        for key, measure in SET_MEASURES.items()
    }
    conditions = condition_numbers(subject, orders)
    return {
        "name": name,
        "with_weights": subject.weights is not None,
        **measures,
        "accuracy": accuracy(subject),
        "condition_numbers": conditions,
        "usable_order": usable_order(conditions),
    }


def _gap_notes(given: PointSet, subject: Subject, measured: dict[str, Any]) -> Iterator[str]:
    name, gap = measured["name"], subject.geometry.mesh_norm
    if len(given) >= 3 and subject.geometry.is_one_sided and not given.extras.are_places:
        remedy = Remedy("with_opposites", purpose="If those are directions up to sign")
        yield Note(f"The points of {name} lie in one hemisphere.", remedy)
    # Among N evenly spread points, the largest empty cap has a radius of only about 2.7 / sqrt(N).
    if gap * math.sqrt(len(given)) > _GAP and measured["condition_numbers"]:
        yield (
            f"The points of {name} leave a gap with a radius of {math.degrees(gap):.3g} degrees. "
            f"They are usable to order {measured['usable_order']}, where a fit magnifies errors at "
            f"most {USABLE_CONDITION} times. A higher order needs the smoothing of tdesign.analyse."
        )


def _named(
    name: str | None, source: Compared, position: int, progress: Progress
) -> tuple[str, PointSet | Callable[[int], PointSet]]:
    """Return the name to show, with the set or, for a rival, the function that builds it."""
    if isinstance(source, str) and source in RIVALS:
        label, make = RIVALS[source]
        return str(name or label), make
    given = _read(source, progress)
    return str(name or _label(source, given, position)), given


def _read(source: Compared, progress: Progress) -> PointSet:
    if not isinstance(source, str | os.PathLike):
        return as_point_set(source)
    if not os.path.exists(source):  # noqa: PTH110  Path.exists raises on an overlong name.
        raise InputError(f"{os.fspath(source)!r} is neither a file nor one of {', '.join(RIVALS)}.")
    return as_point_set(read_points(source, progress=progress))


def _label(source: Compared, given: PointSet, position: int) -> str:
    if isinstance(source, Result) and source.is_rule:
        return a_rule_or_design(source.degree, source.with_weights).partition(" ")[2].capitalize()
    return given.name if given.reading else f"Set {position}"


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
