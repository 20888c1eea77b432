import time
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings, strategies as st

from solver.methods import METHOD_NAMES
from solver.starts import START_NAMES
from viewer.state.editing import edited, with_size_named
from viewer.state.examples import EXAMPLES, example_settings
from viewer.state.link import URL_PARAMETERS, read_link, write_link
from viewer.state.settings import EDITABLE, METHODS, SIZE_LABELS, STARTS, Settings

TETRAHEDRON = example_settings("tetrahedron")


def read(query):
    return read_link(dict(parse_qsl(query)))


def custom(**values):
    return with_size_named(Settings(**values))


def test_the_menus_hold_every_method_and_start():
    assert set(METHODS) == {*METHOD_NAMES, "qn-unweighted"}
    assert set(STARTS) == {*START_NAMES, "paper", "equator"}


@pytest.mark.parametrize(
    "asked",
    [
        *map(example_settings, EXAMPLES),
        edited(edited(TETRAHEDRON, "tol", None), "seed", 4),
        edited(edited(TETRAHEDRON, "method", "bb"), "method", "algorithm1"),
        Settings(),
        *(edited(Settings(t=11), "size", size) for size in SIZE_LABELS),
        *(edited(edited(Settings(t=11), "size", size), "symmetry", "S6") for size in SIZE_LABELS),
        custom(t=7, n=32, symmetry="Ci", method="newton", compare="qn", start="random", seed=3),
        custom(t=2, n=4, start="paper", tol=1e-9, max_iterations=9, rho=0.25, tau=0.8, eps1=1e-3),
    ],
)
def test_a_link_reads_back(asked):
    link = read_link(write_link(asked))
    assert (link.settings, link.complaints) == (asked, [])


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("t=49", (49, 2601, "auto", "auto")),
        ("t=21&antipodal=true", (21, 234, "auto", "auto")),
        ("t=7&n=40&antipodal=true", (7, 40, "auto", "auto")),
        ("example=tetrahedron&t=3", (3, 25, "algorithm1", "auto")),
        ("example=tetrahedron&t=3&method=auto", (3, 25, "auto", "auto")),
        ("example=too-few&n=12", (4, 12, "qn-unweighted", "random")),
        ("example=l127&t=1000", (1000, 1002**2, "auto", "auto")),
        ("example=trap&seed=1", (5, 12, "qn-unweighted", "random")),
        ("start=paper&method=bb", (2, 4, "bb", "paper")),
    ],
)
def test_what_a_link_leaves_out_follows(query, expected):
    link = read(query)
    found = link.settings
    assert (found.t, found.n_points, found.method, found.start) == expected
    assert link.complaints == []


def test_what_a_link_took_from_an_example_ends_with_the_next_degree():
    assert edited(read("example=too-few&n=12").settings, "t", 11).chosen_solver_settings == []


def test_a_link_may_name_no_problem():
    link = read("utm_source=mail&theme=dark")
    assert (link.settings, link.theme, link.complaints) == (None, "dark", [])


@pytest.mark.parametrize("start", ["file", "dragged"])
def test_a_link_says_that_it_could_not_hold_the_points(start):
    link = read_link(write_link(custom(t=3, n=6, start=start)))
    assert "A link cannot hold" in link.complaints[0]
    assert not link.settings.has_given_start


def test_a_start_is_never_a_path(tmp_path):
    np.savetxt(tmp_path / "secret.txt", np.vstack([np.eye(3), -np.eye(3)]))
    link = read_link({"t": "3", "n": "6", "start": str(tmp_path / "secret.txt")})
    assert link.settings.start == "auto"
    assert "The link's start was ignored" in link.complaints[0]


def test_an_impossible_problem_is_set_aside():
    link = read("t=10&n=5")
    assert link.settings is None
    assert "fewer than 36 points" in link.complaints[0]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.dictionaries(
        st.sampled_from(URL_PARAMETERS),
        st.text(max_size=8)
        | st.integers(-5, 3000).map(str)
        | st.sampled_from([*STARTS, *SIZE_LABELS, "I", "true", "inf"]),
    )
)
def test_any_link_gives_a_problem_that_can_be_run(query):
    found = read_link(query).settings or TETRAHEDRON
    assert found.problem().n_points == found.n_points or found.route.problem is None


