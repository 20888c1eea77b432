import json

import pytest

from solver import read_points
from tests import oracles


@pytest.mark.parametrize("name", ["a.txt", "a.npz", "a.iem.json"])
def test_the_design_is_saved_and_said_to_be_looked_up(tdesign, name):
    done = tdesign("lookup", 9, "-o", name)
    assert (done.status, done.err) == (0, "")
    assert done.out.startswith("Looked up: a spherical 9-design of 48 points.")
    assert oracles.residual(read_points(name).points, 9) <= 1e-12


def test_between_entries_the_next_one_up_is_given_and_said(tdesign):
    done = tdesign("lookup", 183, "--json")
    assert json.loads(done.out)["degree"] == 190
    assert "183" in done.err


def test_the_list(tdesign):
    rows = [line.split() for line in tdesign("lookup").out.splitlines()]
    assert ["5", "12", "I"] in [row[:3] for row in rows]
    assert len(json.loads(tdesign("lookup", "--json").out)["entries"]) == len(rows) - 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([1001], "tdesign get 1001"),
        ([0], "degree t"),
        ([11, "-n", 71], "Give -n as 70"),
        (["-o", "a.txt"], "Give its degree"),
        ([5, "--format", "csv"], "with -o"),
        ([5, "-o", "missing/a.txt"], "folder does not exist"),
    ],
)
def test_bad_input_gets_one_line(tdesign, words, cause):
    refused = tdesign("lookup", *words)
    assert (refused.status, refused.out, refused.err.count("\n")) == (2, "", 1)
    assert cause in refused.err
