"""Every front end makes the same problem of the same arguments, or gives the same refusal."""

import json

import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings, strategies as st

import tdesign as package
from viewer.cli.terminal import flag_of
from viewer.state.link import as_text, read_link, write_link

LINK_NAMES = {"degree": "t", "n_points": "n", "tolerance": "tol"}
ARGUMENTS = st.fixed_dictionaries(
    {"degree": st.sampled_from([1, 3, 5, 10, 29])},
    optional={
        "n_points": st.sampled_from([5, 12, 32, 49, 72, 144, 961]),
        "size": st.sampled_from(["theorem", "conditioned", "efficient", "antipodal", "fewest"]),
        "symmetry": st.sampled_from(["C1", "Ci", "D4", "S6", "O", "I", "C2v"]),
        "antipodal": st.just(True),
        "with_weights": st.just(True),
        "start": st.sampled_from(["random", "icosahedral", "extremal", "perturbed"]),
        "method": st.sampled_from(["bb", "newton", "algorithm1"]),
        "seed": st.just(3),
        "tolerance": st.just(1e-8),
    },
)


def outcome(pose):
    """Return what decides a run, or the cause of the refusal."""
    try:
        problem = pose()
    except package.InputError as error:
        return error.cause
    return {
        "n_points": problem.n_points,
        "symmetry": problem.group.name,
        "with_weights": problem.plan.with_weights,
        "method": problem.method.name,
        "start": problem.start,
        "seed": problem.seed,
        "tolerance": problem.tolerance,
    }


def link_for(arguments):
    """Return the link with these arguments, or None where a link's short forms mean another."""
    is_short = "antipodal" in arguments or {"n_points", "size"} <= arguments.keys()
    query = {LINK_NAMES.get(name, name): as_text(value) for name, value in arguments.items()}
    return None if is_short else query


@settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(ARGUMENTS)
@example({"degree": 10, "antipodal": True})
@example({"degree": 10, "antipodal": True, "symmetry": "O"})
@example({"degree": 29, "with_weights": True, "start": "random"})
@example({"degree": 29, "with_weights": True, "start": "extremal"})
def test_all_front_ends_agree(tdesign, monkeypatch, arguments):
    expected = outcome(lambda: package.iterate(**arguments).problem)

    posed = []
    monkeypatch.setattr(
        "viewer.cli.runs.Job.solve", lambda job, work, *_: posed.append(work.args[0]) or exit()
    )
    flags = [
        word
        for name, value in list(arguments.items())
        if name != "degree"
        for word in ([flag_of(name)] if value is True else [flag_of(name), value])
    ]
    built = tdesign("build", arguments["degree"], *flags)
    assert outcome(posed.pop) == expected if posed else expected in built.err

    from viewer.notebook.showing import _settings_of

    problem = {name: value for name, value in arguments.items() if name != "degree"}
    assert outcome(lambda: _settings_of(arguments["degree"], problem).problem()) == expected
    if isinstance(expected, dict):
        shown = _settings_of(arguments["degree"], problem)
        assert read_link(write_link(shown)).settings == shown
    if query := link_for(arguments):
        link = read_link(query)
        assert (
            outcome(link.settings.problem) == expected
            if link.settings
            else expected in link.complaints[0]
        )


def test_show_makes_the_points_that_construct_makes():
    view = package.show(degree=10, antipodal=True)
    assert view._session.snapshot.n_points == package.construct(10, antipodal=True).n_points == 144
    view.close()


@pytest.mark.parametrize("degree", [4, 11, 61, 180, 200, 331, 560, 712, 1000])
@pytest.mark.parametrize("with_weights", [False, True])
def test_fewest_is_never_larger_than_another_size_in_the_menu(degree, with_weights):
    from viewer.state.editing import menus
    from viewer.state.settings import Settings

    labels = menus(Settings(t=degree, with_weights=with_weights))["size"]
    sizes = {name: int(label.split()[-1].replace(",", "")) for name, label in labels.items()}
    assert sizes["fewest"] == min(sizes.values())
    assert {"auto", "theorem"} & sizes.keys()


@pytest.mark.parametrize("name", ["w.npz", "w.txt", "w.csv", "w.h", "w.npy"])
def test_an_unfinished_file_continues_its_own_request(tdesign, name):
    np.savetxt("dome.txt", [(0, 10), (120, 20), (240, 30), (0, 90)])
    asked = ["--with-weights", "--keep", "dome.txt", "--columns", "azimuth,elevation:deg"]
    stopped = tdesign("build", 8, *asked, "--tol", 1e-9, "--max-iterations", 2, "-o", name)
    assert stopped.status == 1
    words = stopped.err.splitlines()[-1].split()[1:]
    assert [word for word in words if word.startswith("-")] == ["--start", "-o"]
    done = json.loads(tdesign(*words, "--json").out)
    assert (done["is_rule"], done["with_weights"]) == (True, True)
    assert (done["n_kept"], done["tolerance"]) == (4, 1e-9)


def test_advice_names_only_what_was_typed(tdesign):
    np.savetxt("rig.txt", package.lookup(3).points)
    refused = tdesign("search", 13, "-n", 120, "--antipodal", "--keep", "rig.txt")
    assert "--antipodal" in refused.err
    assert "--symmetry" not in refused.err
    assert "'ignored'" in tdesign("export", "--link", "method=ignored", "-o", "a.html").err
