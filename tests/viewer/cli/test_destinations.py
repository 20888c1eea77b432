"""No command loses a user's data, or writes something other than the name promises."""

import io
import json
import os
import signal
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from solver import Status, lookup, read_points
from solver.formats import writing
from tests import oracles
from viewer.cli.saving import Destination, RunSaver

COMMANDS = [
    "lookup 3 -o",
    "build 3 -o",
    "search 3 --starts 2 -o",
    "prove a.npz -o",
    "convert a.npz",
]


@pytest.fixture(autouse=True)
def design(tdesign):
    np.savez("a.npz", points=lookup(3).points)


@pytest.mark.parametrize("command", ["prove b.npz -o", "convert b.npz", "build 7 --start b.npz -o"])
def test_a_file_with_other_arrays_is_not_written_over(tdesign, command):
    np.savez("b.npz", t7=lookup(7).points, t3=lookup(3).points)
    before = Path("b.npz").read_bytes()
    assert tdesign(*command.split(), "./b.npz", "--key", "t7").status == 2
    assert Path("b.npz").read_bytes() == before


@pytest.mark.parametrize("command", COMMANDS)
def test_a_dash_is_standard_output(tdesign, command):
    done = tdesign(*command.split(), "-")
    assert oracles.residual(np.loadtxt(io.StringIO(done.out)), 3) < 1e-12
    assert [path.name for path in Path().iterdir()] == ["a.npz"]


@pytest.mark.parametrize("name", ["new/", "a.sofa", "a.yaml"])
@pytest.mark.parametrize("command", COMMANDS)
def test_a_folder_or_a_foreign_suffix_is_refused(tdesign, command, name):
    assert tdesign(*command.split(), name).status == 2
    assert [path.name for path in Path().iterdir()] == ["a.npz"]


def test_two_runs_keep_their_own_unfinished_files():
    first, second = (RunSaver(Destination("b.npz", None, None), None) for _ in range(2))
    first.save_unfinished(replace(lookup(2), status=Status.CANCELLED))
    kept = first.destination.saved
    second.save_unfinished(lookup(5))
    second.save_final(lookup(5))
    assert sorted(path.name for path in Path().iterdir()) == ["a.npz", "b.npz", kept]
    assert len(read_points(kept)) == 4


def test_a_design_that_cannot_replace_the_old_file_is_kept(tdesign, monkeypatch):
    rename = Path.replace

    def locked(source, target):
        if Path(target).name == "a.npz":
            raise PermissionError(13, "Permission denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    done = tdesign("build", 4, "-o", "a.npz")
    assert (done.status, "a.new.npz" in done.err) == (2, True)
    assert (len(read_points("a.npz")), len(read_points("a.new.npz"))) == (6, 36)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_sigterm_leaves_no_partial_file(tdesign, monkeypatch):
    monkeypatch.setattr(
        writing,
        "reporting_writer",
        lambda file, _: file.close() or signal.raise_signal(signal.SIGTERM),
    )
    assert tdesign("convert", "a.npz", "b.txt").status == 143
    assert [path.name for path in Path().iterdir()] == ["a.npz"]


def test_channels_and_gains_are_not_reset(tdesign):
    speakers = [{"Azimuth": 90 * i, "Elevation": i, "Channel": 9 - i, "Gain": i} for i in range(4)]
    Path("rig.json").write_text(json.dumps({"Loudspeakers": speakers}))
    tdesign("convert", "rig.json", "b.iem.json")
    written = json.loads(Path("b.iem.json").read_text())["LoudspeakerLayout"]["Loudspeakers"]
    assert written == [each | {"Radius": 1, "IsImaginary": False} for each in speakers]
