"""Each step is run as the page runs it, and its words are held to figures computed by SciPy."""

from itertools import pairwise
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

import solver
from solver.starts.lattices import fibonacci, uniform
from tests import oracles
from viewer.state.examples import example_of
from viewer.state.integrands import integrand_named
from viewer.state.lesson import STEPS
from viewer.state.link import read_link, with_teaching, write_link

ROUTE = [(name, case) for name, step in STEPS.items() for case in range(len(step.cases))]


@pytest.fixture
def given(open_session):
    """Plays a case to its end: its words, its frames, and the session."""

    def give(name, case=0):
        session = open_session()
        session.show_lesson(name, case)
        session.speed = "full"
        session.finish()
        words = f"{STEPS[name].idea} {STEPS[name].cases[case].watch}"
        return words, session.snapshot.tracks[0].history.frames, session

    return give


def objective_and_slope(points, degree):
    value, gradient = oracles.legendre_objective(points, degree)
    return value, np.linalg.norm(gradient)


def test_the_steps_keep_their_names():
    names = "tetrahedron averages objective barzilai-borwein trap singular-values too-few t127"
    assert list(STEPS) == names.split()


@pytest.mark.parametrize(("name", "case"), ROUTE)
def test_each_case_has_a_link_that_sets_it_up(open_session, name, case):
    session = open_session()
    session.show_lesson(name, case)
    query = with_teaching(write_link(session.snapshot.settings), session.teaching)
    example = STEPS[name].cases[case].example
    assert query == {"lesson": name} | ({"example": example} if case else {})
    link = read_link(query)
    assert (example_of(link.settings), link.teaching) == (example, session.teaching)


def test_a_link_to_no_such_step_says_which_there_are():
    link = read_link(dict(parse_qsl("lesson=9&function=bump&projector=true")))
    assert (link.teaching.lesson, link.teaching.function) == (None, "bump")
    assert link.teaching.projector
    assert "singular-values" in link.complaints[0]


def test_four_points_leave_the_crowd_and_become_a_tetrahedron(given):
    _, frames, _ = given("tetrahedron")
    start = frames[0].points

    def error_field(places):
        return (np.polynomial.Legendre([0, 3, 5])(places @ start.T)).mean(axis=1)

    assert oracles.residual(start, 2) > 0.1
    assert error_field(frames[1].points).sum() < error_field(start).sum()
    np.testing.assert_allclose(pdist(frames[-1].points), np.sqrt(8 / 3), atol=1e-7)


def test_a_design_meets_its_degree_misses_the_next_and_is_closest_on_the_bump(given):
    words, frames, _ = given("averages")
    points = frames[-1].points
    assert f"only {len(points)} points" in words
    sets = points, fibonacci(64), uniform(64, np.random.default_rng(1))

    def errors(name):
        function = integrand_named(name, 6)
        return [abs(function.average(each) - function.true_average) for each in sets]

    design, lattice, _ = errors("degree-t")
    assert design < 1e-12
    assert 1e-3 < lattice < 1e-2
    assert errors("next-degree")[0] > 1e-3
    design, *others = errors("bump")
    assert 0 < design < min(others)


def test_a_is_the_squared_error_of_the_worst_polynomial_and_falls_to_an_icosahedron(given):
    words, frames, _ = given("objective")
    start = frames[0].points
    means = oracles.basis_matrix(start, 5)[1:].mean(axis=1)
    worst = np.sqrt(4 * np.pi) * means / np.linalg.norm(means)  # Its mean square is 1.
    assert (worst @ means) ** 2 == pytest.approx(frames[0].objective)
    assert f"A falls from {frames[0].objective:.1f} " in words
    cosines = np.sort(np.abs(frames[-1].points @ frames[-1].points.T))
    np.testing.assert_allclose(cosines, [[5**-0.5] * 10 + [1, 1]] * 12, atol=1e-9)


def test_the_first_step_is_halved_the_second_kept_and_a_rises_later(given):
    words, frames, _ = given("barzilai-borwein")
    first, second = frames[1].step, frames[2].step
    assert (first.proposed_length, first.length, first.outcome) == (1, 0.5, "replaced")
    assert first.trial_value > first.window[1]
    assert second.outcome == "kept"
    assert f"proposes {second.proposed_length:.3f}," in words
    values = [oracles.residual(frame.points, 2) for frame in frames]
    rise = next(k for k, (before, after) in enumerate(pairwise(values), 1) if after > before)
    assert f"At step {rise}, A even rises" in words


def test_one_start_ends_in_a_trap_or_a_design(given):
    words, trapped, session = given("trap")
    value, slope = objective_and_slope(trapped[-1].points, 5)
    assert f"A stays at {value:.2f} " in words
    assert slope < 1e-6
    assert session.verification().stationary
    _, freed, _ = given("trap", 1)
    np.testing.assert_array_equal(freed[0].points, trapped[0].points)
    assert oracles.residual(freed[-1].points, 5) < 1e-11


def test_singular_values_tell_the_equator_from_a_design(given):
    words, frames, session = given("singular-values")
    points = frames[-1].points
    value, slope = objective_and_slope(points, 2)
    zeros = (oracles.singular_values(points, 3) < 1e-12).sum()
    assert f"A is {value:.2f}." in words
    assert f"{zeros} of the {len(points)} singular values are zero" in words
    assert max(slope, np.abs(points[:, 2]).max(), np.abs(points - frames[0].points).max()) < 1e-14
    assert session.until(lambda: session.snapshot.findings.check).spectrum.rank == "deficient"

    _, frames, session = given("singular-values", 1)
    assert oracles.singular_values(frames[-1].points, 3).min() > 0.01
    assert oracles.residual(frames[-1].points, 2) < 1e-11
    check = session.until(lambda: session.snapshot.findings.check)
    assert (check.degree, check.applies, check.stationary) == (2, True, True)


def test_nine_points_fail_and_twelve_succeed(given):
    words, frames, _ = given("too-few")
    points = frames[-1].points
    assert f"A levels off at {oracles.residual(points, 4) ** 2:.2f}." in words
    assert f"sets {len(oracles.basis_matrix(points, 4)) - 1} conditions" in words
    words, frames, _ = given("too-few", 1)
    assert f"only {2 * len(frames[-1].points) - 3} unknowns" in words
    assert oracles.residual(frames[-1].points, 4) < 1e-11


def test_the_papers_largest_design_lies_close_to_its_start(given):
    words, frames, session = given("t127")
    start, end = frames[0].points, frames[-1].points
    session.close()  # Or it would go on to the spectrum.
    assert f"{len(end):,} points and {128**2 - 1:,} conditions" in words
    assert solver.verify(end, 127, tolerance=2e-11).is_design
    to_neighbour = KDTree(start).query(start, 2)[0][:, 1]
    assert (np.linalg.norm(end - start, axis=1) < to_neighbour).all()
