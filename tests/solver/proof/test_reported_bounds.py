"""What `prove` reports, against high precision: the bounds must be put together rightly too."""

import numpy as np
import pytest
from flint import arb, arb_mat, ctx

from solver import construct, prove
from solver.proof import attempt, subgroups
from solver.proof.failure import NotProved
from solver.symmetry.groups import group_named
from tests import oracles
from tests.solver.proof import high_precision
from tests.solver.solids import ICOSAHEDRON, scattered


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("name", "degree", "count"), [("C1", 3, 12), ("S6", 4, 24), ("D3", 4, 20)])
def test_every_reported_bound_holds_and_is_near_the_truth(name, degree, count, seed, monkeypatch):
    seen, real_residual, real_choice = {}, attempt.bound_residual, attempt.choose_unknowns

    def shaken(plan, start, *_):
        return start._replace(moving=start.moving + 1e-10 * scattered(plan.n_free, seed))

    def residual_of(points, *rest):
        seen["points"] = points
        return real_residual(points, *rest)

    def choice(*arguments):
        seen["chosen"], estimate = real_choice(*arguments)
        return seen["chosen"], estimate

    monkeypatch.setattr(attempt, "polish_by_newton", shaken)
    monkeypatch.setattr(attempt, "bound_residual", residual_of)
    monkeypatch.setattr(attempt, "choose_unknowns", choice)
    proof = prove(construct(degree, count, symmetry=name, start="random", seed=seed))
    bounds, matrices, chosen = proof.bounds, group_named(name).matrices, seen["chosen"]
    assert proof.symmetry == name

    sums = sum(oracles.basis_matrix(scattered(40) @ each.T, degree) for each in matrices)
    assert bounds.conditions == len(chosen) == np.linalg.matrix_rank(sums[1:], tol=1e-9)
    with ctx.workprec(high_precision.BITS):
        residual = high_precision.residual(seen["points"], degree)
        assert residual <= bounds.residual <= 1.001 * residual
        whole = np.array(high_precision.normal_matrix(seen["points"], degree).tolist())
        square, level = arb_mat(whole[np.ix_(chosen, chosen)].tolist()), bounds.singular_value**2
        assert high_precision.eigenvalues_above(square, level) == len(chosen)
        assert high_precision.eigenvalues_above(square, level / 0.79) < len(chosen)
        degrees = range(2, degree + 1, 2) if name == "S6" else range(1, degree + 1)
        squared = sum(arb(n**4 * (2 * n + 1)) / (n * (n + 1)) for n in degrees)
        assert len(matrices) * squared.sqrt() <= bounds.lipschitz


def test_the_entries_error_reaches_the_theorem(monkeypatch):
    points, real = construct(3, 12, start="random"), attempt.Gram.lower_triangle
    assert prove(points).proved
    monkeypatch.setattr(attempt.Gram, "lower_triangle", lambda *each: (real(*each)[0], 100.0))
    monkeypatch.setattr(attempt, "_MOST_UNKNOWNS_IN_BALLS", 0)
    assert "s > 0 fails" in prove(points).reason


def test_nothing_is_proved_in_arithmetic_that_fails_its_checks(monkeypatch):
    def failing():
        raise NotProved("this process does not round to nearest")

    monkeypatch.setattr(subgroups, "check_arithmetic", failing)
    assert prove(ICOSAHEDRON).reason == "This process does not round to nearest."
