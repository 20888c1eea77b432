import threading

import numpy as np
import pytest

import solver
from tests import oracles
from tests.support import wait_until
from tests.viewer.reading import click, text_of
from viewer.components import Spectrum, Verdict
from viewer.scene.model import Display
from viewer.state import verifier
from viewer.state.budget import TurnQueue
from viewer.state.editing import edited
from viewer.state.examples import example_of
from viewer.state.history import TIMELINE_FRAMES, History
from viewer.state.settings import METHODS, Settings

ENDLESS = Settings(t=60, n=1900, method="algorithm1", start="perturbed", max_iterations=100_000)


def workers():
    return [thread for thread in threading.enumerate() if thread.name.startswith("tdesign")]


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("tetrahedron", "converged"),
        ("icosahedron", "converged"),
        ("trap", "stationary"),
        ("too-few", "stationary"),
        ("l10", "converged"),
    ],
)
def test_an_example_ends_as_its_lesson_says(open_session, name, status):
    session = open_session(example=name)
    result = session.finish()
    assert result.status == status
    assert (oracles.residual(result.points, result.degree) < 1e-7) == (status == "converged")
    assert session.verification().stationary == (status == "stationary")


@pytest.mark.parametrize("name", ["l50", "l127"])
def test_a_large_example_starts_from_shipped_points(open_session, name):
    session = open_session(example=name)
    session.reach("Ready")
    settings = session.snapshot.settings
    sizes = [len(frame.points) for frame in session.snapshot.frames]
    assert sizes == [settings.n] * len(settings.methods)


@pytest.mark.parametrize(("name", "change"), [("too-few", {"n": 12}), ("trap", {"seed": 1})])
def test_the_remedies_that_the_lessons_suggest_work(open_session, name, change):
    session = open_session(example=name)
    session.settings.param.update(change)
    assert session.finish().is_design


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", ["theorem", "efficient", "antipodal"])
def test_every_method_runs_at_every_named_size(open_session, method, size):
    session = open_session(edited(Settings(t=3, method=method, tol=1e-2), "size", size))
    assert session.settings.n == {"theorem": 25, "efficient": 8, "antipodal": 6}[size]
    points = session.finish().points
    assert oracles.residual(points, 3) < 1e-2
    if size == "antipodal":
        assert (points @ points.T).min(axis=1) == pytest.approx(-1, abs=1e-15)


def test_step_advances_once_and_reset_returns_to_the_same_start(open_session):
    session = open_session(example="icosahedron")
    session.reach("Ready")
    start = session.snapshot.frames[0].points
    session.step_forward()
    session.step_forward()
    session.until(lambda: not session.snapshot.run.stepping and not workers())
    assert (session.snapshot.phase, session.snapshot.frames[0].index) == ("Paused", 2)
    session.reset()
    session.reach("Ready")
    np.testing.assert_array_equal(session.snapshot.frames[0].points, start)


def test_a_snapshot_stays_as_it_was_while_the_run_goes_on(open_session):
    session = open_session(example="icosahedron")
    session.reach("Ready")
    before = session.snapshot
    session.finish()
    session.settings.t = 3
    assert (before.phase, before.last_index, before.frames[0].index) == ("Ready", 0, 0)
    assert before.settings.t == 5
    assert before.measured[0].points is before.frames[0].points


def test_a_heavy_run_records_every_value_of_a_and_spares_most_gradients(open_session):
    session = open_session(Settings(t=41, n=43**2, method="bb", start="perturbed"))
    session.finish()
    figures = session.snapshot.tracks[0].history.trace
    run = list(solver.iterate(41, method="bb", start="perturbed"))
    assert list(figures.objectives) == [each.objective for each in run]
    known = np.flatnonzero(np.isfinite(figures.gradient_norms))
    assert (known[0], known[-1]) == (0, len(run) - 1)
    assert len(known) < len(run) / 4
    assert [figures.gradient_norms[k] for k in known] == [run[k].gradient_norm for k in known]


def test_changing_the_display_leaves_the_run_alone(open_session):
    session = open_session()
    result = session.finish()
    session.param.update(display=Display(colour="area"), theme="dark")
    assert session.snapshot.display.colour == "area"
    assert session.snapshot.result is result


@pytest.mark.parametrize("end", ["reset", "close"])
def test_the_thread_stops(open_session, end):
    session = open_session(ENDLESS)
    session.play()
    session.until(lambda: session.snapshot.last_index > 2)
    assert session.snapshot.phase == "Running"
    getattr(session, end)()
    wait_until(lambda: not workers(), seconds=20)


def test_a_verdict_on_an_old_problem_is_never_shown(open_session, monkeypatch):
    entered, release, verify = threading.Event(), threading.Event(), solver.verify

    def slow_verify(points, degree, **options):
        if degree == 6:
            entered.set()
            release.wait(60)
            return verify(points, degree)  # Deaf to cancelling, as a long library call is.
        return verify(points, degree, **options)

    monkeypatch.setattr(solver, "verify", slow_verify)
    session = open_session(Settings(t=6))
    session.until(entered.is_set)
    session.settings.t = 7
    assert session.verification().degree == 7
    release.set()
    session.until(lambda: not workers())
    assert session.verification().n_points == 81
    session.speed = "0.5"
    session.play()
    assert session.snapshot.findings.verification is None


