"""Every obvious choice ends in a design."""

from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.symmetry.groups import GROUP_LABELS, group_named
from tests import oracles
from tests.viewer.reading import click, text_of, widget
from viewer.components import Transport, Verdict
from viewer.components.evidence import Evidence
from viewer.components.settings import Controls
from viewer.state import verifier
from viewer.state.editing import edited
from viewer.state.settings import SIZE_LABELS, Settings


def has_symmetry(points, name):
    images = points @ group_named(name).matrices.transpose(0, 2, 1)
    return ((images @ points.T).max(axis=2) > 1 - 1e-12).all()


@pytest.mark.parametrize("size", [name for name in SIZE_LABELS if name != "auto"])
@pytest.mark.parametrize("degree", [1, 4, 7, 11, 15])
def test_every_size_ends_in_a_design_with_play_alone(open_session, degree, size):
    session = open_session()
    session.settings.t = degree
    session.settings.size = size
    promised = session.settings.n
    points = session.finish().points
    assert oracles.residual(points, degree) < 1e-11
    assert len(points) == session.settings.n == promised
    assert session.verification().is_design
    assert size != "antipodal" or has_symmetry(points, "Ci")


@pytest.mark.slow
def test_a_hopeless_size_counts_its_attempts_and_ends_with_the_best(open_session):
    session = open_session(edited(Settings(t=4), "n", 9))
    verdict, transport = Verdict(session), Transport(session)
    session.speed = "0.5"
    session.reach("Ready")
    while session.snapshot.tracks[0].attempt == 1:
        session.step_forward()
        session.until(lambda: not session.snapshot.run.stepping)
    assert "Attempt 2, step 0" in text_of(transport)
    session.play()
    assert "1 start ended without success" in text_of(verdict)
    session.speed = "full"
    session.reach("Finished")
    assert not session.verification().is_design
    made = session.snapshot.run.search.attempts
    assert made > 100
    assert f"The best of {made} attempts" in text_of(verdict)


def test_a_chosen_method_gets_one_run_and_then_the_offer_of_automatic(open_session):
    session = open_session(
        edited(Settings(t=11, method="bb", max_iterations=5), "size", "efficient")
    )
    verdict, controls = Verdict(session), Controls(session)
    assert widget(controls, "Method").css_classes == ["chosen"]
    assert not session.finish().is_design
    session.verification()
    click(verdict, "Try with Automatic")
    session.until(lambda: session.snapshot.result and session.snapshot.result.is_design)
    assert widget(controls, "Method").css_classes == []


def test_fewest_is_looked_up_at_once_and_can_be_searched_for(open_session):
    session = open_session(Settings(t=11))
    verdict = Verdict(session)
    session.settings.size = "fewest"
    np.testing.assert_array_equal(session.snapshot.frames[0].points, solver.get(11).points)
    assert session.verification().is_design
    assert "Looked up" in text_of(verdict)
    click(verdict, "Search for one live")
    session.reach("Finished")
    assert session.verification().n_points == 70
    assert "Looked up" not in text_of(verdict)
    session.reset()
    assert isinstance(session.snapshot.result, solver.CatalogueResult)


@pytest.mark.parametrize("name", GROUP_LABELS)
def test_a_chosen_group_is_kept_by_the_run_and_by_a_drag(open_session, name):
    session = open_session(Settings(t=6, n=64))
    session.settings.symmetry = name
    before = session.finish().points
    assert has_symmetry(before, name)
    target = before[0] + (0.02, 0.01, 0.03)
    session.move_point(0, target)
    after, matrices = session.snapshot.frames[0].points, group_named(name).matrices
    # A point on a mirror follows the drag only within that mirror.
    fixing = matrices[np.abs(matrices @ before[0] - before[0]).max(axis=1) < 1e-9]
    target = fixing.mean(axis=0) @ target
    np.testing.assert_allclose(after[0], target / np.linalg.norm(target), atol=1e-14)
    assert (np.abs(after - before).max(axis=1) > 1e-9).sum() == len(matrices) // len(fixing)
    assert has_symmetry(after, name)
    assert oracles.residual(session.finish().points, 6) < 1e-11


def test_a_long_run_is_announced_with_a_quicker_size(open_session):
    session = open_session(edited(Settings(t=140, symmetry="C1"), "size", "efficient"))
    verdict = Verdict(session)
    assert "This is a long run" in text_of(verdict)
    click(verdict, "Use a lattice with more points, which is quicker")
    assert (session.settings.size, session.settings.start) == ("conditioned", "icosahedral")
    assert "long run" not in text_of(verdict)


def test_an_undecided_theorem_offers_the_size_that_decides_it(open_session, monkeypatch):
    check_theorem = verifier.check_theorem

    def undecided(*arguments):
        check = check_theorem(*arguments)
        return replace(check, spectrum=replace(check.spectrum, rank="undecided"))

    session = open_session(Settings(t=8, n=100))
    verdict = Verdict(session)
    with monkeypatch.context() as patch:
        patch.setattr(verifier, "check_theorem", undecided)
        session.finish()
        session.until(lambda: session.snapshot.findings.check)
    click(verdict, "Use a lattice that decides the theorem")
    monkeypatch.setattr(verifier, "UNASKED_SPECTRUM_POINTS", 0)
    assert session.finish().n_points == 132
    assert session.until(lambda: session.snapshot.findings.check).applies


def test_a_design_is_proved_in_the_background_and_the_proof_can_be_cancelled(
    open_session, monkeypatch
):
    def endless(points, degree, progress, with_weights):
        while True:
            progress("Bounding", 0.5)

    session = open_session(example="icosahedron")
    verdict = Verdict(session)
    session.verification()
    assert not widget(verdict, "Prove").visible
    session.finish()
    assert "Symmetry found: <b>Ih</b>" in text_of(verdict)
    with monkeypatch.context() as patch:
        patch.setattr(verifier, "prove", endless)
        click(verdict, "Prove")
        session.until(lambda: "Bounding" in text_of(verdict))
        click(verdict, "Cancel")
        session.until(lambda: not session.workers.are_busy)
    click(verdict, "Prove")
    session.until(lambda: "An exact spherical 5-design of 12 points exists" in text_of(verdict))
    assert "Radius" in text_of(Evidence(session))
    session.step_back()
    assert "exact spherical" not in text_of(verdict)
