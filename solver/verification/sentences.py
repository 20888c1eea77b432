"""The sentences that state a verdict on a file or a run, shared by all front ends."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .. import sizes
from ..results import Result
from ..support.display import a_design, a_rule_or_design
from ..support.errors import Note, Remedy
from ..support.wording import counted
from .findings import Findings
from .judgement import Judgement, Outcome
from .rounding import is_meant_exactly
from .strength import (
    LOOSEST_TOLERANCE,
    USUAL_TOLERANCE,
    Residuals,
    exact_residual,
    residual_from_rounding,
)

Tone = Literal["good", "fair", "bad", "neutral"]


class _Words(NamedTuple):
    """The text templates for one `Outcome`. `_filled` supplies their placeholders."""

    tone: Tone
    heading: str
    sentence: str
    note: str = ""


_UNDECIDED = "Whether {these} a {kind} is undecided: {residual}, {above}, and "
_MORE_DIGITS = (
    "Get the points with more digits, or set a tolerance of your own, or polish them and see how "
    "far they move."
)
_WORDS = {
    Outcome.EXACT: _Words("good", "A {kind}", "{These} a {kind}, exact to rounding ({residual})."),
    Outcome.ROUNDED: _Words(
        "good",
        "A {kind}",
        "{These} a {kind}, exact to rounding at the file's {digits} ({residual}).",
    ),
    Outcome.COARSELY_ROUNDED: _Words(
        "good",
        "A {kind}",
        "{These} an approximate {kind}, as close as the file's {digits} allow ({residual}).",
        "An exact {short_kind} was computed, and every point lies within its rounding to {digits} "
        "of that {noun}. That excuses a residual above the usual tolerance of "
        f"{USUAL_TOLERANCE:.0e}, and would hide a smaller fault.",
    ),
    Outcome.ROUNDED_WITHOUT_JUMP: _Words(
        "fair",
        "Within rounding of {a_short_kind}",
        "{These} within the file's {digits} of a {kind} ({residual}), as a mere lattice may be.",
    ),
    Outcome.APPROXIMATE: _Words(
        "fair", "An approximate {short_kind}", "{These} only an approximate {kind} ({residual})."
    ),
    Outcome.APPROXIMATE_UNCHECKED: _Words(
        "fair",
        "An approximate {short_kind}",
        "{These} an approximate {kind} ({residual}).",
        "Rounding to {digits} may explain the residual, which was too costly to check.",
    ),
    Outcome.APPROXIMATE_WITHOUT_JUMP: _Words(
        "fair",
        "Within tolerance of {a_short_kind}",
        "{These} only an approximate {kind} ({residual}), as a mere lattice may be.",
    ),
    Outcome.TOO_COSTLY: _Words(
        "fair",
        "Undecided",
        _UNDECIDED + "computing a {noun} within the file's {digits} of every point is too costly.",
        _MORE_DIGITS,
    ),
    Outcome.TOO_FEW_DIGITS: _Words(
        "fair",
        "Undecided",
        _UNDECIDED + "the file's {digits} cannot tell a {noun} from other evenly spread points.",
        _MORE_DIGITS,
    ),
    Outcome.FAILED: _Words(
        "bad", "{Not_one}", "{These} {stationary_but}not a {kind}: {residual}, {above}."
    ),
    Outcome.NO_DEGREE: _Words(
        "bad",
        "{Not_one}",
        "{These} not a spherical {noun} of any degree: already at degree 1 the residual is "
        "{first_residual}, {above}.",
    ),
}


@dataclass(frozen=True)
class Wording:
    """A verdict as a front end shows it. All of it is plain text.

    Attributes
    ----------
    heading : str
        A few words, such as "A spherical 5-design".
    tone : {"good", "fair", "bad", "neutral"}
        "fair" is approximate or undecided, and "neutral" is for a run that has not finished.
    sentence : str
        The verdict with its figures.
    notes : tuple of str
        Why a run stopped short and what to try, or what else is known of a file.
    """

    heading: str
    tone: Tone
    sentence: str
    notes: tuple[str, ...] = ()


def word_verdict(
    found: Findings, result: Result | None = None, *, on_the_way: bool = False
) -> Wording:
    """Return the verdict's text for a file, a finished `result`, or a run still `on_the_way`."""
    words, sentence = _WORDS[found.outcome], verdict(found)
    heading = _filled(words.heading, found)
    if result is None and not on_the_way:
        return Wording(heading, words.tone, sentence, all_notes(found))
    if found.accuracy == "approximate":  # The user chose the run's tolerance, so it is "good".
        template = "{These} a {kind} within the tolerance {tolerance} ({residual})."
        return Wording(_filled("A {kind}", found), "good", _filled(template, found))
    if words.tone == "bad" and result is None:
        return Wording(_filled("Not a {noun} yet", found), "neutral", sentence)
    has_notes = result is not None and (result.is_rule or words.tone == "bad")
    return Wording(heading, words.tone, sentence, result.notes if result and has_notes else ())


