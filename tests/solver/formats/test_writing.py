"""What is written reads back, here and in the programs that it is written for."""

import csv
import json

import numpy as np
import pytest
import pyvista as pv
from hypothesis import HealthCheck, given, settings, strategies as st
from scipy.io import loadmat

from solver import construct, read_points, write_points
from solver.formats.codecs import OUTPUT_FORMATS
from solver.formats.layout import COLUMN_LAYOUTS
from solver.formats.writing import check_writable, encode_points
from solver.support.errors import Cancelled, InputError, Note
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, TETRAHEDRON, scattered, turned

QUICK = [each for each in OUTPUT_FORMATS.values() if each.name != "vtp"]
"""Reading .vtp starts a process, so it gets few tests of its own."""

point_sets = st.one_of(
    st.builds(scattered, st.integers(1, 13), st.integers(0, 99)),
    st.builds(lambda n: np.abs(scattered(n)), st.integers(1, 30)),
    st.sampled_from([TETRAHEDRON, OCTAHEDRON, ICOSAHEDRON, OCTAHEDRON[[2, 5]], OCTAHEDRON[:3]]),
)


@pytest.fixture(scope="module")
def design():
    return construct(3, start="random", seed=7)


@pytest.mark.parametrize("chosen", QUICK, ids=lambda each: each.name)
@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(points=point_sets, data=st.data())
def test_round_trip(tmp_path, chosen, points, data):
    layouts = COLUMN_LAYOUTS if chosen.takes_columns else [str(each) for each in chosen.layouts]
    columns = data.draw(st.sampled_from(layouts))
    path = tmp_path / f"points{chosen.suffix}"
    notes = write_points(path, points, columns=columns)
    # A file that cannot name its columns must say so whenever they would not be guessed.
    must_be_told = any(isinstance(n, Note) and n.remedy.choices == (columns,) for n in notes)
    assert chosen.is_bare or not must_be_told
    read = read_points(path, columns=columns if must_be_told else None)
    np.testing.assert_allclose(read.points, points, atol=2e-15, rtol=0)
    if "weight" in columns:
        np.testing.assert_allclose(read.weights, 4 * np.pi / len(points))
        assert "sum to 4 pi" in notes[0]


@pytest.mark.parametrize("name", [name for name in OUTPUT_FORMATS if name not in ("iem", "bvec")])
def test_cartesian_points_keep_every_bit_under_any_file_name(tmp_path, design, name):
    write_points(tmp_path / "design.out", design, columns="x,y,z,weight", format=name)
    read = read_points(tmp_path / "design.out")
    np.testing.assert_array_equal(read.points, design.points)
    np.testing.assert_array_equal(read.weights, np.full(25, 4 * np.pi / 25))
    assert [path.name for path in tmp_path.iterdir()] == ["design.out"]


@pytest.mark.parametrize("chosen", QUICK, ids=lambda each: each.name)
def test_an_unfinished_run_is_marked_or_the_user_is_told(tmp_path, chosen):
    path = tmp_path / f"a{chosen.suffix}"
    notes = write_points(path, construct(3, start="random", max_iterations=1))
    read = read_points(path)
    assert "unfinished" in (read.notes if chosen.marks_unfinished else notes)[-1]
    assert b"3-design" not in path.read_bytes()


def test_other_programs_read_what_is_written(tmp_path, design):
    for suffix in (".txt", ".csv", ".npy", ".npz", ".mat", ".json", ".vtp", ".ply"):
        write_points(tmp_path / f"a{suffix}", design)
    with (tmp_path / "a.csv").open(newline="") as file, np.load(tmp_path / "a.npz") as archive:
        from_csv = [[float(row[axis]) for axis in "xyz"] for row in csv.DictReader(file)]
        from_npz = archive["points"]
    for points in (
        np.loadtxt(tmp_path / "a.txt"),
        from_csv,
        np.load(tmp_path / "a.npy"),
        from_npz,
        loadmat(tmp_path / "a.mat")["points"],
        json.loads((tmp_path / "a.json").read_text())["points"],
        pv.read(tmp_path / "a.vtp").points,
    ):
        np.testing.assert_array_equal(points, design.points)
    np.testing.assert_allclose(pv.read(tmp_path / "a.ply").points, design.points, atol=1e-7)
    # MATLAB's load takes numbers and % comments, and numpy.loadtxt no % comments.
    assert set((tmp_path / "a.txt").read_text()) <= set("0123456789.e+- \n")


