"""The commands on users' own files: rigs, gradient tables, and outputs that name an input."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
import typer

from solver import lookup, read_points, without_opposites
from tests import oracles
from tests.solver.solids import OCTAHEDRON
from viewer.cli.main import make_app

WRITING_OVER = {
    "convert": ["{0} {0}"],
    "weigh": ["{0} -o {0}"],
    "prove": ["{0} -o {0}"],
    "compare": ["{0} fibonacci -o {0}"],
    "render": ["{0} -o {0}"],
    "export": ["{0} -o {0}"],
    "get": ["3 --keep {0} -o {0}"],
    "build": ["3 --keep {0} -o {0}", "3 --start {0} -o {0}"],
    "search": ["3 --starts 1 --keep {0} -o {0}", "3 --starts 1 --start {0} -o {0}"],
}
ROWS = [",".join(map(str, point)) for point in OCTAHEDRON.tolist()]
SPEAKERS = [
    {"Azimuth": a, "Elevation": e, "Radius": 2 + e / 100, "Channel": 12 - row, "Gain": row / 8}
    for row, (a, e) in enumerate([(0, 0), (90, 0), (180, 0), (259.1, 0), (0, 90), (0, -90)])
]
PRECIOUS = {
    "title.csv": "\n".join(["Measured in May", "x,y,z", *ROWS, ""]),
    "comments.txt": "".join(f"{row} # checked\n" for row in ROWS),
    "names.txt": "x,y,z,name\n" + "".join(f"{row},front\n" for row in ROWS),
    "zero.csv": "\n".join(["x,y,z", "0,0,0", *ROWS, ""]),
    "angles.csv": "az_deg,el_deg\n"
    + "".join(f"{s['Azimuth']},{s['Elevation']}\n" for s in SPEAKERS),
    "value.json": json.dumps({"points": OCTAHEDRON.tolist(), "room": "Studio 2"}),
    "rig.iem.json": json.dumps({"Decoder": {"Matrix": [[1]]}, "Loudspeakers": SPEAKERS}),
}


def test_every_command_that_reads_points_and_writes_is_in_the_table():
    commands = typer.main.get_command(make_app()).commands
    flags = {
        name: {flag for p in each.params for flag in p.opts} for name, each in commands.items()
    }
    writing = {name for name, own in flags.items() if "--key" in own and own & {"-o", "--format"}}
    assert writing == set(WRITING_OVER)


@pytest.mark.parametrize("command", WRITING_OVER)
def test_no_command_writes_over_an_input_that_would_lose_something(tdesign, command):
    plain = "\n".join(["x,y,z", *ROWS, ""])
    own_suffix = {"compare": "a.csv", "render": "a.png", "export": "a.html"}.get(command)
    for name, text in ({own_suffix: plain} if own_suffix else PRECIOUS).items():
        for arguments in WRITING_OVER[command]:
            Path(name).write_text(text)
            done = tdesign(command, *arguments.format(name).split())
            assert (done.status, Path(name).read_text()) == (2, text), (name, arguments)
            assert "would lose" in done.err or name == "zero.csv"  # No run starts from that one.


@pytest.mark.parametrize(
    "command",
    ["convert a.csv a.csv --without-opposites", "weigh a.csv -o a.csv", "prove a.csv -o a.csv"],
)
def test_points_and_weights_are_not_lost_either(tdesign, command):
    text = "x,y,z,weight\n" + "".join(f"{row},{i + 1}\n" for i, row in enumerate(ROWS))
    Path("a.csv").write_text(text)
    assert (tdesign(*command.split()).status, Path("a.csv").read_text()) == (2, text)


@pytest.mark.parametrize(
    "command", ["convert a.csv", "weigh a.csv -o", "prove a.csv -o", "build 3 --start a.csv -o"]
)
def test_a_file_whose_columns_are_all_kept_may_be_written_over(tdesign, command):
    Path("a.csv").write_text(
        "Name,x,y,z\n" + "".join(f"0{i},{row}\n" for i, row in enumerate(ROWS))
    )
    assert tdesign(*command.split(), "a.csv").status == 0
    read = read_points("a.csv")
    assert read.extras["label"].tolist() == [f"0{i}" for i in range(6)]
    np.testing.assert_allclose(read.points, OCTAHEDRON, atol=1e-12)


def test_an_unfinished_completion_keeps_the_rig_for_its_continuation(tdesign):
    Path("rig.json").write_text(json.dumps({"Loudspeakers": SPEAKERS[:5]}))
    flags = "--keep rig.json --imaginary-below -30 --max-iterations 1 -o a.iem.json"
    stopped = tdesign("build", 4, *flags.split())
    assert tdesign(*shlex.split(stopped.err.splitlines()[-1])[1:]).status == 0
    written = json.loads(Path("a.iem.json").read_text())["LoudspeakerLayout"]["Loudspeakers"]
    assert [{key: each[key] for key in SPEAKERS[0]} for each in written[:5]] == SPEAKERS[:5]
    assert [s["IsImaginary"] for s in written] == [s["Elevation"] < -30 for s in written]
    assert len({each["Channel"] for each in written}) == len(written)


def test_an_unfinished_file_takes_a_format_that_holds_the_columns(tdesign):
    Path("rig.json").write_text(json.dumps({"Loudspeakers": SPEAKERS}))
    tdesign("build", 4, "--keep", "rig.json", "--max-iterations", 1, "-o", "a.txt")
    assert read_points("a.unfinished.npz").extras["channel"][:2].tolist() == [12, 11]


@pytest.fixture
def two_shells(tdesign):
    inner, outer = np.eye(3), without_opposites(lookup(5)).points
    b_values = [0, 995, 1000, 1005, *[3000] * 6]
    np.savetxt("grad.b", np.c_[np.vstack([[0, 0, 0], inner, outer]), b_values])


def test_a_gradient_table_is_judged_shell_by_shell_and_as_a_whole(tdesign, two_shells):
    def fields(*words):
        return json.loads(tdesign(*words, "grad.b", "--with-opposites", "--json").out)

    whole = fields("verify")
    shells = [(each["b_value"], each["n_points"], each["strength"]) for each in whole["shells"]]
    assert (whole["n_points"], shells) == (18, [(1000, 6, 3), (3000, 12, 5)])
    assert fields("verify", "--shell", 2950)["strength"] == 5
    assert [each["degree"] for each in fields("compare", "grad.b")["sets"][2:]] == [3, 5, 3, 5]
    assert fields("weigh", "--shell", 3000)["degree"] == 5
    assert tdesign("verify", "grad.b", "--shell", 2000).status == 2


def test_b_values_go_with_a_bvec_file_and_come_back(tdesign, two_shells):
    tdesign("convert", "grad.b", "a.bvec")
    assert np.loadtxt("a.bval").tolist() == [995, 1000, 1005, *[3000] * 6]
    assert {b: len(each) for b, each in read_points("a.bvec").shells.items()} == {1000: 3, 3000: 6}
    assert tdesign("convert", "grad.b", "b.bval", "--shell", 3000).status == 0
    assert np.loadtxt("b.bval").tolist() == [3000] * 6
    assert tdesign("lookup", 5, "-o", "c.bval").status == 2
    assert not Path("c.bval").exists()


def test_the_b_values_beside_an_input_are_protected_too(tdesign):
    np.savetxt("a.bvec", np.vstack([[0, 0, 0], OCTAHEDRON]).T)
    Path("a.bval").write_text(text := "0 1000 1000 1000 1000 1000 1000\n")
    assert (tdesign("convert", "a.bvec", "a.bval").status, Path("a.bval").read_text()) == (2, text)


def test_a_rig_gets_no_hint_about_opposites(tdesign):
    Path("rig.json").write_text(json.dumps({"Loudspeakers": SPEAKERS[:5]}))
    tdesign("convert", "rig.json", "bare.txt")
    for command in ("verify", "compare"):
        hints = ["--with-opposites" in tdesign(command, f).out for f in ("rig.json", "bare.txt")]
        assert hints == [False, True]


def test_weights_that_sum_to_zero_are_refused_for_that(tdesign):
    np.savez("a.npz", points=OCTAHEDRON, weights=[1, -1] * 3)
    done = tdesign("prove", "a.npz", "--with-weights")
    assert (done.status, "sum to zero" in done.err) == (2, True)


def test_an_octant_is_written_and_proved_whole(tdesign):
    assert tdesign("get", 7, "--without-images", "D2h", "-o", "a.csv").status == 0
    part = np.loadtxt("a.csv", delimiter=",", skiprows=1)
    assert part.min() >= 0
    signs = np.array([(x, y, z) for x in (1, -1) for y in (1, -1) for z in (1, -1)])
    whole = (signs[:, None] * part[:, :3]).reshape(-1, 3)
    assert oracles.residual(whole, 7, np.tile(part[:, 3], 8)) < 1e-11
    proof = json.loads(tdesign("prove", "a.csv", "-t", 7, "--json").out)
    assert (proof["proved"], proof["n_points"]) == (True, len(np.unique(whole + 0.0, axis=0)))


def test_completing_a_rig_says_how_many_to_build_and_how_to_keep_the_angles(tdesign):
    Path("rig.iem.json").write_text(json.dumps({"Loudspeakers": SPEAKERS[:5]}))
    words = ["get", "3", "-n", "16", "--keep", "rig.iem.json", "--imaginary-below", "-10"]
    said = tdesign(*words, "-o", "a.csv").err
    below = int((read_points("a.csv").points[5:, 2] < np.sin(np.radians(-10))).sum())
    assert f"{11 - below} are to be built and {below} are imaginary" in said
    layout = said.split("--output-columns as ")[1].split()[0]
    again = tdesign(*words, "-o", "a.csv", "--output-columns", layout)
    assert "--output-columns" not in again.err
    assert Path("a.csv").read_text().splitlines()[4].startswith("259.1,")