@pytest.mark.parametrize(
    ("before", "setting", "value", "after"),
    [
        (TETRAHEDRON, "t", 49, (49, 2601, "auto")),
        (TETRAHEDRON, "n", 6, (2, 6, "auto")),
        (custom(t=10, n=62), "t", 20, (20, 222, "auto")),
        (custom(t=10, n=500, start="spiral"), "t", 12, (12, 500, "spiral")),
        (custom(t=3, n=6, start="file"), "t", 4, (4, 6, "file")),
        (Settings(), "start", "paper", (2, 4, "paper")),
    ],
)
def test_other_settings_follow_a_change(before, setting, value, after):
    changed = edited(before, setting, value)
    assert (changed.t, changed.n_points, changed.start) == after


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize(("setting", "value"), [("t", 301), ("n", 20_000), ("size", "efficient")])
def test_what_an_example_set_ends_with_its_degree_and_size(name, setting, value):
    changed = edited(example_settings(name), setting, value)
    left = changed.method, changed.compare, changed.start, changed.tol
    assert left == ("auto", "none", "auto", None)


def test_what_the_user_set_outlives_an_example():
    changed = edited(edited(example_settings("l10"), "method", "qn"), "t", 11)
    assert (changed.method, changed.start, changed.tol) == ("qn", "auto", None)


EDITS = st.one_of(
    st.tuples(st.just("t"), st.integers(2, 14)),
    st.tuples(st.just("n"), st.sampled_from([12, 24, 32, 60, 100, 132])),
    st.tuples(st.just("size"), st.sampled_from(list(SIZE_LABELS))),
    st.tuples(st.just("symmetry"), st.sampled_from(["auto", "C1", "Ci", "T", "I"])),
    st.tuples(st.just("with_weights"), st.booleans()),
    st.tuples(
        st.sampled_from(["method", "compare"]), st.sampled_from(["auto", "bb", "algorithm1"])
    ),
    st.tuples(st.just("start"), st.sampled_from(["auto", "random", "icosahedral", "paper"])),
    st.tuples(st.sampled_from(["seed", "max_iterations"]), st.integers(1, 9)),
    st.tuples(
        st.just("example"), st.sampled_from(["trap", "too-few", "weights", "l10", "lattice"])
    ),
    st.tuples(st.sampled_from(["run", "run", "undo"]), st.none()),
)


@pytest.mark.slow
@settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(EDITS, min_size=3, max_size=8))
@example([("t", 14), ("size", "efficient"), ("symmetry", "I"), ("run", None), ("method", "bb")])
def test_the_link_opens_the_problem_on_show_whatever_was_edited_or_run(open_session, edits):
    def start_of(session):
        session.reset()
        return session.until(lambda: session.snapshot.frames)[0].points

    session = open_session()
    for name, value in edits:
        if name == "run":
            session.speed, until = "full", time.monotonic() + 0.2  # A hopeless search is cut short.
            session.play()
            session.until(lambda until=until: session.snapshot.is_over or time.monotonic() > until)
        elif name == "undo":
            session.undo()
        elif name == "example":
            session.show_example(value)
        else:
            session.edit(**{name: value})
        assert not any("went wrong" in notice for notice in session.snapshot.notices)
    link = read_link(write_link(session.snapshot.settings))
    assert link.complaints == []
    reopened = open_session(link.settings)
    np.testing.assert_array_equal(start_of(reopened), start_of(session))
    for name in set(EDITABLE) - {"size"}:
        assert getattr(reopened.settings, name) == getattr(session.settings, name)
    assert (reopened.snapshot.posed.goal is None) == (session.snapshot.posed.goal is None)
    session.close()
    reopened.close()