def test_a_loudspeaker_layout_has_x_in_front_y_to_the_left_and_z_up(tmp_path):
    write_points(tmp_path / "a.iem.json", OCTAHEDRON[[0, 1, 2, 4]])
    speakers = json.loads((tmp_path / "a.iem.json").read_text())["LoudspeakerLayout"][
        "Loudspeakers"
    ]
    assert [(each["Channel"], each["Azimuth"], each["Elevation"]) for each in speakers] == [
        (1, 0, 0),
        (2, 90, 0),
        (3, 0, 90),
        (4, -90, 0),
    ]


def test_a_files_own_weights_are_kept_or_their_loss_is_told(tmp_path):
    weights = np.arange(1.0, 13)
    np.savez(tmp_path / "a.npz", points=turned(ICOSAHEDRON), weights=weights)
    read = read_points(tmp_path / "a.npz")
    assert write_points(tmp_path / "b.mat", read) == ("The weights written sum to 78.",)
    saved = loadmat(tmp_path / "b.mat", squeeze_me=True)
    assert (saved["weights"].tolist(), saved["weight_sum"]) == (weights.tolist(), 78)
    (note,) = write_points(tmp_path / "b.iem.json", read)
    assert "weights were not written" in note


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.xlsx", {}, "cannot be written as .xlsx"),
        ("a.txt", {"format": "excel"}, "must be one of text, csv"),
        ("a.ply", {"columns": "azimuth,elevation"}, "holds only x,y,z"),
        ("a.txt", {"columns": "skip,x,y,z"}, "skip cannot be written"),
        ("missing/a.txt", {}, "folder does not exist"),
    ],
)
def test_what_cannot_be_written_is_refused_beforehand(tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        check_writable(tmp_path / name, **options)
    with pytest.raises(InputError, match=cause):
        write_points(tmp_path / name, OCTAHEDRON, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("chosen", QUICK, ids=lambda each: each.name)
def test_the_bytes_for_a_download_read_back(read_text, design, chosen):
    contents, notes = encode_points(design, format=chosen.name)
    np.testing.assert_allclose(read_text(contents).points, design.points, atol=2e-15, rtol=0)
    assert notes == ()


def test_loudspeakers_past_the_plug_ins_channels_are_noted(tmp_path):
    assert write_points(tmp_path / "a.iem.json", scattered(64)) == ()
    (note,) = write_points(tmp_path / "a.iem.json", scattered(72))
    assert "64 channels, and will drop the last 8" in note


def test_weights_that_would_not_be_recognised_come_with_their_layout(tmp_path):
    np.savez(tmp_path / "a.npz", points=scattered(12), weights=np.linspace(2, 3, 12))
    note = write_points(tmp_path / "a.txt", read_points(tmp_path / "a.npz"))[-1]
    assert note.remedy.choices == ("x,y,z,weight",)


@pytest.mark.parametrize("name", ["text", "npz", "mat", "ply"])
def test_a_write_that_is_stopped_leaves_the_earlier_file(tmp_path, name):
    def stop_once_begun(stage, fraction):
        if sum(path.stat().st_size for path in tmp_path.iterdir()) > 100:
            raise Cancelled

    (tmp_path / "a").write_text("old")
    with pytest.raises(Cancelled):
        write_points(tmp_path / "a", scattered(200_000), format=name, progress=stop_once_begun)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
