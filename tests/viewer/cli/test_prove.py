import json
import math
import shlex

import numpy as np

from solver import construct, read_points
from tests import oracles
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, angles_of, scattered


def test_a_rounded_table_is_proved_and_polished(tdesign):
    np.savetxt("table.txt", construct(6).points, fmt="%.7f")
    done = tdesign("prove", "table.txt", "-o", "polished.npz")
    assert done.status == 0
    assert done.out.startswith("An exact spherical 6-design of 64 points exists, with each point")
    assert "polished.npz" in done.out
    assert oracles.residual(read_points("polished.npz").points, 6) < 1e-13


def test_the_last_inequality_can_be_redone_from_the_json(tdesign):
    np.save("design.npy", construct(5, start="random").points)
    fields = json.loads(tdesign("prove", "design.npy", "--json").out)
    r, s, lipschitz = map(fields["bounds"].get, ("residual", "singular_value", "lipschitz"))
    correction = 2 * r / (s + math.sqrt(s * s - 2 * lipschitz * r))
    assert math.isclose(fields["radius"], correction + fields["bounds"]["distance_moved"])
    assert (fields["proved"], fields["reason"], fields["bounds"]["conditions"]) == (True, None, 35)


def test_no_proof_exits_with_1_and_writes_nothing(tdesign, tmp_path):
    np.save("six.npy", OCTAHEDRON)
    done = tdesign("prove", "six.npy", "-t", 4, "-o", "out.txt")
    assert (done.status, done.out[:11]) == (1, "Not proved.")
    assert not (tmp_path / "out.txt").exists()
    done = tdesign("prove", "six.npy", "-t", 4, "--json")
    assert (done.status, json.loads(done.out)["radius"]) == (1, None)


def test_the_repair_that_is_offered_leads_to_a_proof(tdesign):
    np.save("rough.npy", construct(4).points + 0.03 * scattered(36))
    repair = json.loads(tdesign("prove", "rough.npy", "-t", 4, "--json").out)["repair"]
    assert repair in tdesign("prove", "rough.npy", "-t", 4).out
    assert tdesign(*shlex.split(repair)[1:]).status == 0
    assert tdesign("prove", "rough-polished.npz").status == 0


def test_a_repair_brings_out_the_symmetry_that_rough_points_hide(tdesign):
    np.save("rough.npy", ICOSAHEDRON + 0.04 * scattered(12))
    repair = json.loads(tdesign("prove", "rough.npy", "-t", 5, "--json").out)["repair"]
    assert tdesign(*shlex.split(repair)[1:]).status == 0
    assert json.loads(tdesign("prove", "rough-polished.npz", "--json").out)["symmetry"] == "Ih"


def test_key_and_columns_choose_the_points(tdesign):
    angles = angles_of(ICOSAHEDRON)
    np.savez("two.npz", a=OCTAHEDRON, b=np.c_[angles["colatitude"], angles["azimuth"]])
    done = tdesign("prove", "two.npz", "--key", "b", "--columns", "colatitude,azimuth:rad")
    assert "5-design of 12 points" in done.out


def test_an_output_that_cannot_be_written_is_refused_first(tdesign):
    np.save("six.npy", OCTAHEDRON)
    done = tdesign("prove", "six.npy", "-o", "missing/out.txt")
    assert (done.status, done.out) == (2, "")


def test_the_digits_from_get_are_proved_again_unchanged(tdesign, tmp_path):
    assert tdesign("get", 9, "--with-weights", "--digits", 40, "-o", "a.csv").status == 0
    done = tdesign("prove", "a.csv", "--with-weights", "--digits", 40, "-o", "b.csv", "--json")
    assert json.loads(done.out)["digits_radius"] < 1e-40
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()
    assert tdesign("convert", "a.csv", "a.csv").status == 2
