"""Labels, channels and other columns travel with their points, or their loss is named."""

import csv
import json
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from solver import (
    InputError,
    construct,
    fit_weights,
    lookup,
    mark_imaginary,
    orient,
    read_points,
    verify,
    without_images,
    without_opposites,
    write_points,
)
from solver.formats.codecs import OUTPUT_FORMATS
from solver.point_set import as_point_set
from tests import oracles
from tests.solver.solids import OCTAHEDRON

AWKWARD = [
    *("L", "007", "12", "-3", "1e5", "nan", "", "total", "N", "S", "1A", "a,b;c|d", "x y z"),
    *("=1+1", "'=quoted", "@home", 'say "hi"', "it's", "#1", "50% // ! off", "Top [left]", "{0}"),
    *(
        "*/ int x; /*",
        "??/",
        "back\\slash",
        "<b>&amp;",
        "größe 左 🔊",
        "/ 'a' /",
        "long ' " * 40 + "&",
    ),
    "1.0000000000000000e+00",
]
RIG = """\
name,azimuth_deg,elevation_deg,Distance [m],channel,gain_db,room
L,30,0,2.1,1,-6,A
R,259.1,0,2.2,2,0,A
C,0,-10,2.0,3,0,B 2
Ls,110,20,1.8,5,0,B 2
Top,45,90,2.4,7,0,
"""


def speakers_of(path):
    return json.loads(path.read_text())["LoudspeakerLayout"]["Loudspeakers"]


def any_set(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.choice([1, 2, 3, 4, 9, 30]))
    columns = {
        "label": rng.permutation(AWKWARD)[:count],
        "channel": rng.permutation(60)[:count] + 1,
        "gain": rng.random(count),
        "radius": 1.5 + rng.random(count),
        "bvalue": rng.choice([1000.0, 3000.0], count),
        "kept": rng.random(count) < 0.5,
        "delay (ms)": np.where(rng.random(count) < 0.3, np.nan, rng.normal(size=count)),
        "*/ note, 2": [f"{cell}?" for cell in rng.choice(AWKWARD, count)],
        "seed": rng.integers(-5, 5, count),
    }
    columns["delay (ms)"][0] = 0.25
    columns["label"][0] = columns["label"][0] or "a"
    chosen = {name: columns[name] for name in rng.permutation(list(columns))[: rng.integers(1, 10)]}
    weights = 1 + rng.random(count) if seed % 2 else None
    return replace(as_point_set(rng.normal(size=(count, 3)), weights), extras=chosen)


@pytest.mark.parametrize("name", [name for name in OUTPUT_FORMATS if name != "bval"])
def test_writing_and_reading_loses_nothing_that_was_not_named(tmp_path, name):
    for seed in range(1 if name == "vtp" else 40):  # Reading a .vtp file starts a process.
        given = any_set(seed + 3)
        path = tmp_path / f"{seed}{OUTPUT_FORMATS[name].suffix}"
        with_angles = seed % 3 == 1 and OUTPUT_FORMATS[name].takes_columns
        notes = write_points(path, given, columns="azimuth,elevation:deg" if with_angles else None)
        notes = [note for note in notes if "plug-ins ignore" not in note]  # The file holds those.
        hint = next((note.remedy.choices[0] for note in notes if hasattr(note, "remedy")), None)
        read = read_points(path, columns=hint)
        np.testing.assert_allclose(read.points, given.points, atol=2e-15)
        if given.weights is not None and "weights were not" not in " ".join(notes):
            np.testing.assert_array_equal(read.weights, given.weights)
        for column, values in given.extras.items():
            if repr(str(column)) in " ".join(notes):
                assert name in ("text", "npy", "bvec", "ply")
            else:
                np.testing.assert_array_equal(read.extras[column], values, err_msg=f"{seed}")


