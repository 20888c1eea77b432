"""What Play runs: one run or, with few points and automatic settings, the starts of `search`."""

import math

from tdesign.frontend import Goal, Restarts, evaluation_seconds, settle_goal, start_seconds

from .settings import Settings

_EVALUATIONS_PER_ROOMY_RUN = 100


class Attempts:
    """Which runs the settings call for. Making one checks them, and raises the solver's refusal.

    Given points are checked only when they are run, since a file may be one that no run accepts.
    """

    def __init__(self, settings: Settings) -> None:
        settings.check_limits()
        self.goal: Goal | None = None
        self.estimated_seconds = 0.0
        self.enough_points = math.inf
        is_automatic = not set(settings.chosen_means) - {"tol"}
        if settings.has_given_start:
            return
        if not (is_automatic and settings.size == "fewest"):
            plans = [settings.problem(method).orbits.plan for method in settings.methods]
            if plans[0].is_roomy(settings.t):
                each = _EVALUATIONS_PER_ROOMY_RUN * evaluation_seconds(settings.t, plans[0])
                self.estimated_seconds = len(plans) * each
                return
            self.estimated_seconds = 4 * start_seconds(settings.t, plans[0])
        if is_automatic:
            self.goal = settle_goal(
                settings.t,
                None if settings.size in ("efficient", "antipodal", "fewest") else settings.n,
                symmetry=settings.chosen_symmetry,
                antipodal=settings.size == "antipodal",
                fewest=settings.size == "fewest",
                seed=settings.seed,
                tolerance=settings.tol,
            )
            self.estimated_seconds = Restarts(self.goal).seconds_to_a_design
        if settings.size == "fewest":
            entry = settings.looked_up()
            self.enough_points = entry.n_points if entry else 0
