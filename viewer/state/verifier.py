"""Runs the verification, the theorem's check and the proof for the displayed points."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import tdesign
from solver.comparison.measures import Subject, condition_numbers, orders_to_measure, usable_order
from solver.point_set import PointSource, as_point_set
from solver.support.progress import Progress
from solver.verification.theorem import TheoremCheck, check_theorem, theorem_degree
from tdesign import Proof, Verification, prove

from .budget import is_heavy
from .history import Frame
from .tasks import Load, SessionTasks, TaskSlot, TaskState

UNASKED_SPECTRUM_POINTS = 20_000
"""Above this N the singular values can take minutes, so they are computed only on request."""
_INSTANT_POINTS, _INSTANT_DEGREE = 32, 10
_LIGHT_SPECTRUM_POINTS = 700
_LIGHT_PROOF_DEGREE = 15


@dataclass(frozen=True)
class Question:
    """A request to verify whether a set of points is a design."""

    frame: Frame
    degree: int | None
    """The degree to verify, or None to find the highest that the points integrate exactly."""
    tolerance: float | None
    with_weights: bool
    is_outcome: bool
    """True for the user's points or a run's result, and False for an intermediate iterate."""
    subject: PointSource = field(compare=False)
    """The iterate's points with their metadata, such as a file's rounding."""
    expects_spectrum: bool = False
    """Whether to compute singular values at any N, as N was chosen for Xiao and An's theorem."""
    is_opened: bool = False

    @property
    def terms(self) -> object:
        """The settings that the verification depends on, for use as a cache key."""
        return self.degree, self.tolerance, self.with_weights

    @property
    def n_points(self) -> int:
        return len(self.frame.points)


@dataclass(frozen=True)
class Checks:
    """The state of each check of the displayed points. A check that has not begun is None."""

    at_rest: bool = False
    verdict: TaskState[Verification] | None = None
    theorem: TaskState[TheoremCheck] | None = None
    spectrum_is_due: bool = False
    proof: TaskState[Proof] | None = None
    usable_order: int | None = None
    """The highest harmonic order that can be fitted stably. Set for small loaded non-designs."""

    @property
    def verification(self) -> Verification | None:
        return self.verdict.result if self.verdict else None

    @property
    def check(self) -> TheoremCheck | None:
        return self.theorem.result if self.theorem else None


class Verifier:
    """Runs the checks that are cheap or asked for, and drops them when the points change."""

    def __init__(self, workers: SessionTasks) -> None:
        self._question: Question | None = None
        self._verdict = TaskSlot[Verification](workers)
        self._theorem = TaskSlot[TheoremCheck](workers)
        self._proof = TaskSlot[Proof](workers)
        self._order = TaskSlot[int](workers)
        self._verdict_wanted = self._spectrum_wanted = False
        self._earlier: WeakKeyDictionary[Frame, tuple[object, Checks]] = WeakKeyDictionary()
        """Caches the checks of results and loaded points, for use after a step back or Undo."""

    def follow(self, question: Question | None) -> Checks:
        """Cancel the checks of other points, start those due for `question`, and return them."""
        if question != self._question:
            self._question = question
            self._verdict.clear()
            self._theorem.clear()
            self._proof.clear()
            self._order.clear()
            count = question.n_points if question else 0
            outcome = question is not None and question.is_outcome
            self._verdict_wanted = outcome or not is_heavy(count)
            most = UNASKED_SPECTRUM_POINTS if outcome else _LIGHT_SPECTRUM_POINTS
            self._spectrum_wanted = count <= most or bool(
                outcome and question and question.expects_spectrum
            )
            if question:
                self._recall(question)
        if question is None or not self._verdict_wanted:
            return Checks(at_rest=question is not None)
        verdict = self._verify(question)
        theorem = None
        if verdict.result and self._spectrum_wanted and not verdict.result.with_weights:
            theorem = self._check_theorem(question, verdict.result)
        order = self._usable_order(question, verdict.result) if verdict.result else None
        checks = Checks(True, verdict, theorem, self._spectrum_wanted, self._proof.state, order)
        if question.is_outcome:
            self._earlier[question.frame] = question.terms, checks
        return checks

    def adopt(self, question: Question | None, checks: Checks) -> None:
        """Cache `checks` as the answer to `question`, so that `follow` need not compute them."""
        if question:
            self._earlier[question.frame] = question.terms, checks

    def _recall(self, question: Question) -> None:
        terms, checks = self._earlier.get(question.frame, (None, Checks()))
        if terms == question.terms:
            self._verdict.restore(question, checks.verdict)
            self._theorem.restore(question, checks.theorem)
            self._proof.restore(question, checks.proof)
            self._spectrum_wanted |= checks.check is not None

    def want_verdict(self) -> None:
        self._verdict_wanted = True

    def want_spectrum(self, wanted: bool) -> None:
        self._verdict_wanted |= wanted
        self._spectrum_wanted = wanted
        self._theorem.clear()

    def want_proof(self, wanted: bool) -> None:
        """Start proving that an exact design is near the verified points, or cancel the proof."""
        self._proof.clear()
        question, verdict = self._question, self._verdict.state
        if wanted and question and verdict and (found := verdict.result):
            self._proof.request(
                question,
                lambda progress: prove(
                    question.subject,
                    found.degree,
                    progress=progress,
                    with_weights=found.with_weights,
                ),
                "heavy" if found.degree > _LIGHT_PROOF_DEGREE else "light",
            )

    def _verify(self, question: Question) -> TaskState[Verification]:
        def work(progress: Progress) -> Verification:
            return tdesign.verify(
                question.subject,
                question.degree,
                tolerance=question.tolerance,
                progress=progress,
                with_weights=question.with_weights,
            )

        load = _load(question.n_points, question.degree or 0)
        return self._verdict.request(question, work, load)

    def _usable_order(self, question: Question, found: Verification) -> int | None:
        points = question.subject
        if not question.is_opened or found.strength > 1 or is_heavy(question.n_points):
            return None

        def work(progress: Progress) -> int:
            subject = Subject(as_point_set(points), progress)
            return usable_order(condition_numbers(subject, orders_to_measure(question.n_points)))

        return self._order.request(question, work, "light").result

    def _check_theorem(
        self, question: Question, found: Verification
    ) -> TaskState[TheoremCheck] | None:
        points, count = question.frame.points, question.n_points
        degree = theorem_degree(count, found.degree)
        if degree is None:
            return None
        return self._theorem.request(
            question,
            lambda progress: check_theorem(points, degree, found.tolerance, progress),
            "heavy" if count > _LIGHT_SPECTRUM_POINTS else _load(count, degree),
        )


def _load(n_points: int, degree: int) -> Load:
    # Verify tiny sets synchronously, so that the verdict does not flicker during a drag.
    if n_points <= _INSTANT_POINTS and degree <= _INSTANT_DEGREE:
        return "instant"
    return "heavy" if is_heavy(n_points, degree) else "light"
