"""The commands and flags for weights, kept points, comparisons, orientation and web pages."""

import io
import json

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

from solver import lookup, read_points, search
from solver.starts.lattices import fibonacci
from tests import oracles


def residual_of(path, degree):
    stored = read_points(path)
    return oracles.residual(stored.points, degree, stored.weights)


def save_dome():
    points = fibonacci(50)
    np.savetxt("dome.txt", points[points[:, 2] > 0])


@pytest.mark.parametrize("command", ["lookup 9", "build 9", "search 9 --starts 6 --jobs 1"])
def test_a_rule_is_saved_with_its_weights_and_is_no_design(tdesign, command):
    assert tdesign(*command.split(), "--with-weights", "-o", "rule.txt").status == 0
    table = np.loadtxt("rule.txt")
    assert len(table) < 48
    assert table[:, 3].sum() == pytest.approx(4 * np.pi)
    assert oracles.residual(table[:, :3], 9, table[:, 3]) <= 1e-12
    assert tdesign("verify", "rule.txt", "-t", 9, "--with-weights").status == 0
    assert tdesign("verify", "rule.txt", "-t", 9).status == 1
    assert json.loads(tdesign("prove", "rule.txt", "--with-weights", "--json").out)["proved"]


def test_the_repair_that_is_offered_for_a_rough_rule_works(tdesign):
    points, weights = lebedev_rule(11)
    noise = 1 + 1e-5 * np.random.default_rng(0).standard_normal(len(weights))
    np.savetxt("rough.txt", np.column_stack([points.T, weights * noise]))
    found = json.loads(tdesign("verify", "rough.txt", "--with-weights", "--json").out)
    assert (found["degree"], found["accuracy"]) == (11, "approximate")
    words = found["repair"].split()
    assert tdesign(*words[1:]).status == 0
    assert residual_of(words[words.index("-o") + 1], 11) <= 1.1e-12


def test_weigh_finds_lebedevs_weights_for_his_points(tdesign):
    points, weights = lebedev_rule(11)
    np.savetxt("points.txt", points.T)
    assert json.loads(tdesign("weigh", "points.txt", "-o", "a.npz", "--json").out)["degree"] == 11
    np.testing.assert_allclose(read_points("a.npz").weights, weights, rtol=1e-9)


def test_a_dome_gets_no_exact_weights_but_its_voronoi_areas(tdesign, tmp_path):
    save_dome()
    refused = tdesign("weigh", "dome.txt", "-o", "a.txt")
    assert refused.status == 1
    assert "--voronoi" in refused.err
    assert not (tmp_path / "a.txt").exists()
    assert tdesign("weigh", "dome.txt", "--voronoi", "-o", "a.txt").status == 0
    table, samples = np.loadtxt("a.txt"), fibonacci(100_000)
    counts = np.bincount((samples @ table[:, :3].T).argmax(axis=1))
    np.testing.assert_allclose(table[:, 3], 4 * np.pi * counts / len(samples), rtol=0.01)


@pytest.mark.parametrize("command", ["build 4", "search 4 --starts 6 --jobs 1"])
def test_kept_points_begin_the_design_unchanged(tdesign, command):
    np.savetxt("kept.txt", fibonacci(5))
    assert tdesign(*command.split(), "--keep", "kept.txt", "-o", "a.txt").status == 0
    assert np.array_equal(np.loadtxt("a.txt")[:5], read_points("kept.txt").points)
    assert residual_of("a.txt", 4) <= 1e-12


@pytest.mark.slow
def test_smaller_designs_that_were_too_uneven_are_named():
    points = fibonacci(24)
    found = search(4, keep=points[points[:, 2] > 0.2], starts=60, jobs=1)
    size, ratio = found.passed_over[-1]
    assert size < found.n_points
    assert ratio > 3 >= found.mesh_ratio


def test_too_few_points_around_a_dome_are_refused(tdesign):
    save_dome()
    assert tdesign("build", 6, "--keep", "dome.txt", "-n", 26).status == 2


def test_lookup_by_order_by_size_and_for_evenness(tdesign):
    def looked_up(*words):
        fields = json.loads(tdesign("lookup", *words, "--json").out)
        return fields["degree"], fields["n_points"]

    assert looked_up("--order", 5) == looked_up("--at-most", 64) == (10, 60)
    assert looked_up(11, "--even") == (11, 72)


def test_a_chosen_point_goes_to_the_top_and_pairs_are_halved(tdesign):
    turned = np.loadtxt(io.StringIO(tdesign("lookup", 9, "--top", 3, "--front", 5, "-o", "-").out))
    np.testing.assert_allclose(turned[2], [0, 0, 1], atol=1e-15)
    assert turned[4, 0] > abs(turned[4, 1]) == pytest.approx(0, abs=1e-15)
    assert oracles.residual(turned, 9) <= 1e-12
    assert tdesign("lookup", 5, "--without-opposites", "-o", "half.bvec").status == 0
    assert np.loadtxt("half.bvec").shape == (3, 6)
    assert "--with-opposites" in tdesign("verify", "half.bvec").out
    assert tdesign("verify", "half.bvec", "-t", 5, "--with-opposites").status == 0


def test_compare_measures_files_and_rivals_and_saves_its_plot(tdesign, tmp_path):
    np.savetxt("a.txt", lookup(7).points)
    found = json.loads(tdesign("compare", "a.txt", "lebedev", "-o", "a.svg", "--json").out)
    assert [(each["n_points"], each["degree"]) for each in found["sets"]] == [(24, 7), (26, 7)]
    assert "<svg" in (tmp_path / "a.svg").read_text("utf-8")


@pytest.mark.parametrize(
    "words",
    [
        "build 5 --with-weights --method algorithm1",
        "build 5 --start icosahedral -n 50",
        "search 5 --even -n 12",
        "lookup 5 --even --with-weights",
        "lookup 5 --order 2",
        "lookup 5 --top 13 -o a.txt",
        "lookup 2 --without-opposites -o a.txt",
        "verify dome.txt --with-weights",
        "weigh dome.txt -t 0",
        "compare missing.txt",
        "compare fibonacci random",
        "compare dome.txt -o a.pdf",
        "export -o a.html",
        "export dome.txt --lesson -o a.html",
        "export dome.txt -o a.txt",
        "export --example other -o a.html",
        "export --link degree=3 -o a.html",
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(tdesign, tmp_path, words):
    save_dome()
    refused = tdesign(*words.split())
    assert (refused.status, refused.out, refused.err.count("\n")) == (2, "", 1)
    assert [each.name for each in tmp_path.iterdir()] == ["dome.txt"]
