import math
import multiprocessing

import numpy as np
import pytest

from solver import Status, search
from solver.multistart.attempts import start_seconds
from solver.multistart.goal import settle_goal
from solver.multistart.policy import Allocator, Restarts
from solver.request import Request
from solver.support.progress import silent
from tests import oracles


def watched(goal, starts=None):
    """The results of the runs that the page would show."""
    return [run.finish() for run in Restarts(goal, starts).runs(silent, enough_points=math.inf)]


@pytest.mark.parametrize("antipodal", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 7, 11, 15, 20])
def test_restarts_reach_a_design_of_womersleys_size(degree, antipodal):
    goal = settle_goal(Request(degree=degree, antipodal=antipodal))
    *failures, design = watched(goal)
    assert not any(each.is_design for each in failures)
    assert design.n_points == goal.candidates[0].plan.n_points
    assert design.antipodal or not antipodal
    assert oracles.residual(design.points, degree) <= design.tolerance


def test_search_makes_the_starts_that_the_page_shows():
    results = watched(settle_goal(Request(degree=11)))
    found = search(11, starts=len(results), jobs=2)
    assert (found.n_points, found.symmetry, found.designs_found) == (72, results[-1].symmetry, 1)
    np.testing.assert_allclose(found.points, results[-1].points, atol=1e-9)


def test_a_named_group_is_the_only_one_used():
    assert [
        each.plan.group.name for each in settle_goal(Request(degree=11, symmetry="C1")).candidates
    ] == ["C1"]
    assert [
        each.plan.group.name for each in settle_goal(Request(degree=11, symmetry="Ci")).candidates
    ] == ["Ci"]
    assert all(
        each.plan.group.has_inversion
        for each in settle_goal(Request(degree=11, antipodal=True)).candidates
    )


def test_a_hopeless_run_gives_up_by_itself():
    results = watched(settle_goal(Request(degree=12, n_points=80)), starts=3)
    assert {each.status for each in results} <= {Status.STALLED, Status.STATIONARY}
    assert max(each.iterations for each in results) < 1000  # Of the 20,000 allowed.


def test_plans_that_fail_alike_get_like_shares_of_the_work():
    goal = settle_goal(Request(degree=35, size="fewest"))
    allocator, rivals = Allocator(goal), [c for c in goal.candidates if c.plan.n_points == 630]
    for _ in range(300):
        allocator.begin(rivals)
    work = [allocator.begun[each] * start_seconds(35, each.plan) for each in rivals]
    assert len(set(allocator.begun.values())) == len(rivals) == 2
    assert max(work) < 1.05 * min(work)


def test_a_worker_of_a_pool_searches_in_its_own_process():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.apply(search, (5, 12), {"starts": 6})
    assert oracles.residual(found.points, 5) <= 1e-12
