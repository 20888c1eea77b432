"""The start `well-conditioned` gives designs whose basis matrix is far from singular."""

import numpy as np
import pytest

from solver import Cancelled, basis_matrix, construct, verify
from solver.starts.well_conditioned import WellConditioned, minimise_inverse_trace
from solver.support.progress import silent
from solver.verification import mesh_ratio
from solver.verification.spectrum import compute_spectrum
from tests import oracles

AT_THE_PAPERS_SIZES = {10: 1.45, 50: 3.5, 96: 3.5, 127: 3.5}


def least_sigma(basis_degree):
    usual = 3 if basis_degree >= 50 else 2 if basis_degree >= 20 else 0.5
    return AT_THE_PAPERS_SIZES.get(basis_degree, usual)


def test_one_is_shipped_for_every_degree_to_128_within_4_mb():
    paths = [WellConditioned().shipped_path((degree + 1) ** 2) for degree in range(1, 129)]
    assert sum(path.stat().st_size for path in paths) <= 4e6


@pytest.mark.parametrize("basis_degree", [3, 10, 20, 24, 41])
def test_the_default_design_is_well_conditioned_by_a_dense_factorisation(basis_degree):
    design = construct(basis_degree - 1)
    assert (design.start, design.is_design, design.notes) == ("well-conditioned", True, ())
    matrix = basis_matrix(design, basis_degree)
    sigma_min = np.sqrt(np.linalg.eigvalsh(matrix.T @ matrix)[0])
    assert sigma_min >= least_sigma(basis_degree)
    assert verify(design, spectrum=True).theorem.spectrum.sigma_min == pytest.approx(sigma_min)


@pytest.mark.slow
@pytest.mark.parametrize("first", [2, 3])
def test_every_shipped_start_is_even_and_soon_solved(first):
    for degree in range(first, 129, 2):
        design = construct(degree, (degree + 1) ** 2, method="bb", start="well-conditioned")
        assert design.is_design
        assert design.iterations <= 45, degree
        assert mesh_ratio(design.points) <= 2.5, degree
        if degree in (50, 77, 96, 127):
            spectrum = compute_spectrum(design.points, degree)
            assert (spectrum.rank, spectrum.sigma_min >= least_sigma(degree)) == ("full", True)


def test_a_computed_start_beats_the_papers_and_does_not_depend_on_the_cores(monkeypatch):
    start = WellConditioned().compute(121, silent)
    assert oracles.singular_values(construct(10, start=start).points, 10)[-1] > 1.33
    with_two = minimise_inverse_trace(45**2, 4, silent)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert np.array_equal(minimise_inverse_trace(45**2, 4, silent), with_two)


def test_computing_one_can_be_cancelled():
    def stop(stage, fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        construct(139, start="well-conditioned", progress=stop)


def test_beyond_the_shipped_sizes_the_result_says_what_is_better():
    design = construct(128, tolerance=1e-2)
    assert design.start == "perturbed"
    assert [note.remedy.option for note in design.notes] == ["start", "size"]


def test_a_result_says_whether_its_start_was_shipped():
    assert "well-conditioned (shipped)" in dict(construct(5).figures()).values()
    assert construct(10, 121, start="extremal").start_is_shipped
    assert not construct(3, 25, start="extremal").start_is_shipped
    assert not construct(5, start="spiral").start_is_shipped
