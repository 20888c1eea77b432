"""The one policy for restarts: which start comes next, which is best, and when to stop.

`search` runs the starts on workers, and the page runs them one by one to show them. Work is counted
by the estimates in `methods/costs.py`, never by wall time, so the choices are the same on any
machine.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ..run import Run
from ..support.progress import Progress
from .attempts import Attempt, Candidate, concluded, start_seconds
from .goal import Goal

_EVENNESS_WORTH = 0.3
"""The value of finding a more evenly spaced design at the same N, if a smaller N has value 1."""
_EVEN_ENOUGH = 1.8
"""A mesh ratio below this counts as evenly spaced. Womersley's efficient designs are near it."""
_CHEAP_START_POINTS = 1000
"""Up to this N, a search at a single N extends its budget until its design is evenly spaced."""
_MOST_BUDGETS = 3
"""Without a good enough design, a search may use up to this many times the default budget."""
_ENOUGH_STARTS = 150
_ENOUGH_DESIGNS = 20
"""Among several candidates, each is left alone after this many starts, or this many designs."""
_ENOUGH_STARTS_AROUND_KEPT = 20
"""The start limit for each N around the user's kept points. It is low since the next N is near."""


class Allocator:
    """Gives the next start to the candidate with the best chance of improvement per second of work.

    A candidate's estimated chance falls with each failed start, so a hopeless one gets few starts.
    Once a design is accepted, candidates with more points get no further starts.
    """

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.begun: Counter[Candidate] = Counter()
        self.designs: Counter[Candidate] = Counter()
        self.seconds = {each: start_seconds(goal.degree, each.plan) for each in goal.candidates}
        self.best_size = math.inf

    @property
    def work(self) -> float:
        """The estimated seconds of all the starts that were begun."""
        return sum(count * self.seconds[each] for each, count in self.begun.items())

    def begin(self, among: list[Candidate]) -> tuple[Candidate, int] | None:
        """Choose one of these candidates, and return it with the index of its next start."""
        useful = [
            each
            for each in among
            if each.plan.n_points <= self.best_size and self.begun[each] < each.most_starts
        ]
        if not useful:
            return None
        chosen = max(useful, key=self._promise)
        # Clustered kept points can need a far larger N, so every eighth start tries the largest.
        if chosen.plan.kept is not None and self.begun.total() % 8 == 1 and not self.designs:
            chosen = max(useful, key=lambda each: each.plan.n_points)
        self.begun[chosen] += 1
        return chosen, self.begun[chosen] - 1

    def learn(self, attempt: Attempt) -> None:
        """Take a finished attempt into account."""
        if self.goal.accepts(attempt):
            self.designs[attempt.candidate] += 1
            self.best_size = min(self.best_size, attempt.plan.n_points)

    def _promise(self, candidate: Candidate) -> float:
        plan = candidate.plan
        # With unknowns to spare most starts succeed, and with none about three in ten do.
        expected = 0.6 if plan.spare_unknowns(self.goal.degree) > 1 else 0.3
        if candidate.on_lattice:  # So the lattices are tried first, by rising N.
            expected = 1
        chance = (self.designs[candidate] + expected) / (self.begun[candidate] + 1)
        worth = 1.0
        if plan.n_points == self.best_size:
            rivals = sum(
                n for each, n in self.designs.items() if each.plan.n_points == self.best_size
            )
            worth = _EVENNESS_WORTH / (rivals + 1)
        return chance * worth / self.seconds[candidate]


