from dataclasses import fields
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.methods import METHOD_NAMES
from solver.starts import START_NAMES
from viewer.state.examples import EXAMPLES
from viewer.state.link import URL_PARAMETERS, read_link, write_link
from viewer.state.problem import METHODS, STARTS, Problem


def read(query):
    return read_link(dict(parse_qsl(query)))


def test_a_link_can_hold_every_setting_method_and_start():
    assert set(URL_PARAMETERS) == {"example", "theme", *(field.name for field in fields(Problem))}
    assert set(METHODS) == {*METHOD_NAMES, "qn-unweighted"}
    assert set(STARTS) == {*START_NAMES, "paper"}


@pytest.mark.parametrize(
    "problem",
    [
        *(example.problem for example in EXAMPLES.values()),
        Problem(),
        Problem(t=7, n=32, antipodal=True, method="newton", compare="qn", start="random", seed=3),
        Problem(t=2, n=4, start="paper", tol=1e-9, max_iterations=9, rho=0.25, tau=0.8, eps1=1e-3),
    ],
)
def test_a_link_reads_back(problem):
    link = read(write_link(problem))
    assert (link.problem, link.complaints) == (problem, [])


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", (2, 4, "algorithm1", "paper")),
        ("utm_source=mail&theme=dark", (2, 4, "algorithm1", "paper")),
        ("t=49", (49, 2601, "auto", "auto")),
        ("t=21&antipodal=true", (21, 234, "auto", "auto")),
        ("example=tetrahedron&t=3", (3, 25, "algorithm1", "auto")),
        ("start=paper&method=bb", (2, 4, "bb", "paper")),
    ],
)
def test_what_a_link_leaves_out_follows(query, expected):
    link = read(query)
    problem = link.problem
    assert (problem.t, problem.n, problem.method, problem.start) == expected
    assert link.complaints == []


def test_a_start_is_never_a_path(tmp_path):
    np.savetxt(tmp_path / "secret.txt", np.vstack([np.eye(3), -np.eye(3)]))
    link = read_link({"t": "3", "n": "6", "start": str(tmp_path / "secret.txt")})
    assert link.problem.start == "auto"
    assert "The link's start was ignored" in link.complaints[0]


def test_an_impossible_problem_gives_way_to_the_opening_example():
    link = read("t=10&n=5")
    assert link.problem == EXAMPLES["tetrahedron"].problem
    assert "fewer than 36 points" in link.complaints[0]


@settings(derandomize=True, deadline=None)
@given(
    st.dictionaries(
        st.sampled_from(URL_PARAMETERS),
        st.text(max_size=8)
        | st.integers(-5, 3000).map(str)
        | st.sampled_from([*STARTS, "true", "inf"]),
    )
)
def test_any_link_gives_a_problem_that_can_be_run(query):
    problem = read_link(query).problem
    assert problem.begin(problem.method).n_points == problem.n


@pytest.mark.parametrize(
    ("before", "setting", "text", "after"),
    [
        (EXAMPLES["tetrahedron"].problem, "t", "49", (49, 2601, "auto")),
        (EXAMPLES["tetrahedron"].problem, "n", "6", (2, 6, "auto")),
        (Problem(t=10, n=62), "t", "20", (20, 222, "auto")),
        (Problem(t=10, n=500, start="spiral"), "t", "12", (12, 500, "spiral")),
        (Problem(t=3, n=6, start="file"), "t", "4", (4, 6, "file")),
        (Problem(), "start", "paper", (2, 4, "paper")),
    ],
)
def test_other_settings_follow_a_change(before, setting, text, after):
    changed = before.edited(setting, text)
    assert (changed.t, changed.n, changed.start) == after
