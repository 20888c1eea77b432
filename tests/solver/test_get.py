"""`get` hands over the best points for a request, and says what they lack."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from solver import (
    InputError,
    analyse,
    construct,
    fit_weights,
    get,
    lookup,
    orient,
    prove,
    read_points,
    search,
    verify,
    without_opposites,
    write_points,
)
from solver.catalogue import storage
from solver.numerics.sphere import from_angles
from solver.request import Request
from solver.routes import best_routes
from solver.symmetry.groups import group_named
from solver.verification import mesh_ratio
from tests import oracles

RAISED_DOME = from_angles(np.radians([60] * 8 + [30] * 4 + [0]), np.arange(13) * np.pi / 4)


def has_symmetry(points, name):
    images = points @ group_named(name).matrices.transpose(0, 2, 1)
    return np.abs(images[:, :, None] - points).max(axis=3).min(axis=2).max() < 1e-10


def remedies(result):
    return [note.remedy.option for note in result.notes if hasattr(note, "remedy")]


@pytest.mark.parametrize("degree", [1, 6, 21, 50, 100, 185])
def test_the_smallest_entry_unless_an_even_one_is_nearly_as_small(degree):
    fewest, even = lookup(degree), lookup(degree, even=True)
    is_even_better = fewest.mesh_ratio > 1.55 and even.n_points <= 1.01 * fewest.n_points
    found = get(degree)
    assert (found.source, found.n_points) == (
        "catalogue",
        (even if is_even_better else fewest).n_points,
    )


@pytest.mark.parametrize(
    ("degree", "name"),
    [(5, "Ci"), (5, "D5"), (5, "T"), (9, "C3"), (15, "D3"), (21, "C3"), (3, "C4v")],
)
def test_an_entry_comes_in_the_standard_orientation_of_the_group(degree, name):
    found = get(degree, symmetry=name)
    assert found.source == "catalogue"
    assert has_symmetry(found.points, name)
    assert oracles.residual(found.points, degree) < 1e-11


def test_the_index_lists_every_entry_as_it_is():
    rows = storage.index_rows()
    stored = [(series, *size) for series in storage.SERIES for size in storage.stored_sizes(series)]
    assert [row[:3] for row in rows] == stored
    for row in (row for row in rows if row.n_points <= 150):
        entry = storage.read_entry(row.degree, row.n_points, row.series)
        rotation = np.array(row.rotation.split() or np.eye(3), dtype=float).reshape(3, 3)
        assert has_symmetry(storage.whole_set(entry)[0] @ rotation.T, row.point_group), row
        assert row.mesh_ratio == pytest.approx(entry.mesh_ratio, abs=1e-6)


def test_a_size_without_a_degree_gets_the_highest_and_a_note_on_weights():
    for found, degree in ((get(at_most=64), 10), (get(order=5), 10), (get(n_points=60), 10)):
        assert (found.degree, remedies(found)) == (degree, ["with_weights"])
    rule = get(n_points=32, with_weights=True)
    assert oracles.residual(rule.points, 9, rule.weights) < 1e-12
    assert rule.notes == ()


def test_an_exact_size_is_computed_and_even():
    found = get(4, 42)
    assert found.n_points == 42
    assert oracles.residual(found.points, 4) < 1e-12
    assert mesh_ratio(found.points) < 1.4


@pytest.mark.parametrize(
    ("arguments", "source", "most"),
    [
        ({"degree": 560}, "build", 562**2),
        ({"degree": 800}, "catalogue", 510_000),
        ({"degree": 260, "with_weights": True}, "build", 0.43 * 261**2),
        ({"degree": 999, "size": "even"}, "build", 1.31 * 1000**2),
    ],
)
def test_beyond_the_entries_the_smaller_answer_comes_with_a_note(arguments, source, most):
    route = best_routes(Request(**{"size": "fewest"} | arguments))[0]
    assert ("catalogue" if route.entry else "build", route.goal) == (source, None)
    assert route.n_points <= most
    assert remedies(route) == ["seconds"]


def test_a_lattice_with_weights_is_a_rule():
    rule = get(211, with_weights=True)
    assert (rule.source, verify(rule).is_rule) == ("build", True)


def test_a_search_with_no_time_still_gives_a_design():
    found = get(12, symmetry="C7", seconds=1e-3)
    assert oracles.residual(found.points, 12) < 1e-11
    assert has_symmetry(found.points, "C7")
    assert remedies(found) == ["seconds"]


@pytest.mark.parametrize(
    ("arguments", "option", "nearest"),
    [({"n_points": 20}, "n_points", "60"), ({"at_most": 59}, "at_most", "60")],
)
def test_too_few_points_are_refused_with_the_nearest_size(arguments, option, nearest):
    with pytest.raises(InputError) as refused:
        get(10, **arguments)
    assert (refused.value.remedy.option, refused.value.remedy.choices) == (option, (nearest,))


def test_points_that_are_a_design_already_get_none_added():
    kept = lookup(5).points
    assert np.array_equal(search(5, keep=kept, starts=1).points, kept)


def test_a_search_around_crowded_points_reaches_a_size_that_works():
    found = search(3, keep=RAISED_DOME, starts=4)
    assert oracles.residual(found.points, 3) < 1e-12
    assert np.array_equal(found.points[:13], RAISED_DOME)


def test_a_missed_quality_is_a_note():
    uneven = search(17, even=True, symmetry="C1", starts=1)
    assert bool(uneven.notes) == (mesh_ratio(uneven.points) > 1.55) is True
    start = np.vstack([rule := lookup(9, with_weights=True).points, rule[0] + 1e-6])
    assert remedies(construct(9, start=start, with_weights=True)) == ["seed"]


def test_weights_stay_with_a_rotated_rule_and_claims_do_not_survive_a_change():
    rotated = orient(lookup(11, with_weights=True), top=0)
    assert (verify(rotated).strength, prove(rotated).degree) == (11, 11)
    cube = [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
    fitted = fit_weights(np.vstack([cube, np.eye(3), -np.eye(3)]))
    half = without_opposites(fitted)
    assert not hasattr(half, "degree")
    assert (half.with_weights, half.record) == (True, None)
    assert fitted.statement in repr(fitted)


def test_a_file_states_only_what_is_true_of_its_contents(tmp_path):
    write_points(path := tmp_path / "a.json", lookup(5))
    stored = json.loads(path.read_text())
    path.write_text(json.dumps(stored | {"points": stored["points"][:9]}))
    whole = orient(lookup(5), top=1)
    for number, (points, is_design) in enumerate(
        [
            (read_points(path), False),
            (whole, True),
            (replace(whole, points=whole.points + 0.1), False),
        ]
    ):
        write_points(header := Path(tmp_path, f"{number}.h"), points)
        assert ("5-design" in header.read_text()) == ("4 pi /" in header.read_text()) == is_design
    write_points(header, lookup(11, with_weights=True), columns="x,y,z")
    assert "4 pi /" not in header.read_text()


def test_odd_numbers_from_a_user_are_accepted_or_refused_plainly():
    assert construct(2, method=lambda s, y: np.array(s @ s / (s @ y))).is_design
    with pytest.raises(InputError):
        construct(2, method=lambda s, y: 10**400)
    with pytest.raises(InputError):
        analyse(lookup(3), [[1, 2], [1]] * 3, 1)