def test_a_completed_rig_keeps_what_each_loudspeaker_had(read_text, tmp_path):
    rig = read_text(RIG, "rig.csv")
    write_points(tmp_path / "a.iem.json", construct(3, 20, keep=rig))
    speakers = speakers_of(tmp_path / "a.iem.json")
    assert [(s["name"], s["Azimuth"], s["Radius"], s["room"]) for s in speakers[:5]] == [
        *(("L", 30, 2.1, "A"), ("R", 259.1, 2.2, "A"), ("C", 0, 2, "B 2")),
        *(("Ls", 110, 1.8, "B 2"), ("Top", 45, 2.4, "")),
    ]
    assert [s["Channel"] for s in speakers] == [1, 2, 3, 5, *range(7, 23)]
    assert speakers[0]["Gain"] == pytest.approx(0.501187, 1e-5)
    assert {(s["Radius"], s["Gain"]) for s in speakers[5:]} == {(2.1, 1)}
    assert read_points(tmp_path / "a.iem.json").extras["kept"].tolist() == [1] * 5 + [0] * 15


@pytest.mark.parametrize("suffix", [".csv", ".npz", ".json", ".mat", ".h", ".f90", ".iem.json"])
def test_imaginary_loudspeakers_keep_their_rows_and_added_ones_stay_in_the_design(
    read_text, tmp_path, suffix
):
    angles = [(0, 0), (0, -90), (120, 10), (240, 20), (0, 80)]
    speakers = [
        {"Azimuth": a, "Elevation": e, "IsImaginary": e == -90, "Channel": 9 - row}
        for row, (a, e) in enumerate(angles)
    ]
    rig = read_text(json.dumps({"Loudspeakers": speakers}))
    write_points(tmp_path / f"a{suffix}", mark_imaginary(construct(3, 20, keep=rig), -20))
    read = read_points(tmp_path / f"a{suffix}")
    assert len(read) == 20
    assert oracles.residual(read.points, 3) < 1e-10
    write_points(tmp_path / "b.iem.json", read)
    written = speakers_of(tmp_path / "b.iem.json")
    assert [s["Channel"] for s in written[:5]] == [9, 8, 7, 6, 5]
    assert [s["IsImaginary"] for s in written] == [s["Elevation"] < -20 for s in written]
    added = sorted(written[5:], key=lambda s: s["Channel"])
    assert [s["Channel"] for s in added] == list(range(10, 26))
    assert [s["IsImaginary"] for s in added] == sorted(s["IsImaginary"] for s in added)


@pytest.mark.parametrize(
    "change",
    [
        lambda points: orient(points, top=3),
        fit_weights,
        lambda points: construct(3, start=points),
        lambda points: construct(3, start=points, symmetry="O"),
        lambda points: construct(3, start=points, antipodal=True),
    ],
)
def test_each_label_stays_with_its_point(change):
    points = np.random.default_rng(0).permutation(OCTAHEDRON)
    changed = change(replace(as_point_set(points), extras={"label": list("abcdef")}))
    in_order = changed.points[np.argsort(changed.extras["label"])]
    np.testing.assert_allclose(in_order @ in_order.T, points @ points.T, atol=1e-9)


def test_halving_keeps_the_labels_of_the_points_that_stay():
    half = without_opposites(replace(as_point_set(OCTAHEDRON), extras={"row": np.arange(6)}))
    np.testing.assert_array_equal(half.points, OCTAHEDRON[half.extras["row"]])


def test_no_label_is_a_formula_for_a_spreadsheet(tmp_path):
    labels = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "a\n=1"]
    write_points(tmp_path / "a.csv", replace(as_point_set(OCTAHEDRON), extras={"=h": labels}))
    rows = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))
    assert [row[3][0] for row in rows] == [*"''''''", "a"]


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_labels_stay_text_in_a_c_header(tmp_path):
    points = as_point_set(np.random.default_rng(0).normal(size=(len(AWKWARD), 3)))
    write_points(tmp_path / "a.h", replace(points, extras={"label": AWKWARD, "*/": AWKWARD}))
    main = "int main(void) { for (int i = 0; i < a_count; i++) puts(a_label[i]); }"
    (tmp_path / "a.c").write_text(f'#include <stdio.h>\n#include "a.h"\n{main}\n')
    subprocess.run(["cc", "-std=c99", "a.c", "-o", "a"], cwd=tmp_path, check=True)
    assert subprocess.check_output([tmp_path / "a"]).decode().splitlines() == AWKWARD


