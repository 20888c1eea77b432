"""Every verdict in words: for the command, the page and the notebook, of files and of runs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from solver import sizes
from solver.catalogue.storage import stored_sizes
from solver.point_set import Rounding
from solver.results import Result
from solver.status import Status
from solver.support.display import a_design
from solver.support.wording import counted
from solver.verification.findings import Findings
from solver.verification.rounding import is_meant_exactly
from solver.verification.strength import (
    LOOSEST_TOLERANCE,
    USUAL_TOLERANCE,
    Residuals,
    exact_residual,
    residual_from_rounding,
)

Tone = Literal["good", "fair", "bad", "neutral"]


@dataclass(frozen=True)
class Wording:
    """A verdict as a front end shows it. All of it is plain text.

    Attributes
    ----------
    heading : str
        A few words, such as "A spherical 5-design".
    tone : {"good", "fair", "bad", "neutral"}
        "fair" is approximate or undecided, and "neutral" is for points still on their way.
    sentence : str
        The verdict with its figures.
    advice : str
        Why a run stopped short and what to try, or what else is known of a file. May be empty.
    """

    heading: str
    tone: Tone
    sentence: str
    advice: str = ""


def word_verdict(
    found: Findings, result: Result | None = None, *, on_the_way: bool = False
) -> Wording:
    """The words for a verification: of a file, of a run's `result`, or of points `on_the_way`."""
    from_solver = on_the_way or result is not None
    sentence, advice = verdict(found), "" if from_solver else " ".join(notes(found))
    if found.is_design:
        if found.accuracy == "approximate" and from_solver:  # The user chose this tolerance.
            sentence = (
                f"{_these(found.n_points)} {a_design(found.degree, 'spherical')} within the "
                f"tolerance {found.tolerance:.1e} (residual {found.residual:.1e})."
            )
        elif _may_be_a_lattice(found):
            margin = "rounding" if found.accuracy == "rounded" else "tolerance"
            return Wording(f"Within {margin} of {a_design(found.degree)}", "fair", sentence, advice)
        elif found.accuracy == "approximate":
            return Wording(f"An approximate {found.degree}-design", "fair", sentence, advice)
        return Wording(f"A spherical {found.degree}-design", "good", sentence, advice)
    if found.undecided:
        return Wording("Undecided", "fair", sentence, advice)
    if on_the_way and result is None:
        return Wording("Not a design yet", "neutral", sentence)
    if result is not None and not result.is_design:
        advice = _advice(result)
    return Wording(_not_a_design(found.stationary), "bad", sentence, advice)


def word_result(result: Result, why_not: str | None = None) -> Wording:
    """The words for a result by its own figures. `why_not` replaces its status's explanation."""
    these = _these(result.n_points)
    design = a_design(result.degree, "antipodal" if result.antipodal else "spherical")
    if result.is_design:
        return Wording(design.capitalize(), "good", f"Converged: {these.lower()} {design}.")
    heading = _not_a_design(result.status is Status.STATIONARY)
    return Wording(heading, "bad", f"{these} not {design}.", why_not or _advice(result))


def _not_a_design(stationary: bool) -> str:
    return "Stationary, but not a design" if stationary else "Not a design"


def _these(n_points: int) -> str:
    return "This point is" if n_points == 1 else f"These {n_points:,} points are"


def _advice(result: Result) -> str:
    """Another start helps only where there are points enough for a design."""
    size = sizes.antipodal_size if result.antipodal else sizes.efficient_size
    usual = size(result.degree)
    is_scarce = result.n_points < usual and result.n_points != sizes.antipodal_size(result.degree)
    is_stuck = result.status in (Status.STATIONARY, Status.STALLED)
    if is_stuck and result.symmetry == "C1" and (result.degree, result.n_points) in stored_sizes():
        return (
            "The method found no way further down. The catalogue has a design of this size, so "
            "try another start or method."
        )
    if is_stuck and is_scarce:
        return (
            f"The method found no way further down. Below {usual:,} points, designs of this "
            "degree are known only with a special symmetry, if at all. Use more points."
        )
    if result.status is Status.STATIONARY:  # Its own explanation would repeat the verdict.
        return "The method found no way further down. Try another start or seed, or more points."
    return result.status.explanation


