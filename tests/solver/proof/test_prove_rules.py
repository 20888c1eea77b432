"""`prove` with weights, from the user's side."""

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

from solver import lookup, prove
from solver.numerics.sphere import angle_between
from solver.proof import proving
from solver.proof.screening import Screened
from solver.symmetry.detection import find_point_group
from solver.symmetry.matching import Matcher
from tests import oracles
from tests.solver.solids import scattered, turned


def lebedev(degree):
    points, weights = lebedev_rule(degree)
    return points.T, weights


@pytest.mark.parametrize("degree", range(5, 30, 2))
def test_lebedevs_rules_are_proved(degree):
    points, weights = lebedev(degree)
    proof = prove(points, degree, weights=weights)
    assert proof.proved
    assert max(proof.radius, proof.weight_radius) < 1e-9
    assert ("negative" in proof.statement) == (weights.min() < 0)
    assert oracles.residual(proof.points, degree, proof.weights) < 1e-13


@pytest.mark.parametrize("degree", [7, 9, 17])
@pytest.mark.parametrize("digits", [6, 9])
def test_the_radii_of_a_rounded_rule_reach_the_polished_one(degree, digits):
    points, weights = lebedev(degree)
    order = np.random.default_rng(0).permutation(len(points))
    rough, rough_weights = turned(points)[order].round(digits), (5 * weights[order]).round(digits)
    proof = prove(rough, degree, weights=rough_weights)
    assert proof.proved
    rough /= np.linalg.norm(rough, axis=1, keepdims=True)
    assert angle_between(rough, proof.points).max() <= proof.radius < 100 * 10.0**-digits
    # These rules are rigid under their group, so the exact weights are Lebedev's own.
    off = np.abs(weights[order] / (rough_weights * 4 * np.pi / rough_weights.sum()) - 1).max()
    assert off <= proof.weight_radius <= 3 * off


@pytest.mark.parametrize("is_screened", [True, False])
@pytest.mark.parametrize(
    ("points", "weights", "degree"),
    [
        (*lebedev(7), 8),
        (*lebedev(17), 19),
        (lebedev(9)[0], lebedev(9)[1] * np.linspace(0.9, 1.1, 38), 9),
        (scattered(11), np.linspace(1, 2, 11), 5),
        (np.abs(scattered(60)), np.linspace(1, 2, 60), 1),
    ],
)
def test_what_is_no_rule_is_never_proved(points, weights, degree, is_screened, monkeypatch):
    def unscreened(points, weights, degree, progress):
        return Screened(find_point_group(Matcher(points), 1e-8), 1.0, 1.0, 0.01)

    if not is_screened:
        monkeypatch.setattr(proving, "screen", unscreened)
    proof = prove(points, degree, weights=weights)
    assert (proof.proved, proof.radius, proof.weight_radius) == (False, None, None)


def test_a_rule_is_never_called_a_design():
    rule = lookup(9, with_weights=True)
    assert "design" not in prove(rule).statement
    assert not prove(rule.points, 9).proved