@pytest.mark.parametrize("suffix", [".csv", ".npz", ".json", ".mat", ".ply", ".h", ".f90"])
@pytest.mark.parametrize(("group", "count"), [("D2h", 7), ("Oh", 3), ("Ci", 13)])
def test_one_point_of_each_orbit_is_completed_for_judging(tmp_path, suffix, group, count):
    from scipy.integrate import lebedev_rule

    points, weights = lebedev_rule(7)
    part = without_images(as_point_set(points.T, weights), group)
    assert len(part) == count
    assert part.weights @ (part.points**6).sum(axis=1) == pytest.approx(12 * np.pi / 7)
    assert group != "D2h" or part.points.min() >= 0
    write_points(tmp_path / f"a{suffix}", part)
    found = verify(read_points(tmp_path / f"a{suffix}"), with_weights=True)
    assert (found.n_points, found.strength) == (26, 7)


def test_a_set_without_the_symmetry_is_refused_and_a_lost_group_is_named(tmp_path):
    with pytest.raises(InputError):
        without_images(lookup(5), "Oh")
    notes = write_points(tmp_path / "a.txt", without_images(OCTAHEDRON, "D2h"))
    assert "D2h" in " ".join(notes)


@pytest.mark.parametrize(
    ("count", "taken"), [(40, []), (58, []), (59, [5]), (60, [4, 5]), (61, [])]
)
def test_a_gap_in_the_channels_is_filled_only_if_that_keeps_all_within_64(count, taken):
    channels = np.array([1, 2, 3, 6])
    rig = replace(as_point_set([*np.eye(3), [-1, 0, 0]]), extras={"channel": channels})
    completed = construct(2, 4 + count, keep=rig)
    added = completed.extras["channel"][4:]
    assert sorted(added[added < 6]) == taken
    assert len({*added, *channels}) == 4 + count
    assert sum("subwoofer" in note for note in completed.notes) == bool(taken)
    marked = mark_imaginary(completed, -20).extras
    assert marked["imaginary"][np.isin(marked["channel"], taken)].all()


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Speaker,Output,Azimuth,Elevation,Dist (m),Trim (dB)", None),
        ("Name,Kanal,Azimut,Elevation,Abstand (m),Gain (dB)", None),
        ("a,b,az,el,e,Gain (dB)", "skip,channel,azimuth,elevation,radius,gain:deg"),
        ("a,b,c,d,e,f", "skip,channel,azimuth,elevation,radius,gain_db:deg"),
    ],
)
def test_a_rig_is_wired_as_its_table_says(tmp_path, header, columns):
    (tmp_path / "rig.csv").write_text(f"{header}\nL,1,30,0,2,0\nR,2,-30,0,2,0\nS,5,90,40,3,-20\n")
    write_points(tmp_path / "a.iem.json", read_points(tmp_path / "rig.csv", columns=columns))
    last = speakers_of(tmp_path / "a.iem.json")[-1]
    assert (last["Channel"], last["Radius"], last["Gain"]) == (5, 3, pytest.approx(0.1))


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ({"Socket": [1, 2, 5]}, "Socket"),
        ({"gain": [0, -2, -1]}, "decibels"),
        ({"gain": [1, 1, 1], "gain_db": [0, -6, 0]}, "decibels"),
    ],
)
def test_columns_that_the_plug_ins_would_misread_are_named(tmp_path, columns, named):
    rig = replace(as_point_set(np.eye(3)), extras=columns)
    (note,) = write_points(tmp_path / "a.iem.json", rig)
    assert named in note


def test_decibels_come_back_from_a_layout_as_the_only_gain(read_text, tmp_path):
    assert not write_points(tmp_path / "a.iem.json", read_text(RIG, "rig.csv"))
    read = read_points(tmp_path / "a.iem.json")
    assert "gain" not in read.extras
    assert read.extras["gain_db"].tolist() == [-6, 0, 0, 0, 0]
