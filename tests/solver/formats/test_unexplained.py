"""A reading must explain the whole file, or else ask or say what it passed over."""

import json

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.io import savemat

from solver import AmbiguousFile, InputError, lookup, read_points, verify, write_points
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, angles_of, scattered, turned

SEVEN = turned(lookup(7).points)
FIVE = turned(ICOSAHEDRON)


def degrees(points):
    return np.degrees([angles_of(points)[name] for name in ("azimuth", "elevation")]).T


def rows(values, form):
    return "".join(form.format(*row) + "\n" for row in np.asarray(values).tolist())


def lebedev(degree):
    points, weights = lebedev_rule(degree)
    return np.column_stack([points.T, weights])


@pytest.fixture
def read(tmp_path):
    def from_text(text, **options):
        (tmp_path / "a").write_text(text)
        return read_points(tmp_path / "a", **options)

    return from_text


READABLE = {
    "pandas' default header": (SEVEN, "0,1\n" + rows(degrees(SEVEN), "{},{}")),
    "with its index too": (SEVEN, ",0,1\n" + rows(np.c_[:24, degrees(SEVEN)], "{:.0f},{},{}")),
    "pandas' split JSON": (
        SEVEN,
        json.dumps({"columns": list("zxy"), "data": SEVEN[:, [2, 0, 1]].tolist()}),
    ),
    "identifiers": (
        FIVE,
        rows(np.c_[np.arange(12)[::-1] * 7001 + 3e4, degrees(FIVE)], "{:.0f} {} {}"),
    ),
    "C floats": (FIVE, "float a[12][2] =\n{" + rows(degrees(FIVE), " {{{}f, {}f}},") + "};\n"),
    "Fortran": (FIVE, "p = reshape ( (/ &\n" + rows(FIVE, "{}_dp, {}_dp, {}_dp, &") + "/), s)\n"),
    "NumPy's repr": (SEVEN, repr(SEVEN)),
    "with a dtype": (SEVEN, repr(SEVEN.astype(np.float32))),
    "wrapped": (FIVE, "double a[] = {\n" + rows(FIVE.reshape(-1, 2), "{}, {},") + "};\n"),
    "rings under comments": (
        SEVEN[np.argsort(SEVEN[:, 2])],
        "".join(
            "# ring\n" + rows(part, "{} {} {}")
            for part in np.split(SEVEN[np.argsort(SEVEN[:, 2])], 3)
        ),
    ),
}


@pytest.mark.parametrize("name", READABLE)
def test_the_right_points_are_read(read, name):
    points, text = READABLE[name]
    np.testing.assert_allclose(read(text).points, points, atol=1e-7)


@pytest.mark.parametrize("form", ["{} {},{} {}", "{},{},{},{}", "{}°{} {}°{}"])
def test_compass_letters_are_named(read, form):
    lines = [
        form.format(abs(lat), "NS"[lat < 0], abs(lon), "EW"[lon < 0])
        for lon, lat in (degrees(SEVEN) - [180, 0]).tolist()
    ]
    with pytest.raises(InputError, match="N, S"):
        read("lat,lon\n" + "\n".join(lines))


@pytest.mark.parametrize("between", ["# another\n", "\n"])
@pytest.mark.parametrize("sets", [(OCTAHEDRON, FIVE), (lebedev(3), lebedev(5))])
def test_separate_sets_are_listed_and_chosen_by_key(read, between, sets):
    text = between.join(rows(each, "{} " * each.shape[1]) for each in sets)
    with pytest.raises(AmbiguousFile) as asked:
        read(text)
    assert asked.value.choices == ("1", "2", "all")
    sizes = [len(read(text, key=key)) for key in asked.value.choices]
    assert sizes == [len(sets[0]), len(sets[1]), len(sets[0]) + len(sets[1])]


def test_the_orbits_of_one_rule_stay_together(read):
    text = "# orbit\n".join(rows(orbit, "{} " * 4) for orbit in np.split(lebedev(5), [6]))
    assert verify(read(text)).weighted_degree == 5


def test_weights_in_an_array_of_their_own(read, tmp_path):
    rule = lebedev(5)
    np.savez(tmp_path / "a.npz", *lebedev_rule(5))
    angles = angles_of(rule[:, :3])
    vectors = {"betas": angles["colatitude"], "gammas": angles["azimuth"], "weights": rule[:, 3]}
    savemat(tmp_path / "a.mat", {"alphas": np.zeros(14), **vectors})
    code = "double nodes[] = {\n" + rows(rule, "{}, {}, {},") + "};\ndouble weights[] = {\n"
    code += rows(rule[:, 3:], "{},") + "};\n"
    for found in (read_points(tmp_path / "a.npz"), read_points(tmp_path / "a.mat"), read(code)):
        assert (len(found), verify(found).weighted_degree) == (14, 5)


def test_a_vector_that_was_passed_over_is_named(tmp_path):
    np.savez(tmp_path / "a.npz", SEVEN, np.linspace(3, 9, 24))
    found = read_points(tmp_path / "a.npz")
    assert found.weights is None
    assert any("arr_1" in note for note in found.notes)


def test_implausible_radii_are_asked_about(read):
    with pytest.raises(AmbiguousFile):
        read(rows(scattered(24) * np.geomspace(1.5, 1e7, 24)[:, None], "{} {} {}"))


def test_a_git_lfs_pointer_is_recognised(read):
    with pytest.raises(InputError, match="LFS"):
        read("version https://git-lfs.github.com/spec/v1\noid sha256:2a97\nsize 812\n")


@pytest.mark.parametrize(
    ("unit", "angles"), [("deg", "30.0,0.0\n-110.5,22.1\n"), ("rad", "0.5,0.0\n3.0,-1.2\n")]
)
def test_angles_are_written_as_they_were_read(read, tmp_path, unit, angles):
    layout = f"azimuth,elevation:{unit}"
    write_points(tmp_path / "b.csv", read(angles, columns=layout), columns=layout)
    assert (tmp_path / "b.csv").read_text().split("\n", 1)[1] == angles