class Restarts:
    """The starts of one search. Ask for `next_attempt`, run it, and `record` what became of it.

    Parameters
    ----------
    goal : Goal
    starts : float, optional
        The most starts to make, which may be infinite. By default the work is limited instead.
    work : float, optional
        The work limit, in estimated seconds on one core. By default it depends on the size.
    """

    def __init__(self, goal: Goal, starts: float | None = None, work: float | None = None) -> None:
        self.goal = goal
        self.best: Attempt | None = None
        self.begun = self.ended = self.designs = 0
        self.mesh_ratios: dict[int, float] = {}
        """The lowest mesh ratio so far for each number of points that has a design."""
        self._starts = starts
        self._allocator = Allocator(goal)
        self._has_one_size = len({each.plan.n_points for each in goal.candidates}) == 1
        self._cheapest = min(self._allocator.seconds.values())
        self._budget = self._first_budget = max(work or self._default_budget(), self._cheapest)
        self._learned = 0
        self._unlearned: dict[int, Attempt] = {}

    @property
    def fraction_done(self) -> float:
        if self._starts is not None:
            return self.ended / self._starts
        return min(1.0, self._allocator.work / self._budget * self.ended / max(1, self.begun))

    def next_attempt(self, is_idle: bool) -> Attempt | None:
        """Return the next start, or None if there is none until a running one has ended.

        If no start is running, `is_idle` is true, and None means that the search is over.
        """
        number = self.begun
        if number == self._starts:
            return None
        if number == 0 and self.goal.given:
            self.begun += 1
            return Attempt(0, Candidate(self.goal.given.plan), self.goal.given)
        # To be reproducible, the choice uses only the first min(number - 3, number // 2) starts,
        # and waits for them to end. With unlimited starts, wall time decides the result anyway.
        if self._starts == math.inf:
            while self._unlearned:
                self._allocator.learn(self._unlearned.popitem()[1])
        elif len(self.goal.candidates) > 1 and not self._learn_up_to(min(number - 3, number // 2)):
            return None
        chosen = self._allocator.begin(self._affordable())
        if chosen is None and is_idle and self._starts is None:
            self._learn_up_to(number)
            self._extend_budget()
            chosen = self._allocator.begin(self._affordable())
        if chosen is None:
            return None
        self.begun += 1
        return self.goal.attempt(number, *chosen)

    def record(self, attempt: Attempt) -> bool:
        """Record an attempt, finished or not. Return whether it is now the best."""
        self.ended += attempt.is_over
        self.designs += attempt.has_converged
        if attempt.has_converged:
            so_far = self.mesh_ratios.get(size := attempt.plan.n_points, math.inf)
            self.mesh_ratios[size] = min(so_far, attempt.mesh_ratio)
        if attempt.is_over:
            self._unlearned[attempt.number] = attempt
        best, rank = self.best, self.goal.rank
        # A later segment of the best start always replaces the earlier, unfinished one.
        if best is None or rank(attempt) <= rank(best) or attempt.number == best.number:
            self.best = attempt
        return self.best is attempt

    def runs(self, progress: Progress, enough_points: float) -> Iterator[Run]:
        """Yield each start as a `Run` to display, until a design has at most `enough_points`.

        Take each run to its end before asking for the next.
        """
        while attempt := self.next_attempt(is_idle=True):
            run = Run(replace(attempt.problem, threads=None), progress)
            yield run
            attempt = concluded(attempt, run.result())
            self.record(attempt)
            if self.goal.accepts(attempt) and attempt.plan.n_points <= enough_points:
                return

    def _default_budget(self) -> float:
        """Return the estimated seconds of work that a search gets on one core."""
        if not self._has_one_size:
            return max(100 * max(1, self.goal.degree / 60) ** 2, 4 * self._cheapest)
        # Small sets get many starts, which take some seconds in all, and large sets get a few.
        asked = self.goal.candidates[0]
        plan = asked.plan
        saving = math.sqrt(2 * plan.group.order) if plan.group.order > 1 else 1
        starts = 2 * max(1, min(int(6000 * saving / plan.n_points), 48))
        return starts * self._allocator.seconds[asked]

    def _affordable(self) -> list[Candidate]:
        allocator, candidates = self._allocator, self.goal.candidates
        if self._starts is not None:
            return candidates
        left = self._budget * (1 + 1e-9) - allocator.work
        enough = _ENOUGH_STARTS if candidates[0].plan.kept is None else _ENOUGH_STARTS_AROUND_KEPT
        most_starts = enough * self._budget / self._first_budget

        def wants_more(each: Candidate) -> bool:
            return allocator.begun[each] < most_starts and allocator.designs[each] < _ENOUGH_DESIGNS

        affordable = [each for each in candidates if allocator.seconds[each] <= left]
        return affordable if len(candidates) == 1 else list(filter(wants_more, affordable))

    def _extend_budget(self) -> None:
        """Raise the budget if there is no acceptable design yet, or if a small design is uneven."""
        is_cheap = (
            self._has_one_size and self.goal.candidates[0].plan.n_points <= _CHEAP_START_POINTS
        )
        best = self.best
        is_enough = best and self.goal.accepts(best)
        if best and is_cheap and math.isinf(self.goal.worst_unevenness):
            is_enough = best.mesh_ratio < _EVEN_ENOUGH
        if not is_enough and self._budget < _MOST_BUDGETS * self._first_budget:
            self._budget += max(2 * self._cheapest, self._first_budget / 4)

    def _learn_up_to(self, number: int) -> bool:
        """Give the allocator the results of starts below `number`. False if one is unfinished."""
        while self._learned < number:
            if self._learned not in self._unlearned:
                return False
            self._allocator.learn(self._unlearned.pop(self._learned))
            self._learned += 1
        return True
