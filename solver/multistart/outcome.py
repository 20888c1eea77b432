"""The result of a search, with notes on what it missed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

from .. import sizes
from ..advice import annotated
from ..results import Result
from ..run import Run
from ..support.errors import Note, Remedy
from ..support.status import Status
from ..support.wording import counted
from .policy import Restarts


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SearchResult(Result):
    """The design with the least N, then the best spacing or, if none, the least-residual points.

    It has the fields of `Result`. `iterations` and `evaluations` are those of the winning start,
    and `seconds` is the whole search.

    Attributes
    ----------
    mesh_ratio : float or None
        Twice the radius of the largest hole over the least distance. None unless converged.
    starts_tried : int
        The number of starts that ran to their end.
    designs_found : int
        How many starts became a design or, with weights, a rule, with any number of points.
    passed_over : tuple of (int, float)
        With `keep`, the size and the best mesh ratio of each smaller design that was found
        but was too uneven. Ask for that size to get one.
    """

    mesh_ratio: float | None
    starts_tried: int
    designs_found: int
    passed_over: tuple[tuple[int, float], ...] = ()
    source: ClassVar[str] = "search"

    def _work_rows(self) -> list[tuple[str, str]]:
        ratio = [("Mesh ratio", f"{self.mesh_ratio:.4f}")] if self.mesh_ratio else []
        return [*ratio, ("Work", self.work)]

    @property
    def work(self) -> str:
        """The starts, successes and seconds in words."""
        found = counted(self.designs_found, "rule" if self.with_weights else "design")
        return f"{counted(self.starts_tried, 'start')}, {found}, {self.seconds:.1f} s"


def search_result(
    restarts: Restarts, seconds: float, cut_short_by: Status | None = None
) -> SearchResult:
    """Return the best of the starts so far."""
    goal, attempt = restarts.goal, restarts.best
    if attempt and attempt.result:
        best = attempt.result
    else:  # The search was stopped within its first segment.
        first = goal.given or goal.attempt(0, goal.candidates[0], 0).problem
        best = Run(replace(first, max_iterations=0)).finish()
    if cut_short_by and not best.is_rule:
        best = replace(best, status=cut_short_by)
    smaller = (each for each in restarts.mesh_ratios.items() if each[0] < best.n_points)
    result = SearchResult(
        **vars(replace(best, seconds=seconds)),
        mesh_ratio=attempt.mesh_ratio if attempt and best.is_rule else None,
        starts_tried=restarts.ended,
        designs_found=restarts.designs,
        passed_over=tuple(sorted(smaller)) if best.n_kept and not best.with_weights else (),
    )
    notes = _success_notes if result.is_rule else _failure_notes
    return annotated(result, goal.request, *notes(result, restarts))


def _success_notes(result: SearchResult, restarts: Restarts) -> Iterator[str]:
    if result.n_kept == result.n_points:
        yield f"The kept points have degree {result.degree} already, so none were added."
    elif result.n_kept and not result.with_weights:
        if result.mesh_ratio and result.mesh_ratio > restarts.goal.worst_unevenness:
            remedy = Remedy("seconds", purpose="To search for longer")
            yield Note(
                f"The points are uneven, at a mesh ratio of {result.mesh_ratio:.3g}.", remedy
            )
        if result.passed_over:
            found = ", ".join(
                f"{n:,} points at {ratio:.3g}" for n, ratio in result.passed_over[-4:]
            )
            remedy = Remedy("n_points", purpose="To choose a size")
            yield Note(f"Smaller designs were found, with higher mesh ratios: {found}.", remedy)


def _failure_notes(result: SearchResult, restarts: Restarts) -> Iterator[str]:
    """Say why the search failed. Suggest more points only if some starts finished and failed."""
    request, noun = restarts.goal.request, "rule" if result.with_weights else "design"
    if result.status is Status.CANCELLED:
        return
    if not result.starts_tried:
        remedy = Remedy("seconds", purpose="To allow more")
        yield Note("The time ran out before any start had finished.", remedy)
        return
    if result.status is Status.PRECISION_EXHAUSTED:
        remedy = Remedy("tolerance", purpose="For a looser one")
        yield Note("Precision ran out above the tolerance.", remedy)
        return
    if result.status is Status.OUT_OF_TIME:
        cause = f"The time ran out after {counted(result.starts_tried, 'start')} and no {noun}."
        yield Note(cause, Remedy("seconds", purpose="To allow more"))
    else:
        cause = f"No start became a {noun}, and these points are the nearest that any came."
        yield Note(cause, Remedy("starts", purpose="To try more"))
    if request.keep is not None and request.n_points:
        yield Note("", Remedy("n_points", omit=True, purpose="To find how many points are needed"))
    else:
        tried = max(each.plan.n_points for each in restarts.goal.candidates)
        larger = sizes.larger_size(result.degree, request.group, tried)
        yield Note("", Remedy("n_points", (str(larger),), purpose="To try more points"))
