"""What holds for every reader: limits, plain refusals, and stopping."""

import json
import pickle
import zipfile

import numpy as np
import psutil
import pytest

from solver import AmbiguousFile, read_points, write_points
from solver.formats import refusals
from solver.support import limits
from solver.support.errors import InputError
from tests.solver.formats.samples import POINTS, SAVERS, save_mat_7_3
from tests.solver.solids import OCTAHEDRON, scattered


@pytest.mark.parametrize("saver", SAVERS)
def test_truncated_containers_get_one_line(tmp_path, saver):
    path = tmp_path / "a.mat"
    SAVERS[saver](path, {"points": POINTS})
    whole = path.read_bytes()
    for size in np.linspace(20, len(whole) - 9, 15, dtype=int):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match=r"^a\.mat: [^\n]*$"):
            read_points(path)


@pytest.mark.parametrize("saver", ["npz", "mat 7", "mat 7.3"])
def test_the_unpacked_size_is_limited(tmp_path, monkeypatch, saver):
    SAVERS[saver](tmp_path / "a", {"points": POINTS, "padding": np.zeros(100_000)})
    monkeypatch.setattr(refusals, "MAX_UNPACKED_BYTES", 500_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_points(next(tmp_path.iterdir()))


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_FILE_BYTES", "limit is"), ("MAX_POINTS", "12 points")]
)
def test_file_size_and_point_count_are_limited(tmp_path, monkeypatch, limit, cause):
    np.savetxt(tmp_path / "a", POINTS)
    monkeypatch.setattr(refusals, limit, 11)
    with pytest.raises(InputError, match=cause):
        read_points(tmp_path / "a")


def test_what_is_not_a_point_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    for name, cause in (("book.xlsx", "save it as CSV"), ("gone", "No such file"), ("", "folder")):
        with pytest.raises(InputError, match=cause) as refusal:
            read_points(tmp_path / name)
        assert str(tmp_path.parent) not in str(refusal.value)


class Stop(Exception):
    """A caller may raise anything from its progress callback."""


@pytest.mark.parametrize("name", ["text", "npy", "npz", "mat", "json", "ply", "hdf5"])
def test_a_long_read_can_be_stopped_part_of_the_way(tmp_path, name):
    points = scattered(40_000 if name in ("text", "json") else 200_000)
    if name == "hdf5":
        save_mat_7_3(tmp_path / "a", {"points": points})
    else:
        write_points(tmp_path / "a", points, format=name)

    def stop_within(stage, fraction):
        if 0 < (fraction or 0) < 1:
            raise Stop

    with pytest.raises(Stop):
        read_points(tmp_path / "a", progress=stop_within)


def test_a_mesh_reader_is_stopped_with_its_process(read_text):
    def stop_once_it_runs(stage, fraction):
        if set(psutil.Process().children()) - before:
            raise Stop

    before = set(psutil.Process().children())
    with pytest.raises(Stop):
        read_text("v 1 0 0\nv 0 1 0\n", progress=stop_once_it_runs)
    assert set(psutil.Process().children()) <= before


def test_what_would_not_fit_in_memory_is_refused_before_it_is_read(tmp_path, monkeypatch):
    """One byte a number in the file, and far more as Python's objects or as doubles."""
    (tmp_path / "wide.txt").write_text("1 0 0 " * 50_000)
    (tmp_path / "rows.json").write_text("[" + "[1,0,0]," * 20_000 + "[0,0,1]]")
    np.save(tmp_path / "bytes.npy", np.ones((10_000, 30), np.int8))
    monkeypatch.setattr(limits, "free_memory", lambda: 3_000_000)
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match="of memory"):
            read_points(path)


def test_errors_and_notes_keep_their_facts_between_processes(read_text):
    with pytest.raises(AmbiguousFile) as asked:
        read_text(json.dumps({"a": POINTS.tolist(), "b": OCTAHEDRON.tolist()}))
    error = pickle.loads(pickle.dumps(asked.value))
    assert (str(error), error.remedy) == (str(asked.value), asked.value.remedy)
    assert (error.option, error.choices, error.remedy.details) == (
        "key",
        ("a", "b"),
        ("12x3", "6x3"),
    )
    assert error.cause == "points.txt: It holds 2 arrays that could be points."
    note = read_text("1 0 0 0.3\n0 1 0 9\n0 0 1 2\n-1 0 0 4\n0 -1 0 7\n").notes[0]
    assert pickle.loads(pickle.dumps(note)).remedy == note.remedy