def test_a_solver_error_shows_on_the_page_and_play_recovers(open_session, monkeypatch):
    session = open_session()
    verdict = Verdict(session)
    session.reach("Ready")
    with monkeypatch.context() as patch:
        patch.setattr(History, "extended", lambda *_, **__: 1 / 0)
        session.play()
        session.reach("Failed")
    assert "ZeroDivisionError" in text_of(verdict)
    assert session.finish().is_design


@pytest.mark.parametrize("error", [ValueError, KeyError, TypeError])
def test_an_error_in_a_handler_or_a_drawing_reaches_the_user(open_session, monkeypatch, error):
    def fail(*_):
        raise error

    session = open_session()
    verdict = Verdict(session)
    with monkeypatch.context() as patch:
        patch.setattr("viewer.state.editing.edited", fail)
        session.settings.t = 5
    assert error.__name__ in session.snapshot.notices[0]
    assert session.settings.t == 2
    session.reset()
    assert session.snapshot.notices == ()
    monkeypatch.setattr(verdict, "draw", fail)
    assert error.__name__ in session.until(lambda: session.snapshot.notices)[0]


def test_heavy_runs_take_turns_and_a_pause_gives_one_up(open_session):
    budget = TurnQueue(1)
    first = open_session(ENDLESS, budget=budget)
    first.play()
    first.reach("Running")
    second = open_session(ENDLESS, budget=budget)
    second.reach("Waiting")
    assert "number 1 in line" in text_of(Verdict(second))
    assert open_session(budget=budget).finish().is_design
    first.pause()
    second.reach("Ready")


def test_the_spectrum_shows_progress_can_be_cancelled_and_labels_an_estimate(
    open_session, monkeypatch
):
    check_theorem = verifier.check_theorem

    def endless(points, degree, tolerance, progress):
        while True:
            progress("Lanczos", 0.25)

    monkeypatch.setattr(verifier, "check_theorem", endless)
    session = open_session(edited(Settings(t=3), "n", 40))
    spectrum = Spectrum(session)
    session.until(lambda: 'value="0.250"' in text_of(spectrum))
    click(spectrum, "Cancel")
    session.until(lambda: not workers())

    monkeypatch.setattr(verifier, "check_theorem", check_theorem)
    monkeypatch.setattr("solver.verification.spectrum._MOST_EXACT_ENTRIES", 0)
    click(spectrum, "Compute the spectrum")
    session.until(lambda: session.snapshot.findings.check)
    assert "estimated" in text_of(spectrum)


def test_the_papers_sizes_get_the_theorem_one_degree_lower(open_session):
    session = open_session(example="l10")
    points = session.finish().points
    check = session.until(lambda: session.snapshot.findings.check)
    assert (check.degree, check.applies) == (9, True)
    assert check.spectrum.sigma_min == pytest.approx(oracles.singular_values(points, 10)[-1])


@pytest.mark.parametrize(("most_bytes", "most_frames"), [(10 * 96, 10), (10**9, TIMELINE_FRAMES)])
def test_the_timeline_is_bounded_but_the_curves_keep_every_iterate(most_bytes, most_frames):
    template = next(solver.iterate(2, 4))
    history = History(most_bytes)
    for index in range(5_000):
        object.__setattr__(template, "index", index)
        history = history.extended(template)
        assert len(history.frames) <= most_frames
    assert len(history.trace.objectives) == len(history) == 5_000
    assert len(history.frames) >= most_frames // 2
    assert (history.at(0).index, history.at(None).index) == (0, 4_999)
    assert 0 <= 3_001 - history.at(3_001).index < history.stride


@pytest.mark.parametrize("methods", [("algorithm1", "qn"), ("qn", "algorithm1")])
def test_a_comparison_has_one_start_even_when_algorithm_1_turns_it(open_session, methods):
    settings = Settings(t=3, n=9, start="random", method=methods[0], compare=methods[1])
    session = open_session(settings)
    session.reach("Ready")
    np.testing.assert_allclose(*(frame.points for frame in session.snapshot.frames), atol=1e-14)


def test_dragging_keeps_an_antipodal_set_antipodal(open_session):
    session = open_session(edited(Settings(t=3), "size", "antipodal"))
    session.reach("Ready")
    session.move_point(1, [0, 3, 4])
    np.testing.assert_allclose(session.snapshot.frames[0].points[1], (0, 0.6, 0.8))
    assert session.verification().geometry.antipodal
    assert session.finish().is_design


@pytest.mark.parametrize(
    ("setting", "value"),
    [("t", 0), ("t", 1001), ("t", None), ("n", 3), ("tol", np.nan), ("rho", 0.7), ("seed", -1)],
)
def test_a_refused_change_is_explained_and_loses_nothing(open_session, setting, value):
    session = open_session()
    result = session.finish()
    setattr(session.settings, setting, value)
    assert len(session.snapshot.notices) == 1
    assert "went wrong" not in session.snapshot.notices[0]
    assert (example_of(session.snapshot.settings), session.snapshot.result) == (
        "tetrahedron",
        result,
    )


def test_a_comparison_tells_the_automatic_method_from_the_same_one_chosen(open_session):
    session = open_session()
    session.settings.param.update(t=20, size="efficient", compare="newton")
    session.reach("Ready")
    labels = [track.label for track in session.snapshot.run.tracks]
    assert labels == ["Newton (automatic)", "Newton"]
