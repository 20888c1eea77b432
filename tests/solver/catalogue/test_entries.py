"""Every shipped design is what its record says, within the catalogue's limits, and for good."""

import csv
import hashlib
from pathlib import Path

import numpy as np
import pytest

from solver import lookup, prove
from solver.catalogue import storage
from solver.catalogue.looking_up import catalogue_result
from solver.numerics.harmonics import direct_harmonic_sums, harmonic_sums, power_by_degree
from solver.numerics.sphere import to_angles
from solver.verification import mesh_ratio
from tests import oracles

ENTRIES, EVEN, RULES = lookup(), lookup(even=True), lookup(with_weights=True)
SERIES = {"fewest": {}, "even": {"even": True}, "weighted": {"with_weights": True}}
DEGREES = (*range(1, 181), *range(190, 331, 10), 400, 500, 1000)
RELEASED = Path(__file__).parents[3] / "assets" / "catalogue-released.tsv"


def read_table(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t"))


def tolerance(degree):
    return 1e-13 * max(10, degree)


def smallest(degree):
    return min((each for each in ENTRIES if each.degree == degree), key=lambda each: each.n_points)


@pytest.mark.parametrize("series", SERIES)
def test_every_entry_is_exact_by_transform(series):
    for entry in lookup(**SERIES[series]):
        points, weights = storage.whole_set(entry)
        assert (weights is not None) == (series == "weighted")
        assert points.shape == (entry.n_points, 3)
        assert np.abs(np.linalg.norm(points, axis=1) - 1).max() < 1e-14
        sums = harmonic_sums(
            to_angles(points), entry.degree, None if weights is None else weights / weights.mean()
        )
        power = power_by_degree(sums, entry.degree)[1:].sum()
        assert np.sqrt(4 * np.pi * power) / len(points) <= tolerance(entry.degree), entry


@pytest.mark.parametrize("degree", [*range(1, 23), 24, 37, 47, 55, 64])
def test_a_spread_are_designs_by_scipys_harmonics(degree):
    assert oracles.residual(lookup(degree).points, degree) <= tolerance(degree)


@pytest.mark.parametrize("degree", [100, 127, 180])
def test_a_spread_of_large_ones_are_designs_by_direct_sums(degree):
    points = lookup(degree).points
    power = power_by_degree(direct_harmonic_sums(to_angles(points), degree), degree)[1:].sum()
    assert np.sqrt(4 * np.pi * power) / len(points) <= tolerance(degree)


@pytest.mark.parametrize("degree", [1, 7, 11, 22, 49, 100, 179, 200])
def test_the_recorded_mesh_ratio_is_that_of_the_points(degree):
    design = lookup(degree)
    assert design.mesh_ratio == pytest.approx(mesh_ratio(design.points), rel=1e-9)


@pytest.mark.parametrize("degree", [1, 3, 5, 7, 11, 15, 21, 24, 35, 50, 78])
def test_a_spread_are_proved_again(degree):
    design = lookup(degree)
    # Polishing differs in its last bits from one machine to another, and the radius with it.
    assert prove(design).radius <= 3 * design.proof_radius


def test_every_entry_has_a_proof_as_close_as_the_manual_says():
    assert max(each.proof_radius for each in (*ENTRIES, *EVEN, *RULES)) < 9e-9
    assert max(each.weight_radius for each in RULES if each.least_weight < 1 - 1e-12) < 1e-6


def test_the_degrees_and_the_limits_on_evenness():
    assert {each.degree for each in ENTRIES} >= set(DEGREES)
    for entry in ENTRIES:
        limit = 1.85 if entry.degree <= 22 else 2.1 if entry.degree <= 180 else 2.4
        assert entry.mesh_ratio <= limit, entry


def test_the_sizes_beyond_180():
    for degree in DEGREES[180:]:
        limit = {500: 127_000, 1000: 510_000}.get(degree, 1.005 * (degree + 1) ** 2 / 2)
        assert smallest(degree).n_points <= limit


def test_the_sizes_beside_the_published_ones(shared_data):
    rows = read_table(shared_data / "published-sizes.tsv")
    published = {int(row["t"]): int(row["fewest_N"]) for row in rows}
    shares = np.array([smallest(t).n_points / published[t] for t in range(1, 181)])
    assert shares[:100].max() <= 1
    assert shares.max() <= 1.002
    assert np.count_nonzero(shares < 1) >= 68
    assert np.count_nonzero(shares > 1) <= 5


@pytest.mark.parametrize("degree", [4, 11, 20, 33, 47])
@pytest.mark.parametrize("series", ["even", "weighted"])
def test_a_spread_of_the_other_series_are_measured_and_proved_again(series, degree):
    found = lookup(degree, **SERIES[series])
    assert oracles.residual(found.points, degree, found.weights) <= tolerance(found.degree)
    assert found.mesh_ratio == pytest.approx(mesh_ratio(found.points), rel=1e-9)
    assert found.weights.sum() == pytest.approx(4 * np.pi, rel=1e-14)
    assert prove(found).radius <= 3 * found.proof_radius


def test_the_even_designs_are_even_at_every_degree():
    assert {each.degree for each in EVEN} >= set(DEGREES) - {1000}
    assert max(each.mesh_ratio for each in EVEN) <= 1.55


def test_the_even_designs_beside_womersleys(shared_data):
    for row in read_table(shared_data / "womersley-geometry.tsv"):
        if (degree := int(row["t"])) >= 10:
            design = lookup(degree, even=True)
            assert design.mesh_ratio < float(row["mesh_ratio"]), degree
            assert design.n_points <= (1.05 if degree >= 70 else 1.1) * int(row["N"]), degree


def test_the_rules_are_small_and_have_no_tiny_weight():
    assert {each.degree for each in RULES} >= {*range(1, 151), *range(160, 211, 10)}
    for entry in RULES:
        weights = storage.whole_set(entry)[1]
        assert weights.min() / weights.mean() == pytest.approx(entry.least_weight)
        assert entry.least_weight >= 0.1
        assert entry.degree <= 60 or entry.n_points <= 1.03 * (entry.degree + 1) ** 2 / 3


def test_the_rules_beside_the_published_ones(shared_data):
    rows = read_table(shared_data / "published-rules.tsv")
    published = {int(row["degree"]): int(row["fewest_N_with_positive_weights"]) for row in rows}
    surplus = np.array(
        [lookup(t, with_weights=True).n_points - published[t] for t in range(1, 151)]
    )
    assert surplus.max() <= 0
    assert np.count_nonzero(surplus < 0) >= 110


@pytest.mark.parametrize("series", SERIES)
def test_the_files_of_a_series_take_less_than_5_mb(series):
    paths = [storage.path_of(*each, series) for each in storage.stored_sizes(series)]
    assert sum(path.stat().st_size for path in paths) < 5e6


def test_released_entries_keep_their_points():
    rows = read_table(RELEASED)
    assert len(rows) == len(storage.index_rows()), "run `python assets/make_catalogue.py release`"
    for row in rows:
        size, series = (int(row["degree"]), int(row["n_points"])), row["series"] or "fewest"
        design = catalogue_result(storage.read_entry(*size, series))
        assert series not in SERIES or lookup(*size, **SERIES[series]).entry == design.entry
        arrays = (each for each in storage.read_orbits(design.entry) if each is not None)
        stored = b"".join(each.astype("<f8").tobytes() for each in arrays)
        assert hashlib.sha256(stored).hexdigest().startswith(row["sha256"]), row
        checksum = np.cos(np.arange(design.n_points)) @ design.points @ [1, 2, 3]
        assert checksum == pytest.approx(float(row["checksum"]), abs=1e-8), row
