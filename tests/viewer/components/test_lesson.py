import re
from dataclasses import replace

import numpy as np
import pytest

import solver
from tests.viewer.reading import click, text_of, widget
from viewer.components import Dashboard, Sphere, Verdict
from viewer.components.averages import AveragesCard
from viewer.components.display import DisplayControls
from viewer.components.introduction import Introduction
from viewer.components.lesson import Lesson, Welcome
from viewer.components.teaching import layout_classes
from viewer.state.commands import perform
from viewer.state.examples import example_of
from viewer.state.lesson import STEPS, all_places

ROUTE = [(name, case) for name, step in STEPS.items() for case in range(len(step.cases))]


def rows_of(card):
    """Each row's label, and the digits that it shares with the true average."""
    return dict(re.findall(r"<th[^>]*>([^<]*)</th><td><b>([^<]*)</b>", text_of(card)))


def test_next_and_back_go_through_every_case(open_session):
    session = open_session()
    welcome, lesson = Welcome(session), Lesson(session)
    assert (welcome.view.visible, lesson.view.visible) == (True, False)
    click(welcome, "Start the lesson")
    assert widget(lesson, "Back").disabled
    for name, case in ROUTE:
        step = STEPS[name]
        assert session.teaching.lesson == name
        assert example_of(session.snapshot.settings) == step.cases[case].example
        assert f"watch-{step.points_at}" in layout_classes(session.snapshot)
        assert step.cases[case].watch[:12] in text_of(lesson)
        if (name, case) != ROUTE[-1]:
            click(lesson, "Next")
    click(lesson, "Back")
    assert (session.teaching.lesson, session.settings.n) == ("too-few", 12)
    click(lesson, "8")
    click(lesson, "Finish")
    assert (welcome.view.visible, lesson.view.visible) == (True, False)


def test_a_changed_problem_is_not_described_by_the_old_words(open_session):
    session = open_session()
    lesson = Lesson(session)
    session.show_lesson("trap")
    session.settings.seed = 5
    assert "0.24" not in text_of(lesson)
    click(lesson, "Restore")
    assert session.settings.seed == 0
    assert "0.24" in text_of(lesson)


@pytest.mark.slow
def test_a_remote_control_gives_the_whole_lesson_and_never_leaves_it(open_session):
    session, seen = open_session(), []
    for _ in range(45):
        perform(session, "next")
        session.speed = "full"
        session.until(lambda: session.snapshot.frames and not session.workers.are_busy)
        session.refresh()
        shown = session.snapshot
        seen.append((shown.place, "end" if shown.is_over else shown.index))
    for place in all_places():
        wanted = [*range(9)] if place.step.single_steps else ["end"]
        assert [state for at, state in seen if at == place][-len(wanted) :] == wanted
    assert seen[-1] == seen[-2] == (all_places()[-1], "end")
    perform(session, "previous")
    assert session.snapshot.place == all_places()[-2]


def test_next_during_a_run_shows_its_end_before_moving_on(open_session):
    session = open_session()
    session.show_lesson("trap")
    session.speed, place = "1", session.snapshot.place
    perform(session, "next")
    session.until(lambda: session.snapshot.is_playing)
    perform(session, "next")
    session.until(lambda: session.snapshot.is_over)
    assert (session.snapshot.place, session.speed) == (place, "full")


def test_restore_and_next_remember_the_second_case(open_session):
    session = open_session()
    lesson = Lesson(session)
    for label, example in (("Restore", "icosahedron"), ("Next", "equator")):
        session.show_lesson("trap", 1)
        session.settings.seed = 5
        click(lesson, label)
        assert example_of(session.snapshot.settings) == example


def test_the_words_beside_an_average_are_about_it(open_session):
    session = open_session()
    card, introduction = AveragesCard(session), Introduction(session)
    session.teaching = replace(session.teaching, function="degree-t")
    session.finish()
    session.verification()
    assert "function f" in text_of(introduction)
    assert "last digits may differ" in text_of(card)


def test_the_table_follows_the_run_the_timeline_and_the_function(open_session):
    session = open_session(example="averages")
    card, menu = AveragesCard(session), DisplayControls(session)
    assert not card.view.visible
    menu.function = "degree-t"
    session.finish()
    truth = f"−{1 / 35:.10f}"
    assert rows_of(card) == {
        "True average": truth,
        "These points": truth,
        "Lattice": "−0.02",
        "Random": "",
    }
    session.scrub(0)
    assert len(rows_of(card)["These points"]) < 5
    session.scrub(1000)
    click(card, "Degree 7")
    assert rows_of(card)["True average"] == f"−{1 / 70:.10f}"
    assert len(rows_of(card)["These points"]) < 6
    assert "promise nothing" in text_of(card)
    click(card, "Close the averages")
    assert (card.view.visible, menu.function) == (False, "none")


def test_given_points_are_averaged_too(open_session):
    session = open_session(np.vstack([np.eye(3), -np.eye(3)]), degree=2)
    card = AveragesCard(session)
    session.teaching = replace(session.teaching, function="next-degree")
    session.verification()
    assert rows_of(card)["These points"] == f"−{1 / 6:.10f}"
    assert "have strength 3" in text_of(card)


def test_the_projector_view_leaves_the_run_alone(open_session):
    session = open_session()
    dashboard = Dashboard(session)
    result = session.finish()
    click(dashboard, "Projector view")
    assert session.teaching.projector
    assert not dashboard.downloads.view.visible
    click(dashboard, "Show all panels")
    assert dashboard.downloads.view.visible
    assert session.snapshot.result is result


@pytest.mark.parametrize("example", ["too-few", "trap"])
def test_another_start_is_advised_only_where_it_can_help(open_session, example):
    session = open_session(example=example)
    verdict = Verdict(session)
    session.finish()
    session.verification()
    has_design = session.settings.n >= solver.lookup(session.settings.t).n_points
    assert ("another start" in text_of(verdict)) == has_design


def test_a_run_has_one_time_and_its_degree_the_right_article(open_session):
    session = open_session()
    session.settings.param.update(t=8, compare="qn")
    sphere, verdict, introduction = Sphere(session), Verdict(session), Introduction(session)
    session.finish()
    session.verification()
    (time,) = re.findall(r"iterations and (\S+ s)\.", text_of(verdict))
    assert f"iterations, {time}," in sphere.canvas.view.state["captions"][0][1]
    assert "an 8-design" in text_of(introduction)