def verdict(found: Findings) -> str:
    """One plain sentence."""
    these, design = _these(found.n_points), f"spherical {found.degree}-design"
    residual, above = f"residual {found.residual:.1e}", f"above the tolerance {found.tolerance:.1e}"
    digits = f"the file's {found.rounding.description}" if found.rounding else ""
    if found.degree == 0:
        return (
            f"{these} not a spherical design of any degree: already at degree 1 the residual is "
            f"{found.residual_by_degree[0]:.1e}, {above}."
        )
    if found.undecided:
        why = f"computing a design within {digits} of every point is too costly"
        if found.excuse == "too few digits":
            why = f"{digits} cannot tell a design from other evenly spread points"
        return f"Whether {these.lower()} a {design} is undecided: {residual}, {above}, and {why}."
    if not found.is_design:
        stationary = "stationary but " * found.stationary
        return (
            f"{these} {stationary}not a {design}: {residual}, {above}{_failed_hypothesis(found)}."
        )
    if found.accuracy == "exact":
        return f"{these} a {design}, exact to rounding ({residual})."
    as_a_lattice = "" if found.has_jump else ", as a mere lattice may be"
    if found.accuracy == "approximate":
        only = "only " * (found.excuse != "too costly" or not found.has_jump)
        return f"{these} {only}an approximate {design} ({residual}){as_a_lattice}."
    if not found.has_jump:
        return f"{these} within {digits} of a {design} ({residual}){as_a_lattice}."
    if found.residual <= USUAL_TOLERANCE:
        return f"{these} a {design}, exact to rounding at {digits} ({residual})."
    return f"{these} an approximate {design}, as close as {digits} allow ({residual})."


def notes(found: Findings) -> Iterator[str]:
    """What else is worth knowing, a sentence or two each."""
    yield from _strength_notes(found)
    yield from _rounding_notes(found)
    if found.repairable and not found.is_design and found.excuse is None:
        yield "The residual is small, so a design may lie close by."
    if found.weighted_degree is not None:
        yield (
            "The file has unequal weights, which are no part of a design. With them the rule is "
            f"exact to degree {found.weighted_degree}, by the same test."
        )
    if found.weighted_undecided_degree:
        yield (
            f"Whether it is so to degree {found.weighted_undecided_degree}, within the file's "
            "rounding, is undecided: computing such a rule is too costly."
        )
    if found.theorem:
        yield found.theorem.summary
    elif found.stationary:
        yield "The gradient of A vanishes here, so no descent method leaves this point set."


def _failed_hypothesis(found: Findings) -> str:
    """Why the theorem does not make a design of these stationary points."""
    if not (found.stationary and found.theorem) or found.degree < 2:
        return ""
    needed = sizes.theorem_size(found.degree)
    if found.n_points < needed:
        return f"; the theorem does not apply below N = {needed:,}, and the Weyl sums decide"
    if found.theorem.spectrum.rank == "deficient":
        return f"; sigma_min of Y_{found.degree + 1} is zero, so the theorem does not apply"
    return ""


def _strength_notes(found: Findings) -> Iterator[str]:
    residuals = Residuals(found.residual_by_degree)
    if found.strength != found.degree:
        is_excused = residuals.at(found.strength) > found.tolerance
        where = "within the file's rounding" if is_excused else "at this tolerance"
        yield f"The strength {where} is {found.strength}."
    fewest = sizes.fewest_points(found.degree)
    if found.degree and found.n_points < fewest:
        yield f"No {found.degree}-design has fewer than {counted(fewest, 'point')}."
    if found.accuracy == "approximate":
        exact_to = residuals.strength(exact_residual(found.degree))
        if exact_to > 1:
            yield f"Up to degree {exact_to} the residual is at most {residuals.at(exact_to):.1e}."
    if _may_be_a_lattice(found):
        yield (
            f"The residual does not jump after degree {found.strength}, as a design's usually "
            "does. Lattices and other evenly spread sets pass like this, the more so the more "
            "points they have, without having been made as designs."
        )


def _may_be_a_lattice(found: Findings) -> bool:
    return found.accuracy in ("rounded", "approximate") and not found.has_jump


def _rounding_notes(found: Findings) -> Iterator[str]:
    if found.rounding is None:
        return
    digits, design = found.rounding.description, a_design(found.degree, "exact")
    if found.accuracy == "rounded" and found.residual > USUAL_TOLERANCE:
        yield (
            f"{design.capitalize()} was computed, and every point lies within its rounding to "
            f"{digits} of that design. That excuses a residual above the usual tolerance of "
            f"{USUAL_TOLERANCE:.0e}, and would hide a smaller fault."
        )
    elif found.excuse == "absent" and not found.stationary:
        yield (
            f"Rounding to {digits} does not explain the residual: no {found.degree}-design was "
            "found that near to every point."
        )
    elif found.excuse == "too costly" and found.is_design and found.has_jump:
        yield f"Rounding to {digits} may explain the residual, which was too costly to check."
    elif found.undecided:
        yield (
            "Get the points with more digits, or set a tolerance of your own, or polish them and "
            "see how far they move."
        )
    if found.degree == found.strength and _digits_hide_next_degree(found, found.rounding):
        yield f"The file has too few digits to tell whether the strength is above {found.strength}."


def _digits_hide_next_degree(found: Findings, rounding: Rounding) -> bool:
    """Whether the limit on what digits excuse, and no jump, is what ends the strength."""
    if found.has_jump or is_meant_exactly(rounding):
        return False
    beyond = found.strength + 1
    explained = residual_from_rounding(rounding.error, found.n_points, beyond)
    return bool(LOOSEST_TOLERANCE < Residuals(found.residual_by_degree).at(beyond) <= explained)
