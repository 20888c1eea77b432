"""A further column is a weight only on evidence."""

import numpy as np
import pytest

from tests.solver.solids import CUBE, ICOSAHEDRON, OCTAHEDRON, angles_of, scattered

# Lebedev's rule of degree 5. Its points alone have strength 3.
RULE = np.vstack([OCTAHEDRON, CUBE])
WEIGHTS = np.array([1 / 15] * 6 + [3 / 40] * 8)
RULE_IN_DEGREES = np.degrees([angles_of(RULE)[name] for name in ("azimuth", "colatitude")]).T


@pytest.mark.parametrize("total", [1, 2, 2 * np.pi, 14, 100, 5000])
@pytest.mark.parametrize("directions", [RULE, RULE_IN_DEGREES], ids=["vectors", "angles"])
def test_weights_of_any_sum_show_in_what_they_integrate(read_table, directions, total):
    weights = (total * WEIGHTS).round(4)
    read = read_table(np.column_stack([directions, weights]))
    np.testing.assert_allclose(read.points, RULE, atol=1e-14)
    np.testing.assert_array_equal(read.weights, weights)
    assert "is a guess" in read.notes[-1]


@pytest.mark.parametrize("in_angles", [False, True])
def test_other_numbers_are_no_weights_until_the_user_says_so(read_table, in_angles):
    numbers = np.random.default_rng(0).uniform(1, 2, 14)
    values = np.column_stack([RULE_IN_DEGREES if in_angles else RULE, numbers])
    read = read_table(values)
    assert read.weights is None
    (columns,) = read.notes[-1].remedy.choices
    np.testing.assert_array_equal(read_table(values, columns=columns).weights, numbers)


B_VALUES = np.array([0, *[995, 3000, 1005, 2990] * 3])
GRADIENTS = np.vstack([np.zeros(3), ICOSAHEDRON])


@pytest.mark.parametrize(
    "values",
    [
        np.column_stack([GRADIENTS, B_VALUES]),
        np.column_stack([GRADIENTS, B_VALUES]).T,
        np.column_stack([B_VALUES, GRADIENTS * np.sqrt(B_VALUES / 3000)[:, None]]),
        np.column_stack([GRADIENTS * np.sqrt(B_VALUES / 3000)[:, None], B_VALUES]),
        np.column_stack([np.vstack([scattered(1), ICOSAHEDRON]), np.maximum(B_VALUES, 5)]),
    ],
    ids=["MRtrix", "transposed", "first and scaled", "last and scaled", "b = 5 with a direction"],
)
def test_b_values_are_no_weights_and_b_0_has_no_direction(read_table, values):
    for read in (first := read_table(values), read_table(values, columns=first.columns)):
        np.testing.assert_allclose(read.points, ICOSAHEDRON, atol=1e-15)
        assert (read.weights, read.dropped) == (None, 1)
    assert "2 shells" in first.notes[-1]
