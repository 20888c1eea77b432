"""A user's own step rule."""

from itertools import islice

import numpy as np
import pytest

from solver import InputError, construct, iterate
from tests import oracles


def short_bb(s, y):
    return abs(s @ y) / (y @ y)


def test_the_rule_sees_the_last_changes_and_its_length_is_taken():
    seen = []

    def watching(s, y):
        seen.append((s, y))
        return 0.25

    first, second, third = islice(iterate(2, 4, method=watching, start="random"), 3)
    before, after = (oracles.legendre_objective(each.points, 2)[1] for each in (first, second))
    np.testing.assert_allclose(seen[0][0], (second.points - first.points).ravel(), atol=1e-14)
    np.testing.assert_allclose(seen[0][1], (after - before).ravel(), atol=1e-12)
    moved = second.points - 0.25 * after
    np.testing.assert_allclose(third.points, moved / np.linalg.norm(moved, axis=1)[:, None])


@pytest.mark.parametrize("degree", [2, 10])
def test_a_good_rule_reaches_a_design_under_its_own_name(degree):
    result = construct(degree, method=short_bb)
    assert (result.is_design, result.method) == (True, "short_bb")
    assert oracles.residual(result.points, degree) <= result.tolerance


def test_an_exception_comes_with_the_users_own_frames_only():
    def faulty(s, y):
        return s[1000]

    with pytest.raises(InputError) as raised:
        construct(2, method=faulty, start="random")
    message = str(raised.value)
    assert all(part in message for part in ("IndexError", "return s[1000]", __file__))
    assert message.count('File "') == 1


@pytest.mark.parametrize("length", [np.nan, np.inf, 0, None, "1", np.ones(2), 1j])
def test_an_unusable_length_ends_the_run(length):
    with pytest.raises(InputError, match="step 2"):
        construct(2, method=lambda s, y: length, start="random")
