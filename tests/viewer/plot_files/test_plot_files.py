import csv
import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import solver
from solver.starts.lattices import uniform
from solver.verification.point_measures import MeasuredPoints
from viewer.plot_files import MapPlot, encode_plot
from viewer.plots.convergence import CurvesPlot, RunCurves
from viewer.plots.verification import DegreesPlot, SpectrumPlot
from viewer.scene.colouring import SphereContent
from viewer.scene.flat_map import flat_map
from viewer.scene.model import Display

POINTS = uniform(40, np.random.default_rng(0))
FOUND = solver.verify(POINTS, 3, spectrum=True)
RUN = RunCurves(
    "Barzilai-Borwein, weighted",
    np.array([0.1, 1 / 3e5, 0]),
    np.array([1, np.nan, 1e-9]),
    np.array([0, 0.5, 1]),
    np.array([False, True, False]),
)
PLOTS = {
    "curves": CurvesPlot([RUN, RUN], 1e-8),
    "spectrum": SpectrumPlot(FOUND.theorem.spectrum, 40),
    "degrees": DegreesPlot(FOUND),
    "map": MapPlot(
        flat_map(SphereContent(*[MeasuredPoints(POINTS, 3, POINTS)] * 2), Display(), height=60)
    ),
}


def rows(plot):
    return list(csv.DictReader(io.StringIO(encode_plot(plot, "csv").decode())))


@pytest.mark.parametrize(
    ("name", "label"),
    [("curves", "Iteration"), ("spectrum", "Y_{4}"), ("degrees", "Residual"), ("map", "nearest")],
)
def test_each_plot_is_a_labelled_svg(name, label):
    svg = encode_plot(PLOTS[name], "svg")
    assert ElementTree.fromstring(svg).get("width") == "360pt"
    assert label in svg.decode()


def test_a_png_has_the_resolution_of_print_and_shows_the_curve():
    with Image.open(io.BytesIO(encode_plot(PLOTS["spectrum"], "png"))) as image:
        assert (image.width, round(image.info["dpi"][0])) == (1500, 300)
        red, _, blue = np.asarray(image.convert("RGB")).astype(int).T
    assert (blue - red > 120).any(axis=1).mean() > 0.7


def test_the_curves_keep_every_digit_and_leave_out_what_was_not_computed():
    second = rows(PLOTS["curves"])[1]
    assert second["method"] == RUN.method
    assert float(second["objective"]) == 1 / 3e5
    assert (second["gradient_norm"], second["step_replaced"]) == ("", "1")


def test_a_run_that_starts_at_zero_can_be_drawn():
    still = RunCurves("Newton", *np.zeros((3, 1)), np.zeros(1, bool))
    assert b"Newton" in encode_plot(CurvesPlot([still], 0), "svg")


def test_estimates_and_bounds_are_called_so():
    exact = FOUND.theorem.spectrum
    assert [float(row["singular_value"]) for row in rows(SpectrumPlot(exact, 40))] == list(
        exact.values
    )
    unsure = SpectrumPlot(replace(exact, exact=False, rank="undecided"), 40)
    kinds = [row["kind"] for row in rows(unsure)]
    assert (kinds[1], kinds[-1]) == ("estimate", "upper bound")
    assert all(word in encode_plot(unsure, "svg") for word in (b"estimated", b"undecided"))


def test_the_map_s_numbers_are_the_points_and_their_spacing():
    table = np.genfromtxt(io.BytesIO(encode_plot(PLOTS["map"], "csv")), delimiter=",", names=True)
    np.testing.assert_array_equal(table["z"], POINTS[:, 2])
    nearest = np.degrees(np.arccos(np.sort(POINTS @ POINTS.T)[:, -2]))
    np.testing.assert_allclose(table["spacing_deg"], nearest)


def test_the_spectrum_names_its_condition_number_and_at_the_papers_sizes_the_papers_least():
    points = uniform(121, np.random.default_rng(0))
    spectrum = solver.verify(points, 9, spectrum=True).theorem.spectrum
    condition = np.linalg.cond(solver.basis_matrix(points, 10))
    svg = encode_plot(SpectrumPlot(spectrum, 121), "svg").decode()
    assert (f"{condition:.3g}" in svg, "1.3270" in svg) == (True, True)
    assert SpectrumPlot(spectrum, 144).published_least is None
