"""Rules, kept points, even designs and comparisons, as the page offers them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

import solver
from tests import oracles
from tests.solver.solids import dome, scattered
from tests.viewer.reading import click, labels_of, text_of
from viewer.components import Curves, Spectrum, Verdict
from viewer.components.averages import AveragesCard
from viewer.components.comparison import ComparisonCard
from viewer.state.scenes import scene_of
from viewer.state.settings import Settings


def verdict_of(session):
    verdict = Verdict(session)
    session.verification()
    return verdict


def test_algorithm_1_is_offered_only_for_equal_weights(open_session):
    form = open_session().settings
    assert "algorithm1" in form.param.method.objects
    form.with_weights = True
    assert "algorithm1" not in form.param.method.objects


def test_the_lattice_example_does_what_it_says(open_session):
    session = open_session(example="lattice")
    assert session.finish().iterations <= 10
    spectrum = session.until(lambda: session.snapshot.findings.check).spectrum
    assert spectrum.sigma_max < 1.2 * spectrum.sigma_min
    assert scene_of(session.snapshot).is_filled


def test_the_weights_example_does_what_it_says(open_session):
    session = open_session(example="weights")
    rule = session.finish()
    assert oracles.residual(rule.points, 9, rule.weights) < 1e-11
    assert (rule.n_points, np.count_nonzero(rule.weights < rule.weights.mean())) == (32, 12)
    assert solver.lookup(9).n_points == 48
    assert "A rule of degree 9" in text_of(verdict_of(session))
    card = AveragesCard(session)
    session.teaching = replace(session.teaching, function="degree-t")
    assert card.subject(session.snapshot).on_show[0].error < 1e-11
    session.scrub(5)
    colours = scene_of(session.snapshot).spheres[0][-1].mesh["rgb"]
    assert len(np.unique(colours, axis=0)) > 10


@pytest.mark.parametrize("size", ["auto", "efficient", "fewest"])
@pytest.mark.parametrize("degree", [4, 11])
def test_free_weights_end_in_a_rule_at_every_size(open_session, degree, size):
    session = open_session()
    session.settings.with_weights = True
    session.settings.param.update(t=degree, size=size)
    rule = session.finish()
    assert oracles.residual(rule.points, degree, rule.weights) < 1e-11
    assert (session.verification().is_rule, rule.is_design) == (True, False)


def test_most_even_is_looked_up(open_session):
    session = open_session(Settings(t=50, n=52**2))
    session.settings.size = "even"
    np.testing.assert_array_equal(session.snapshot.result.points, solver.get(50, even=True).points)
    assert session.verification().geometry.mesh_ratio <= 1.55


def test_a_weighted_file_is_judged_and_proved_with_its_weights_on_request(open_session, tmp_path):
    points, weights = lebedev_rule(17)
    np.savetxt(tmp_path / "rule.txt", np.column_stack([points.T, weights]))
    session = open_session(tmp_path / "rule.txt")
    verdict = verdict_of(session)
    assert session.settings.t == 3
    click(verdict, "Judge it with its weights")
    assert (session.verification().is_rule, session.settings.t) == (True, 17)
    click(verdict, "Prove")
    session.until(lambda: "An exact rule of degree 17" in text_of(verdict))


def test_weights_are_fitted_to_opened_points(open_session):
    session = open_session(scattered(100))
    click(verdict_of(session), "Fit weights")
    found = session.verification()
    assert (found.is_rule, found.degree) == (True, solver.fit_weights(scattered(100)).degree)


@pytest.mark.slow
def test_a_dome_is_offered_voronoi_areas_its_opposites_and_more_points(open_session):
    session = open_session(dome())
    verdict = verdict_of(session)
    assert "Add their opposites" in labels_of(verdict)
    click(verdict, "Fit weights")
    session.verification()
    click(verdict, "Use Voronoi areas")
    session.verification()
    assert "Use Voronoi areas" not in labels_of(verdict)
    click(verdict, "Keep these and add more")
    session.settings.t = 4
    design = session.finish()
    np.testing.assert_array_equal(design.points[:25], dome())
    assert oracles.residual(design.points, 4) < 1e-11
    (kept,) = (each for each in scene_of(session.snapshot).spheres[0] if each.name == "kept")
    assert kept.mesh.n_points == 25
    session.move_point(0, [0, 0, -1])
    assert session.snapshot.result is design


def test_the_comparison_is_that_of_the_points_on_show(open_session):
    session = open_session(solver.lookup(19))
    card = ComparisonCard(session)
    found = session.until(lambda: card.subject(session.snapshot))
    session.refresh()
    expected = solver.compare(solver.lookup(19)).sets
    assert [each["worst_case_error"] for each in found.comparison.sets] == [
        e["worst_case_error"] for e in expected
    ]
    assert '<td class="best">23</td>' in text_of(card)  # Lebedev's degree, where the design loses.


@pytest.mark.parametrize(("name", "sigma"), [("l10", "1.3270"), ("l127", "1.9673")])
@pytest.mark.slow
def test_the_papers_examples_have_every_gradient_and_its_singular_value(open_session, name, sigma):
    session = open_session(example=name)
    curves, spectrum = Curves(session), Spectrum(session)
    session.finish()
    session.until(lambda: session.snapshot.findings.check)
    (gradient,) = (each for each in curves.charts[1].series if each.name == "gradient 1")
    assert (gradient.kind, len(gradient.x)) == ("line", session.snapshot.last_index + 1)
    (mark,) = (level for level in spectrum.charts[0].levels if level.label)
    assert (f"{mark.height:.4f}", sigma in mark.label) == (sigma, True)


@pytest.mark.parametrize(("method", "kind"), [("bb", "dots"), ("algorithm1", "line")])
def test_only_a_gradient_that_costs_more_is_thinned_and_that_is_shown(open_session, method, kind):
    session = open_session(Settings(t=41, n=43**2, method=method, max_iterations=30))
    curves = Curves(session)
    session.finish()
    assert [each.kind for each in curves.charts[1].series if each.name == "gradient 1"] == [kind]
    assert ("at the dots" in text_of(curves)) == (kind == "dots")
