"""The record of a run, in files written now and by earlier releases."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from solver import construct, lookup, read_points, write_points
from solver.formats.codecs import OUTPUT_FORMATS
from solver.point_set import Record
from solver.support.errors import InputError
from solver.version import __version__
from tests import oracles
from tests.solver.solids import OCTAHEDRON

RELEASED = Path(__file__).parent / "released"
each_format_with_a_record = pytest.mark.parametrize(
    "chosen",
    [
        each
        for each in OUTPUT_FORMATS.values()
        if each.marks_unfinished and each.name not in ("text", "csv")
    ],
    ids=lambda each: each.name,
)


@pytest.fixture(scope="module")
def design():
    return construct(3, symmetry="D3", start="random", seed=7)


@each_format_with_a_record
def test_the_record_is_kept_through_conversion(tmp_path, design, chosen):
    result = replace(design, start='my "größe"\n.txt', seed=2**70)
    first, second = tmp_path / f"a{chosen.suffix}", tmp_path / "b.npz"
    write_points(first, result)
    write_points(second, read_points(first))
    assert read_points(second).record == Record(
        degree=3,
        method=design.method,
        start=result.start,
        seed=2**70,
        residual=design.residual,
        status="converged",
        antipodal=False,
        symmetry="D3",
        version=__version__,
    )


def test_a_design_that_was_looked_up_is_recorded_as_such(tmp_path):
    found = lookup(5)
    write_points(tmp_path / "a.json", found)
    read = read_points(tmp_path / "a.json")
    np.testing.assert_array_equal(read.points, found.points)
    assert (read.record.start, read.record.symmetry) == ("catalogue", found.symmetry)


@each_format_with_a_record
@pytest.mark.parametrize(("version", "symmetry"), [(1, "C1"), (2, "C3")])
def test_released_files_open_whole(chosen, version, symmetry):
    read = read_points(RELEASED / f"version-{version}{chosen.suffix}")
    np.testing.assert_allclose(read.points @ read.points.T, (4 * np.eye(4) - 1) / 3, atol=1e-11)
    made = read.record
    assert (made.degree, made.method, made.start, made.seed) == (2, "bb", "random", 1)
    assert (made.finished, made.antipodal, made.symmetry) == (True, False, symmetry)
    assert (0 < made.residual < 1e-11, made.version) == (True, "1.0.0")


@pytest.mark.parametrize(
    ("changes", "symmetry"),
    [({"antipodal": True}, "Ci"), ({"format_version": 2, "symmetry": "O; rm *"}, "C1")],
)
def test_without_a_valid_group_the_symmetry_follows_from_antipodal(read_text, changes, symmetry):
    document = json.loads((RELEASED / "version-1.json").read_text()) | changes
    assert read_text(json.dumps(document)).record.symmetry == symmetry


@each_format_with_a_record
def test_version_3_opens_whole(chosen):
    made = read_points(RELEASED / f"version-3{chosen.suffix}")
    has_room_for_weights = chosen.name != "iem"
    assert (len(made), made.record.n_kept, made.record.with_weights) == (9, 2, has_room_for_weights)
    assert oracles.residual(made.points, 2, made.weights) < 1e-11


def test_only_a_rule_or_kept_points_need_version_3(tmp_path, design):
    def stored(result, **options):
        write_points(tmp_path / "a.json", result, **options)
        return json.loads((tmp_path / "a.json").read_text())

    rule = construct(5, with_weights=True)
    assert (stored(design)["format_version"], stored(rule)["format_version"]) == (2, 3)
    assert "degree" not in stored(rule, columns="x,y,z")


def test_a_later_format_version_is_refused(read_text):
    document = {"format": "tdesign", "format_version": 5, "points": OCTAHEDRON.tolist()}
    with pytest.raises(InputError, match=r"format version 5.* Upgrade"):
        read_text(json.dumps(document))


@each_format_with_a_record
def test_version_4_opens_whole(chosen):
    read = read_points(RELEASED / f"version-4{chosen.suffix}")
    np.testing.assert_allclose(read.points, np.eye(3), atol=1e-15)
    assert (read.completed_by, read.extras["channel"].tolist()) == ("D2h", [4, 2, 7])
    assert chosen.name == "ply" or read.extras["label"].tolist() == ["front", "=left", "Höhe"]
