"""Which of a file's arrays holds the points."""

import numpy as np
import pytest

from solver import AmbiguousFile, read_points
from solver.support.errors import InputError
from tests.solver.formats.samples import ANGLES, FACES, POINTS, SAVERS, WEIGHTS
from tests.solver.solids import OCTAHEDRON

OBVIOUS = {
    "alone": {"A": POINTS},
    "transposed": {"A": POINTS.T, "t": 5},
    "with faces": {"V": POINTS, "F": FACES + 1.0},
    "with normals": {"normals": -POINTS, "vertices": POINTS},
    "with a gradient": {"G": POINTS * WEIGHTS[:, None], "X": POINTS},
    "flat": {"vertices": POINTS.ravel(), "indices": FACES.ravel()},
    "vectors": {"z": POINTS[:, 2], "x": POINTS[:, 0], "y": POINTS[:, 1]},
    "angles": {"phi": ANGLES["azimuth"], "theta": ANGLES["colatitude"]},
}


@pytest.fixture(params=SAVERS)
def read_arrays(request, tmp_path):
    def read(arrays, **options):
        # Only MAT 4, which has no signature, needs its suffix.
        path = tmp_path / "arrays.mat"
        SAVERS[request.param](path, arrays)
        return read_points(path, **options)

    return read


@pytest.mark.parametrize("case", OBVIOUS)
def test_the_obvious_array_is_taken(read_arrays, case):
    np.testing.assert_allclose(read_arrays(OBVIOUS[case]).points, POINTS, atol=1e-14)


@pytest.mark.parametrize("case", ["alone", "transposed", "vectors", "angles"])
def test_weights_beside_the_points_are_found(read_arrays, case):
    np.testing.assert_array_equal(read_arrays({**OBVIOUS[case], "w": WEIGHTS}).weights, WEIGHTS)


def test_several_sets_are_listed_and_each_can_be_chosen(read_arrays):
    sets = {"big": POINTS, "small": OCTAHEDRON}
    for wrong_key in (None, "medium"):
        with pytest.raises(AmbiguousFile, match=r"`key` as one of: big \(12x3\) or small") as asked:
            read_arrays(sets, key=wrong_key)
        assert asked.value.choices == ("big", "small")
    for key, points in sets.items():
        read = read_arrays(sets, key=key)
        np.testing.assert_allclose(read.points, points, atol=1e-15)
        assert (read.key, read.available_keys) == (key, ("big", "small"))


def test_a_file_without_points_says_what_it_has(read_arrays):
    with pytest.raises(InputError, match=r"no array .* only 'degree'"):
        read_arrays({"degree": np.array([5.0])})


@pytest.mark.parametrize("n_signals", [12, 10_002])
def test_a_stack_of_signals_is_not_so_many_point_sets(tmp_path, n_signals):
    signals = np.random.default_rng(0).normal(size=(n_signals, 2, 8))
    np.savez(tmp_path / "a.npz", responses=signals, directions=POINTS)
    read = read_points(tmp_path / "a.npz")
    assert (read.key, read.available_keys) == ("directions", ("directions",))
    assert read.notes[0].remedy.choices == ("responses/1",)
    chosen = read_points(tmp_path / "a.npz", key="responses/7", columns="azimuth,elevation:rad")
    np.testing.assert_allclose(chosen.points[:, 2], np.sin(signals[6, 1]), atol=1e-15)


def test_a_stack_of_point_sets_is_listed(tmp_path):
    np.savez(tmp_path / "a.npz", sets=[POINTS, -POINTS], other=OCTAHEDRON)
    with pytest.raises(AmbiguousFile) as asked:
        read_points(tmp_path / "a.npz")
    assert set(asked.value.choices) == {"sets/1", "sets/2", "other"}


def test_choosing_among_arrays_is_called_a_guess(read_arrays):
    note = read_arrays(OBVIOUS["with a gradient"]).notes[-1]
    assert ("is a guess" in note.cause, note.remedy.option, note.remedy.choices) == (
        True,
        "key",
        ("G",),
    )


def test_two_vectors_that_could_be_weights_are_not_said_to_be_used(read_arrays):
    shares = WEIGHTS / WEIGHTS.sum()
    read = read_arrays({"points": POINTS, "a": shares, "b": shares[::-1]})
    assert read.weights is None
    assert [note.partition(" as weights")[0] for note in read.notes] == ["Did not use 'a' and 'b'"]
