"""`tdesign verify` and `tdesign convert`, from their arguments to their exit status."""

import json
import os
import shlex
import subprocess
import sys

import numpy as np
import pytest

from solver import construct, write_points
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, scattered, turned


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_the_report_and_the_exit_status(tdesign):
    np.savetxt("sf009.00100", ICOSAHEDRON)
    ran = tdesign("verify", "sf009.00100")
    report = ran.out
    assert ran.status == 0
    assert report.startswith("These 12 points are a spherical 5-design, exact to rounding")
    assert "1.10715 rad" in report
    assert "as x, y, z" in report
    assert [tdesign("verify", "sf009.00100", "-t", t).status for t in ("5", "6", "0")] == [0, 1, 2]


def test_json_with_the_spectrum(tdesign):
    np.savetxt("a.txt", np.tile(OCTAHEDRON, (6, 1)))
    ran = tdesign("verify", "a.txt", "-t", "4", "--spectrum", "--json")
    found = strict_json(ran.out)
    expected = {
        "n_points": 36,
        "strength": 3,
        "degree": 4,
        "residual": pytest.approx(5.25**0.5),
        "tolerance": 1e-4,
        "is_design": False,
        "stationary": True,
        "separation": 0,
        "mesh_norm": pytest.approx(np.arccos(3**-0.5)),
        "mesh_ratio": None,
        "antipodal": True,
        "sigma_min": pytest.approx(0, abs=1e-7),
        "theorem_applies": False,
        "objective_bound": None,
        "repair": None,
    }
    assert {key: found[key] for key in expected} == expected
    assert found["residual_by_degree"][:4] == pytest.approx([0, 0, 0, 5.25**0.5], abs=1e-14)
    assert (ran.status, "30 duplicate points" in ran.err) == (1, True)


@pytest.mark.parametrize("flags", [(), ("--spectrum",), ("--spectrum", "--json")])
def test_a_single_point(tdesign, flags):
    np.savetxt("a.txt", [[0, 0, 1]])
    ran = tdesign("verify", "a.txt", *flags)
    assert (ran.status, "This point is not a spherical design" in ran.out) == (0, True)


@pytest.mark.skipif(os.name == "nt", reason="the command is quoted for cmd there")
@pytest.mark.parametrize("name", ["spiral", "-a rough; $table.txt", "sets.npz"])
def test_the_repair_that_is_offered_works(tdesign, name):
    rough = turned(ICOSAHEDRON) + 1e-6 * scattered(12, 3)
    if name.endswith(".npz"):
        np.savez(name, rough=np.vstack([rough, np.zeros(3)]), other=OCTAHEDRON)
    else:
        np.savetxt(name, rough)
    key = ["--key", "rough"] * name.endswith(".npz")
    offered = strict_json(tdesign("verify", *key, "--json", "--", name).out)["repair"]
    for command in offered.split(" && "):
        repair = shlex.split(command)
        assert tdesign(*repair[1:]).status == 0
    polished = strict_json(tdesign("verify", "--json", repair[-1]).out)
    assert (polished["strength"], polished["accuracy"], polished["repair"]) == (5, "exact", None)


def test_an_unfinished_file_is_no_design_and_can_be_continued(tdesign):
    write_points("a.npz", construct(6, start="random", max_iterations=1))
    report = tdesign("verify", "a.npz").out
    assert "not a spherical design" in report
    assert "marked as unfinished" in report
    assert "tdesign build 6 --start a.npz" in report


def test_the_repair_keeps_the_group_that_a_file_was_made_with(tdesign):
    write_points("a.npz", construct(8, symmetry="T", max_iterations=2))
    repair = shlex.split(strict_json(tdesign("verify", "a.npz", "--json").out)["repair"])
    assert strict_json(tdesign(*repair[1:], "--json").out)["symmetry"] == "T"
    polished = strict_json(tdesign("verify", repair[-1], "--json").out)
    assert (polished["strength"], polished["symmetry"]) == (8, "T")


def test_no_theorem_below_degree_two(tdesign):
    np.savetxt("a.txt", [[0, 0, 1], [0, 0, -1]])
    report = tdesign("verify", "a.txt", "--spectrum").out
    assert ("it needs t ≥ 2" in report, "hypotheses" in report) == (True, False)


def test_convert_changes_format_and_columns(tdesign):
    np.savetxt("dome.txt", [[0, 0], [90, 30], [180, 60], [270, 10]])
    ran = tdesign("convert", "dome.txt", "a.csv")
    assert (ran.status, ran.err.count("\n"), "--columns" in ran.err) == (2, 1, True)
    options = ["--columns", "az,el", "--output-columns", "colatitude,azimuth,weight:deg"]
    ran = tdesign("convert", "dome.txt", "a.csv", *options)
    assert (ran.status, "sum to 4 pi" in ran.err) == (0, True)
    table = np.genfromtxt("a.csv", delimiter=",", names=True)
    np.testing.assert_allclose(table["colatitude_deg"], [90, 60, 30, 80])
    np.testing.assert_allclose(table["azimuth_deg"], [0, 90, 180, 270])


def test_convert_refuses_the_output_before_it_reads(tdesign):
    ran = tdesign("convert", "missing.txt", "missing/a.txt")
    assert (ran.status, "folder does not exist" in ran.err) == (2, True)


def test_convert_points_to_the_option_for_the_output(tdesign):
    np.savetxt("a.txt", ICOSAHEDRON)
    assert "--output-columns" in tdesign("convert", "a.txt", "b.txt", "--columns", "az,el").err


def test_verify_loads_no_graphics_library(tmp_path):
    write_points(tmp_path / "a.ply", ICOSAHEDRON)
    command = [sys.executable, "-X", "importtime", "-m", "tdesign", "verify", tmp_path / "a.ply"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in finished.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pyvista", "vtkmodules", "panel", "holoviews", "bokeh", "h5py"}