def result_sentence(result: Result) -> str:
    """Return a one-sentence verdict from the result's own fields, without verifying it again."""
    these = _these(result.n_points, result.with_weights)
    kind = "antipodal" if result.antipodal else "spherical"
    design = a_rule_or_design(result.degree, result.with_weights, kind)
    return f"Converged: {these.lower()} {design}." if result.is_rule else f"{these} not {design}."


def _these(n_points: int, with_weights: bool) -> str:
    noun = "weighted point" if with_weights else "point"
    return f"This {noun} is" if n_points == 1 else f"These {n_points:,} {noun}s are"


def verdict(found: Findings) -> str:
    """Return the verdict as one plain sentence."""
    sentence = _filled(_WORDS[found.outcome].sentence, found)
    return f"{sentence[:-1]}{_failed_hypothesis(found)}."


def _filled(template: str, found: Judgement) -> str:
    degree, these = found.degree, _these(found.n_points, found.with_weights)
    noun, short_kind, a_short_kind = "design", f"{degree}-design", a_design(degree)
    kind = f"spherical {short_kind}"
    if found.with_weights:
        noun, kind = "rule", f"rule of degree {degree}"
        short_kind, a_short_kind = kind, f"a {kind}"
    return template.format(
        These=these,
        these=these.lower(),
        noun=noun,
        kind=kind,
        short_kind=short_kind,
        a_short_kind=a_short_kind,
        Not_one=f"Stationary, but not a {noun}" if found.stationary else f"Not a {noun}",
        stationary_but="stationary but " if found.stationary else "",
        residual=f"residual {found.residual:.1e}",
        first_residual=f"{found.residual_by_degree[0]:.1e}",
        tolerance=f"{found.tolerance:.1e}",
        above=f"above the tolerance {found.tolerance:.1e}",
        digits=found.rounding.description if found.rounding else "",
    )


def all_notes(found: Findings) -> tuple[str, ...]:
    return (
        *found._set_notes,
        *(f"Shell b = {b_value}: {verdict(each)}" for b_value, each in found.shells.items()),
        *_notes(found),
        *_weight_notes(found),
        *_hemisphere_notes(found),
        *_theorem_notes(found),
    )


def _notes(found: Judgement) -> Iterator[str]:
    """Yield further notes on the highest degree that the points pass, and on their rounding."""
    yield from _strength_notes(found)
    if note := _WORDS[found.outcome].note:
        yield _filled(note, found)
    if found.excuse == "absent" and not found.stationary:
        yield _filled(
            "Rounding to {digits} does not explain the residual: no {short_kind} was found that "
            "near to every point.",
            found,
        )
    if found.degree == found.strength and _digits_hide_next_degree(found):
        yield f"The file has too few digits to tell whether the strength is above {found.strength}."
    if found.repairable and found.accuracy is None and found.excuse is None:
        yield _filled("The residual is small, so a {noun} may lie close by.", found)


