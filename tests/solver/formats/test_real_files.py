"""Files in the shapes that scanners, laboratories and programs give them."""

import json

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.io import savemat

from solver import InputError, read_points, verify, write_points
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, scattered


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in np.asarray(rows).tolist())


def test_a_camino_scheme_has_b_values_and_no_direction_without_a_gradient(read_text):
    strengths = np.array([0, 0.04, 0.04, 0.07, 0, 0.07])
    rows = np.c_[scattered(6), strengths, np.tile([0.035, 0.012, 0.07], (6, 1))]
    read = read_text("VERSION: STEJSKALTANNER\n" + lines(rows))
    assert {b: len(each) for b, each in read.shells.items()} == {511: 2, 1566: 2}


def test_a_column_of_any_name_that_acts_as_weights_is_taken_for_them(read_text):
    points, weights = lebedev_rule(11)
    read = read_text("x,y,z,area\n" + lines(np.c_[points.T, 3 * weights], ","))
    assert (verify(read).weighted_degree, dict(read.extras)) == (11, {})


def test_gains_that_sum_to_one_are_no_weights(read_text):
    read = read_text("x,y,z,gain\n" + lines(np.c_[scattered(4), [0.1, 0.2, 0.3, 0.4]], ","))
    assert (read.weights, list(read.extras)) == (None, ["gain"])


@pytest.mark.parametrize("count", [11, 3])
def test_weights_of_another_length_are_refused_with_both_lengths(tmp_path, count):
    np.savez(tmp_path / "a.npz", points=ICOSAHEDRON, weights=np.ones(count))
    with pytest.raises(InputError, match=rf"{count} .* 12 points"):
        read_points(tmp_path / "a.npz")


def test_a_tab_may_follow_the_channel_in_rows_with_commas(read_text):
    rows = "".join(f"{i + 3}\t {70 * i}, {10 * i - 20}, 2.{i}\t% unit\n" for i in range(5))
    read = read_text("% channel, then azimuth, elevation, distance\n" + rows)
    np.testing.assert_allclose(
        read.points[:, 2], np.sin(np.radians([-20, -10, 0, 10, 20])), atol=1e-15
    )
    assert read.extras["channel"].tolist() == [3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    "heading", ["const float {}[9][3] =\n{{", "static constexpr std::array<T, 27> {} = {{"]
)
def test_arrays_in_source_code_are_told_apart_by_their_names(read_text, heading):
    arrays = {"small": OCTAHEDRON, "large": ICOSAHEDRON}
    text = "".join(f"{heading.format(k)}\n{lines(v, ', ')}}};\n" for k, v in arrays.items())
    np.testing.assert_allclose(read_text(text, key="large").points, ICOSAHEDRON, atol=1e-15)


def test_an_old_spreadsheet_is_told_to_be_saved_as_csv(read_text):
    with pytest.raises(InputError, match="CSV"):
        read_text(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500))


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_a_small_bvec_file_reads_back_as_written(tmp_path, count):
    points = np.eye(3)[[1, 2, 0]] if count == 3 else scattered(count)
    write_points(tmp_path / "a.bvec", points)
    np.testing.assert_allclose(read_points(tmp_path / "a.bvec").points, points, atol=1e-15)


def test_rounding_weighs_more_on_a_short_vector(read_text):
    from scipy.spatial.transform import Rotation

    rotated = Rotation.random(rng=np.random.default_rng(1)).apply(ICOSAHEDRON)
    radii = np.where(np.arange(12) < 4, 0.05, 1)[:, None]
    assert verify(read_text(lines((radii * rotated).round(4)))).symmetry == "Ih"


@pytest.mark.parametrize(
    "text",
    [
        "Name;Azimut [°];Elevation [°];Channel;Note\n"
        "L 1;30,5;0;4;a\n007;-30;10;2;\nTop [x];0;90;9;12\n",
        "Rig of 2024\n\nAzimuth,Elevation,Channel,Name\n"
        '30.5,0,4,L 1\n-30,10,2,007\n0,90,9,"Top [x]"',
        'name,az_deg,el_deg,ch,radius\n"L\n1",30.5,0,4,2\n007,-30,10,2,\nTop [x],0,90,9,2\n',
        'name az_deg el_deg ch\n"L 1" 30.5 0 4\n007 -30 10 2\n"Top [x]" 0 90 9\n',
        json.dumps(
            [
                {"name": name, "azimuth_deg": a, "elevation_deg": e, "channel": channel}
                for name, a, e, channel in [
                    ("L 1", 30.5, 0, 4),
                    ("007", -30, 10, 2),
                    ("Top [x]", 0, 90, 9),
                ]
            ]
        ),
    ],
)
def test_labels_and_channels_are_read_as_people_save_them(read_text, text):
    read = read_text(text)
    assert read.extras["label"].tolist() == ["L 1", "007", "Top [x]"]
    assert read.extras["channel"].tolist() == [4, 2, 9]
    np.testing.assert_allclose(read.points[:, 2], np.sin(np.radians([0, 10, 90])), atol=1e-15)


def test_vectors_beside_an_array_are_its_columns(tmp_path):
    arrays = {
        "xyz": 2 * OCTAHEDRON,
        "name": np.array(list("abcdef"), object),
        "delay": np.arange(6),
    }
    savemat(tmp_path / "a.mat", arrays)
    read = read_points(tmp_path / "a.mat")
    assert {name: values.tolist() for name, values in read.extras.items()} == {
        "label": list("abcdef"),
        "delay": list(range(6)),
        "radius": [2] * 6,
    }
    assert read.is_whole_file
