"""Nothing is lost by a slip."""

from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.starts.lattices import fibonacci
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON
from tests.viewer.reading import click, text_of, unfold, widget
from viewer.components import Curves, Verdict
from viewer.components.introduction import Introduction
from viewer.components.settings import Controls
from viewer.state import playback
from viewer.state.downloads import points_on_show
from viewer.state.editing import edited, keeping
from viewer.state.given import Given
from viewer.state.settings import Settings

SLIPS = {
    "degree": lambda session: setattr(session.settings, "t", 9),
    "example": lambda session: session.show_example("trap"),
    "lesson": lambda session: session.show_lesson("averages"),
    "points": lambda session: session.open(OCTAHEDRON),
    "drag": lambda session: [session.move_point(0, [1, k, 0]) for k in range(5)],
    "reset": lambda session: session.reset(),
    "play": lambda session: session.play(),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_one_undo_brings_back_a_finished_run_with_its_proof(open_session, slip):
    session = open_session(example="icosahedron")
    result = session.finish()
    session.verification()
    session.verifier.want_proof(True)
    proof = session.until(
        lambda: session.snapshot.findings.proof and session.snapshot.findings.proof.result
    )
    SLIPS[slip](session)
    assert session.snapshot.result is not result
    session.undo()
    shown = session.snapshot
    assert (shown.result, shown.findings.proof.result, shown.teaching.lesson) == (
        result,
        proof,
        None,
    )
    assert (session.settings.t, session.settings.n, shown.can_undo) == (5, 12, False)


def test_undo_brings_back_an_uploaded_file_that_can_still_be_read_again(open_session):
    session = open_session()
    session.upload("octahedron.txt", b"0 0\n90 0\n180 0\n270 0\n0 90\n0 -90\n")
    assert session.verification().strength == 3
    session.move_point(0, [1, 1, 1])
    assert session.snapshot.opened is None
    session.undo()
    assert session.verification().strength == 3
    session.files.read(replace(session.snapshot.opened.source, columns="azimuth,elevation:deg"))
    assert session.verification().strength == 3


def test_a_paused_run_goes_on_after_undo(open_session):
    session = open_session(example="icosahedron")
    session.step_forward()
    session.until(lambda: session.snapshot.index == 1)
    session.settings.seed = 3
    session.undo()
    assert session.snapshot.index == 1
    assert (
        session.finish().iterations
        == solver.construct(5, 12, method="bb", start="random").iterations
    )


def test_undo_brings_back_a_heavy_run_that_was_playing(open_session):
    session = open_session(Settings(t=45, method="algorithm1", start="spiral"))
    session.speed = "10"
    session.play()
    reached = session.until(lambda: session.snapshot.index > 1 and session.snapshot.index)
    session.settings.t = 3
    session.undo()
    assert (session.snapshot.phase, session.snapshot.degree) == ("Paused", 45)
    assert session.snapshot.index >= reached
    session.step_forward()
    session.until(lambda: session.snapshot.index > reached)


def test_one_undo_too_many_loses_nothing_even_if_a_change_follows(open_session):
    session = open_session()
    session.show_example("icosahedron")
    session.speed = "full"
    result = session.finish()
    session.undo()
    session.redo()
    assert (session.snapshot.result, session.snapshot.can_redo) == (result, False)
    session.undo()
    session.settings.t = 3
    assert not session.snapshot.can_redo
    session.undo()
    session.undo()
    assert session.snapshot.result is result


def test_a_run_that_memory_forces_out_leaves_its_points_and_a_notice(open_session, monkeypatch):
    monkeypatch.setattr(playback, "_MOST_UNDO_BYTES", 3 * ICOSAHEDRON.nbytes)
    session = open_session(example="icosahedron")
    result = session.finish()
    session.open(OCTAHEDRON)
    assert not session.snapshot.notices  # The newest step stays whole, whatever its size.
    session.open(OCTAHEDRON)
    assert session.snapshot.notices
    session.undo()
    session.undo()
    assert (session.snapshot.run, len(session.snapshot.notices)) == (None, 1)
    np.testing.assert_array_equal(session.snapshot.frames[0].points, result.points)


def test_a_searchs_best_design_can_be_shown_downloaded_and_taken(open_session):
    cap = fibonacci(40)[:12]
    session = open_session(keeping(Given.of(cap), 4).replaced(size="fewest"))
    verdict = Verdict(session)
    session.reach("Ready")
    while not session.snapshot.run.best:
        session.step_forward()
        session.until(lambda: not session.snapshot.run.stepping)
    best = session.snapshot.run.best.result
    click(verdict, "Show the best so far")
    assert (session.snapshot.phase, session.verification().is_design) == ("Paused", True)
    assert points_on_show(session.snapshot)[0] is best
    assert best.extras["kept"].sum() == 12
    session.step_forward()
    assert session.snapshot.result is None
    session.until(lambda: not session.snapshot.run.stepping)
    click(verdict, "Stop and take it")
    assert (session.snapshot.phase, session.snapshot.result) == ("Finished", best)


def test_undo_keeps_within_its_memory(open_session, monkeypatch):
    monkeypatch.setattr(playback, "_MOST_UNDO_BYTES", 3 * ICOSAHEDRON.nbytes)
    session, undone = open_session(ICOSAHEDRON), 0
    for _ in range(8):
        session.open(ICOSAHEDRON)
    while session.snapshot.can_undo:
        session.undo()
        undone += 1
    assert undone == 1 + 3  # The newest step does not count.


def test_only_a_start_or_the_lesson_drags_without_being_asked(open_session):
    looked_up = open_session(edited(Settings(t=5), "size", "fewest"))
    finished, lesson = open_session(), open_session()
    finished.reach("Ready")
    assert finished.snapshot.can_drag
    finished.finish()
    for session in (open_session(OCTAHEDRON), looked_up, finished):
        assert not session.snapshot.can_drag
        session.display = replace(session.display, moves_points=True)
        assert session.snapshot.can_drag
    finished.open(OCTAHEDRON)
    assert not finished.snapshot.can_drag
    lesson.show_lesson("singular-values")
    lesson.finish()
    assert lesson.snapshot.can_drag


def test_display_choices_outlive_a_change_of_file(open_session):
    session = open_session(OCTAHEDRON)
    session.display = replace(session.display, colour="area", cells=True)
    session.open(solver.lookup(30))
    session.open(ICOSAHEDRON)
    assert (session.display.colour, session.display.cells) == ("area", True)


def test_a_proof_outlives_a_step_back(open_session):
    session = open_session(example="icosahedron")
    verdict = Verdict(session)
    session.finish()
    click(verdict, "Prove")
    session.until(lambda: "Proved" in text_of(verdict))
    session.step_back()
    session.step_forward()
    assert "Proved" in text_of(verdict)


@pytest.mark.parametrize("is_finished", [True, False])
def test_play_goes_on_from_the_iterate_on_show(open_session, is_finished):
    session, seen = open_session(example="tetrahedron"), []
    for _ in range(40 if is_finished else 9):
        session.step_forward()
        session.until(lambda: not session.snapshot.run.stepping)
    trace = session.snapshot.tracks[0].history.trace
    session.scrub(5)
    session.speed = "0.5"
    session.play()
    seen.append(session.until(lambda: session.snapshot.index > 5 and session.snapshot.index))
    session.speed = "full"
    session.until(lambda: session.snapshot.result)
    assert seen == [6]
    assert session.snapshot.tracks[0].history.trace is trace


@pytest.mark.parametrize(
    ("label", "text", "named"),
    [("Degree t", "", "empty"), ("Degree t", "2.5", "2.5"), ("Tolerance on √A", "tiny", "tiny")],
)
def test_a_field_refuses_what_was_typed_and_shows_its_old_value(open_session, label, text, named):
    session = open_session()
    controls, result = Controls(session), session.finish()
    unfold(controls, "More settings")
    before, widget(controls, label).value = widget(controls, label).value, text
    (notice,) = session.snapshot.notices
    assert (label in notice, named in notice) == (True, True)
    assert (widget(controls, label).value, session.snapshot.result) == (before, result)


def test_a_hidden_setting_does_not_turn_the_restarts_off(open_session):
    session = open_session(edited(Settings(t=8, method="algorithm1", rho=0.1), "size", "efficient"))
    session.settings.method = "auto"
    assert session.snapshot.posed.goal is not None


def test_twelve_points_after_too_few_show_a_run(open_session):
    session = open_session(example="too-few")
    session.settings.n = 12
    assert session.finish().iterations > 10


def test_a_live_search_ignores_a_start_that_was_chosen(open_session):
    session = open_session(edited(Settings(t=7, start="spiral"), "size", "fewest"))
    verdict = Verdict(session)
    session.verification()
    click(verdict, "Search for one live")
    session.reach("Finished")
    assert (session.snapshot.result.is_design, session.snapshot.n_points) == (True, 24)


def test_a_rigid_orbit_is_not_told_to_try_another_start(open_session):
    session = open_session(Settings(t=5, n=12, symmetry="O", method="bb"))
    verdict = Verdict(session)
    session.finish()
    session.verification()
    assert "none can move" in text_of(verdict)


def test_polished_points_are_not_given_the_files_name(open_session, tmp_path):
    np.savetxt(tmp_path / "table.txt", solver.lookup(9).points, "%.5f")
    session = open_session(tmp_path / "table.txt")
    introduction, verdict = Introduction(session), Verdict(session)
    session.verification()
    click(verdict, "Polish it")
    session.reach("Finished")
    assert "<h1>Points polished from table.txt" in text_of(introduction)


def test_a_new_run_resets_the_zoom_and_a_step_does_not(open_session):
    session = open_session()
    curves = Curves(session)
    session.reach("Ready")
    scope = curves.zoom_scope(session.snapshot)
    session.finish()
    assert curves.zoom_scope(session.snapshot) == scope
    session.settings.method = "bb"
    session.reach("Ready")
    assert curves.zoom_scope(session.snapshot) != scope