def _weight_notes(found: Findings) -> Iterator[str]:
    """Yield the verdict on the points with their weights, and a warning if their sum is unusual."""
    if weighted := found._weighted:
        sentence = _filled(_WORDS[weighted.outcome].sentence, weighted)
        remedy = Remedy("with_weights", purpose="For the whole report on that rule")
        yield Note(
            f"The file has unequal weights, which are no part of a design. {sentence}", remedy
        )
    if found.least_weight is not None and found.least_weight < 0:
        yield "Some weights are negative, so the rule magnifies errors in the values it is given."
    if (total := found.weight_sum) is None:
        return
    usual = {"1": 1, "2": 2, "4 pi": 4 * math.pi, "N": found.n_points}
    name = min(usual, key=lambda each: abs(math.log(abs(total) / usual[each])))
    error, rounding = total / usual[name] - 1, found.rounding
    slack = rounding.weight_bounds.sum() if rounding and rounding.weight_bounds is not None else 0
    if abs(error) > max(USUAL_TOLERANCE, slack / usual[name]):
        yield (
            f"The weights sum to {total:.6g}, which is none of the usual 1, 2, 4 pi or N. If "
            f"{name} is meant, constants come out {100 * abs(error):.3g} % "
            f"{'high' if error > 0 else 'low'}. The weights were judged after scaling them to the "
            "right sum."
        )


def _hemisphere_notes(found: Findings) -> Iterator[str]:
    if found.n_points >= 3 and found.geometry.is_one_sided and not found._are_places:
        remedy = Remedy(
            "with_opposites", purpose="If they are directions up to sign, as in diffusion MRI"
        )
        yield Note("The points lie in one hemisphere.", remedy)


def _theorem_notes(found: Findings) -> Iterator[str]:
    if found.theorem:
        yield found.theorem.summary
    elif found.stationary:
        yield "The gradient of A vanishes here, so no descent method leaves this point set."


def _failed_hypothesis(found: Findings) -> str:
    """Return a clause on why Xiao and An's theorem does not apply to these stationary points."""
    if not (found.stationary and found.theorem) or found.degree < 2 or found.undecided:
        return ""
    needed = sizes.theorem_size(found.degree)
    if found.n_points < needed:
        return f"; the theorem does not apply below N = {needed:,}, and the Weyl sums decide"
    if found.theorem.spectrum.rank == "deficient":
        return f"; sigma_min of Y_{found.degree + 1} is zero, so the theorem does not apply"
    return ""


def _strength_notes(found: Judgement) -> Iterator[str]:
    if found.strength != found.degree:
        is_excused = found.residual_at(found.strength) > found.tolerance
        where = "within the file's rounding" if is_excused else "at this tolerance"
        yield f"The strength {where} is {found.strength}."
    fewest = sizes.fewest_points(found.degree)
    if found.degree and found.n_points < fewest:
        yield _filled(f"No {{short_kind}} has fewer than {counted(fewest, 'point')}.", found)
    if found.accuracy == "approximate":
        exact_to = Residuals(found.residual_by_degree).strength(exact_residual(found.degree))
        if exact_to > 1:
            residual = found.residual_at(exact_to)
            yield f"Up to degree {exact_to} the residual is at most {residual:.1e}."
    if found.outcome in (Outcome.ROUNDED_WITHOUT_JUMP, Outcome.APPROXIMATE_WITHOUT_JUMP):
        yield (
            f"The residual does not jump after degree {found.strength}, as a design's usually "
            "does. Lattices and other evenly spread sets pass like this, the more so the more "
            "points they have, without having been made as designs."
        )


def _digits_hide_next_degree(found: Judgement) -> bool:
    """Whether rounding could explain the next degree's residual, but it is too large to accept."""
    if found.has_jump or found.rounding is None or is_meant_exactly(found.rounding):
        return False
    beyond = found.strength + 1
    explained = residual_from_rounding(found.rounding.error, found.n_points, beyond)
    return bool(LOOSEST_TOLERANCE < found.residual_at(beyond) <= explained)
