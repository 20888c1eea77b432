"""The run, the verdict, the theorem and their words say the same of the same points."""

import numpy as np
import pytest
from hypothesis import assume, example, given, settings, strategies as st

from solver import InputError, Status, construct, iterate, verify
from solver.sizes import fewest_points
from solver.starts.lattices import fibonacci
from solver.verification import word_verdict
from tests.solver.solids import CUBE, ICOSAHEDRON, OCTAHEDRON, TETRAHEDRON, scattered, turned

SOLIDS = {"4": TETRAHEDRON, "6": OCTAHEDRON, "8": CUBE, "12": ICOSAHEDRON}
seeded = settings(max_examples=30, deadline=None, derandomize=True, database=None)


def assert_agreement(result):
    found = verify(result, spectrum=True)
    is_trapped = result.status is Status.STATIONARY
    assert (found.is_design, found.stationary) == (result.is_design, is_trapped)
    assert word_verdict(found, result).heading.startswith("Stationary") == is_trapped
    assert (result.status == "stationary") == is_trapped
    assert ("stationary" in found.verdict) == is_trapped
    if (
        result.residual > 1e-12
    ):  # Below that the points are a design to rounding, whatever is asked.
        assert found.theorem.hypotheses[2].holds == (result.is_design or is_trapped)
    else:
        assert found.theorem.hypotheses[2].holds
    if found.theorem.applies:
        assert result.objective <= found.theorem.objective_bound + 1e-28


@seeded
@given(
    degree=st.integers(1, 5),
    surplus=st.integers(0, 12),
    method=st.sampled_from(["bb", "qn", "algorithm1", "newton"]),
    seed=st.integers(0, 99),
    tolerance=st.sampled_from([None, 1e-3, 1e-20]),
    steps=st.sampled_from([3, 30, 80]),
)
def test_wherever_a_run_ends(degree, surplus, method, seed, tolerance, steps):
    options = {"method": method, "seed": seed, "tolerance": tolerance, "max_iterations": steps}
    result = construct(degree, fewest_points(degree) + surplus, start="random", **options)
    assume(result.residual > 1e-20)
    assert_agreement(result)


@seeded
@given(
    solid=st.sampled_from(list(SOLIDS)),
    degree=st.integers(2, 6),
    digits=st.floats(2, 12),
    steps=st.integers(0, 3),
)
@example(solid="6", degree=4, digits=12, steps=0)
@example(solid="6", degree=4, digits=2, steps=0)
def test_at_any_distance_from_a_trap(solid, degree, digits, steps):
    points = np.tile(turned(SOLIDS[solid]), (6, 1))
    start = points + 10**-digits * scattered(len(points))
    result = construct(degree, start=start, max_iterations=steps)
    assume(not 0.98 < result.residual / result.tolerance < 1.02)  # A run keeps a margin of 1 %.
    assert_agreement(result)


def test_rounding_alone_is_no_trap():
    assert_agreement(construct(3, start=OCTAHEDRON, tolerance=1e-30))


@seeded
@given(copies=st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2)), max_size=4), data=st.data())
def test_antipodal_means_the_same_to_the_verdict_and_to_a_run(copies, data):
    axes = scattered(len(copies) + 1)
    counts = np.array([(1, 1), *copies])
    points = np.repeat(np.vstack([axes, -axes]), counts.T.ravel(), axis=0)
    points = points[data.draw(st.permutations(range(len(points))))]
    is_antipodal = (counts[:, 0] == counts[:, 1]).all()
    assert verify(points).geometry.antipodal == is_antipodal
    if is_antipodal:
        assert verify(iterate(1, start=points, antipodal=True).finish()).geometry.antipodal
    else:
        with pytest.raises(InputError, match="antipodal"):
            iterate(1, start=points, antipodal=True)


def test_advice_follows_from_the_cause():
    too_few = construct(4, 9, start="random")
    assert "special symmetry" in too_few.notes[0]
    catalogued = construct(5, start=np.tile(OCTAHEDRON, (2, 1)))
    assert "The catalogue has a design of this size" in catalogued.notes[0]
    trapped = construct(4, start=np.tile(OCTAHEDRON, (6, 1)))
    assert "another start" in word_verdict(verify(trapped), trapped).notes[0]
    cut_short = construct(4, max_iterations=1)
    assert "iterations ran out" in cut_short.notes[0]
    assert word_verdict(verify(cut_short), on_the_way=True).heading == "Not a design yet"


def test_a_lattice_that_passes_the_tolerance_is_not_headed_a_design():
    lattice = word_verdict(verify(fibonacci(2000), 5, tolerance=1e-3))
    assert (lattice.heading, lattice.tone) == ("Within tolerance of a 5-design", "fair")
    rough = construct(5, 36).points + np.random.default_rng(0).normal(0, 3e-6, (36, 3))
    assert word_verdict(verify(rough)).heading == "An approximate 5-design"
