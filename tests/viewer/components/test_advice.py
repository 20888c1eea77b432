"""The page speaks in its own terms."""

from dataclasses import replace

import pytest

from solver.starts.lattices import fibonacci
from solver.support.errors import Note, Remedy
from tests.viewer.reading import text_of
from viewer.components import Sphere, Verdict
from viewer.components.introduction import introduce
from viewer.state.examples import EXAMPLES
from viewer.state.messages import advise
from viewer.state.settings import Settings

DOME = fibonacci(40)[:20]


@pytest.mark.parametrize(
    ("remedy", "control"),
    [
        (Remedy("with_opposites"), "Add their opposites"),
        (Remedy("with_weights"), "Weights"),
        (Remedy("n_points", omit=True), "Size"),
        (Remedy("n_points", ("40",)), "Points N"),
    ],
)
def test_advice_names_a_control(remedy, control):
    advice = advise(Note("A cause.", remedy))
    assert (control in advice, remedy.option in advice) == (True, False)


def test_a_start_with_free_weights_is_judged_as_a_rule(open_session):
    session = open_session(Settings(t=7, with_weights=True, start="random"))
    session.verification()
    assert "rule of degree 7" in text_of(Verdict(session))


def test_a_title_names_the_weighting_only_until_the_points_move(open_session):
    session = open_session(DOME)
    session.fit_weights(voronoi=True)
    session.verification()
    assert "Voronoi" in introduce(session.snapshot)[0]
    session.finish()
    assert "Voronoi" not in introduce(session.snapshot)[0]


def test_only_the_live_page_invites_a_change(open_session):
    shown, invitation = open_session(example="too-few").snapshot, EXAMPLES["too-few"].invitation
    assert invitation in introduce(shown)[1]
    assert invitation not in introduce(replace(shown, is_recording=True))[1]


def test_the_old_points_go_while_another_start_is_being_made(open_session, monkeypatch):
    session = open_session(example="icosahedron")
    canvas = Sphere(session).canvas
    session.until(lambda: canvas.scene and canvas.scene.n_points == 12)
    monkeypatch.setattr("viewer.state.runner.Runner._work", lambda *_: None)
    session.settings.t = 20
    session.until(lambda: canvas.scene.n_points == 0)
