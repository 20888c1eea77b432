import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from solver import read_points
from tests import oracles
from tests.solver.solids import ICOSAHEDRON, turned
from tests.support import wait_until

COMMAND = [sys.executable, "-m", "tdesign"]


def test_a_design_is_reported_and_saved(tdesign):
    done = tdesign("build", 7, "-o", "design.txt", "--json")
    fields = json.loads(done.out)
    assert (done.status, fields["status"], fields["n_points"]) == (0, "converged", 81)
    assert fields["residual"] == pytest.approx(
        oracles.residual(np.loadtxt("design.txt"), 7), abs=1e-14
    )
    assert os.listdir() == ["design.txt"]  # noqa: PTH208


def test_the_choice_for_few_points_is_stated(tdesign):
    assert "newton, chosen for so few points" in tdesign("build", 7, "-n", 36).out


def test_polishing_reports_the_largest_move(tdesign):
    np.savetxt("rough.txt", np.c_[turned(ICOSAHEDRON), np.ones(12)], fmt="%.5f")
    done = tdesign("build", 5, "--start", "rough.txt", "-o", "rough.txt")
    assert "Largest move" in done.out
    np.testing.assert_allclose(np.loadtxt("rough.txt"), turned(ICOSAHEDRON), atol=2e-5)
    assert oracles.residual(np.loadtxt("rough.txt"), 5) <= 1e-12


@pytest.mark.parametrize(
    ("name", "unfinished", "options"),
    [
        ("my design.npz", "my design.unfinished.npz", []),
        ("a.iem.json", "a.unfinished.iem.json", ["--antipodal"]),
        ("a.npz", "a.unfinished.npz", ["--symmetry", "D3"]),
        ("a.txt", "a.unfinished.txt", ["--output-columns", "elevation,azimuth:deg"]),
    ],
)
def test_an_unfinished_run_spares_the_earlier_file_and_continues(
    tdesign, name, unfinished, options
):
    Path(name).write_text("an earlier, good file")
    stopped = tdesign("build", 9, "--max-iterations", 2, "-o", name, *options)
    assert stopped.status == 1
    assert Path(name).read_text() == "an earlier, good file"
    assert Path(unfinished).exists()
    continued = tdesign(*shlex.split(stopped.err.splitlines()[-1])[1:])
    assert continued.status == 0
    assert oracles.residual(read_points(name).points, 9) <= 1e-12
    assert not Path(unfinished).exists()


def test_an_earlier_runs_unfinished_file_is_left_alone(tdesign):
    Path("a.unfinished.txt").write_text("a day's work")
    tdesign("build", 9, "--max-iterations", 2, "-o", "a.txt")
    assert "a.unfinished.txt" in tdesign("build", 9, "-o", "a.txt").err
    assert Path("a.unfinished.txt").read_text() == "a day's work"
    assert np.loadtxt("a.unfinished-2.txt").shape == (121, 3)


@pytest.mark.skipif(os.name == "nt", reason="a test cannot send Ctrl-C to one process on Windows")
@pytest.mark.parametrize(
    ("words", "stop"),
    [
        (["build", "60", "-n", "1862", "--method", "bb", "--max-iterations", "9999999"], "SIGINT"),
        (["build", "60", "-n", "1862", "--method", "bb", "--max-iterations", "9999999"], "SIGKILL"),
        (["search", "5", "-n", "13", "--seconds", "9999"], "SIGINT"),
    ],
)
@pytest.mark.slow
def test_stopped_work_leaves_its_best_points(tmp_path, words, stop):
    unfinished = tmp_path / "a.unfinished.npz"
    with subprocess.Popen(
        [*COMMAND, *words, "-o", "a.npz"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            wait_until(lambda: unfinished.exists() and unfinished.stat().st_size)
        finally:
            os.killpg(process.pid, getattr(signal, stop))  # As a terminal does: workers too.
        _, errors = process.communicate()
    saved = read_points(unfinished)
    assert not saved.record.finished
    assert saved.record.residual == pytest.approx(oracles.residual(saved.points, int(words[1])))
    assert not (tmp_path / "a.npz").exists()
    if stop == "SIGINT":
        assert process.returncode == 1
        assert errors.strip().startswith("To continue")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["build", 0], "degree t"),
        (["build", 5, "-n", 11], "Delsarte-Goethals-Seidel"),
        (["build", 5, "--start", "missing.txt"], "neither a file"),
        (["build", 1, "--start", "nan.txt"], "NaN"),
        (["build", 5, "--tol", "nan"], "tolerance"),
        (["build", 5, "--threads", 0], "thread count"),
        (["build", 3000, "-o", "missing/a.txt"], "folder does not exist"),
        (["build", 5, "--columns", "x,y,z"], "--output-columns"),
        (["build", 5, "--format", "csv"], "with -o"),
        (["build", 5, "--symmetry", "Ov"], "symmetry must be"),
        (["build", 5, "--symmetry", "O", "-n", 49], "Use 48 or 50"),
        (["build", 5, "--size", "efficient", "-n", 49], "Leave --size out"),
        (["search", 5, "--fewest", "-n", 12], "Leave -n out"),
        (["search", 5, "-n", 3], "Delsarte-Goethals-Seidel"),
        (["search", 5, "--start", "spiral"], "makes its own"),
        (["search", 5, "--scheduler", "nonsense://"], "Dask"),
        (["paper", "--starts", "."], "no md10.0121"),
    ],
)
def test_bad_input_gets_one_line(tdesign, words, cause):
    Path("nan.txt").write_text("1 0 0\n0 1 0\nnan 0 1\n0 0 1\n-1 0 0\n")
    refused = tdesign(*words)
    assert (refused.status, refused.out) == (2, "")
    assert cause in refused.err
    assert refused.err.count("\n") == 1


def test_a_failed_search_suggests_more_points(tdesign):
    failed = tdesign("search", 5, "-n", 13, "--starts", 2, "--json")
    assert (failed.status, json.loads(failed.out)["mesh_ratio"]) == (1, None)
    assert "-n as 18" in failed.err


def test_a_search_with_no_time_blames_the_time_and_not_the_size(tdesign):
    failed = tdesign("search", 5, "--seconds", 1e-9)
    assert failed.status == 1
    assert "time ran out before any start" in failed.err
    assert "larger N" not in failed.err


@pytest.mark.parametrize("command", ["lookup", "build", "search"])
def test_the_help_leads_from_an_ambisonic_order_to_t(tdesign, command):
    assert "order L needs T = 2L" in " ".join(tdesign(command, "--help").out.split())


def test_a_search_saves_its_design(tdesign):
    assert tdesign("search", 4, "--starts", 2, "-o", "a.txt").status == 0
    assert np.loadtxt("a.txt").shape == (14, 3)
    assert oracles.residual(np.loadtxt("a.txt"), 4) <= 1e-12


def test_plain_commands_load_no_graphics_and_survive_an_ascii_console(tmp_path):
    script = """
import sys
from viewer.cli.main import main
for words in ("--help", "build 3 -o a.txt", "lookup 5", "verify a.txt --spectrum"):
    sys.argv = ["tdesign", *words.split()]
    try:
        main()
    except SystemExit as ended:
        assert not ended.code
assert not {"bokeh", "holoviews", "panel", "pyvista", "vtkmodules"} & set(sys.modules)
"""
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
