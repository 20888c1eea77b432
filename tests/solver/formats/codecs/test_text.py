"""Text as people, spreadsheets and old programs write it."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

from solver import AmbiguousFile
from solver.support.errors import InputError
from tests.solver.solids import ICOSAHEDRON, angles_of, scattered, turned

POINTS = turned(ICOSAHEDRON)
SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


def rows(pattern, values=POINTS):
    return "".join(pattern.format(*row, i=i) + "\n" for i, row in enumerate(values.tolist(), 1))


PLAIN, COMMAS = rows("{} {} {}"), rows("{},{},{}")
DEGREES = np.degrees(np.column_stack([angles_of(POINTS)[a] for a in ("azimuth", "elevation")]))

SPELLINGS = {
    "count line": "12\n" + PLAIN,
    "two count lines": "3\n12\n" + PLAIN,
    "counts on one line": "12 3\n" + PLAIN,
    "counts as wide as a row": "12 5 0\n" + PLAIN,
    "count above a list": "12\n" + rows("{}\n{}\n{}"),
    "dimension, size and degree above a list": "3\n12\n5\n" + rows("{}\n{}\n{}"),
    "title above a list": "A design with 12 points\n" + rows("{}\n{}\n{}"),
    "all on one line": PLAIN.replace("\n", " "),
    "axis after axis": "\n".join(map(str, POINTS.T.ravel())),
    "titles with numbers": "Spherical 5-design\nN = 12\nresidual: 1.5e-15\nt 5 N 12\n" + PLAIN,
    "more metadata than rows": "".join(f"field{i}: {i}.5\n" for i in range(30)) + PLAIN,
    "long comment block": "# remark 1 2 3\n" * 1000 + PLAIN,
    "comments of every kind": "% a\n! b\n// c\n" + rows("{} {} {} # point {i}\n# 1 0 0"),
    "comment after commas": rows("{},{},{} # point {i}, of 12"),
    "footer": PLAIN + "\nEnd of table\nSource: the library, shelf 4\n",
    "totals": "n,x,y,z\n" + rows("{i},{},{},{}") + "Total,0.1,0.2,0.3\n",
    "index": rows("{i} {} {} {}"),
    "index last": rows("{} {} {} {i}"),
    "chemistry": "12\ncomment\n" + rows("C {} {} {}"),
    "labels with spaces": "name\tx\ty\tz\n" + rows("Speaker {i}\t{}\t{}\t{}"),
    "labels with a hash": "name,x,y,z\n" + rows("Speaker #{i},{},{},{}"),
    "labels with commas": "name,x,y,z\n" + rows('"left, {i}",{},{},{}'),
    "mixed labels": "ch,x,y,z\n" + rows("{i},{},{},{}").replace("\n4,", "\nLFE,"),
    "dates beside": "x,y,z,when\n" + rows("{},{},{},2020-01-{i:02}"),
    "header in another order": "z,x,y\n" + rows("{2},{0},{1}"),
    "header in a comment": "# z x y\n" + rows("{2} {0} {1}"),
    "header in prose": "# columns: elevation and azimuth in degrees\n" + rows("{1} {0}", DEGREES),
    "prose that is no header": "# z is up, x is front and y is left\n" + PLAIN,
    "header with units and spaces": "Z [m]  Y [m]  X [m]\n" + rows("{2} {1} {0}"),
    "row of units": "el,az,r\ndeg,deg,m\n" + rows("{1},{0},1", DEGREES),
    "row of dashes and units": "name,az,el,r\n,-,-,m\n" + rows("a,{},{},1", DEGREES),
    "degree signs": "az;el\n" + rows("{}°;{}°", DEGREES),
    "count above angles": "12 2\n" + rows("{} {}", np.radians(DEGREES)),
    "pandas without names": ",0,1,2\n" + rows("{i},{},{},{}"),
    "pandas without names or index": "0,1,2\n" + COMMAS,
    "R": '"z" "y" "x"\n' + rows('"{i}" {2} {1} {0}'),
    "transposed with row names": "".join(
        f"{name},{','.join(map(str, POINTS[:, axis]))}\n"
        for axis, name in ((2, "z"), (0, "x"), (1, "y"))
    ),
    "tabs for alignment": rows("{}\t\t{}\t{}\t"),
    "decimal commas in a list": rows("{}\n{}\n{}").replace(".", ","),
    "decimal commas in quotes": rows('"{}";"{}";"{}"').replace(".", ",").replace(";", ","),
    "typographic minus": PLAIN.replace("-", "−"),
    "no-break spaces": PLAIN.replace(" ", "\u00a0"),
    "MATLAB": "X = [\n" + rows("{}, {}, {};") + "];\n",
    "Mathematica": "{" + rows("{{{}, {}, {}}},").rstrip(",\n") + "}",
    "NumPy's print": np.array2string(POINTS, precision=16),
    "tuples": rows("({}, {}, {}),"),
    "LaTeX": rows("{} & {} & {} \\\\"),
    "Markdown": "| z | y | x |\n|---|---|---|\n" + rows("| {2} | {1} | {0} |"),
    "Siemens": "[directions=12]\nNormalisation = none\n" + rows("Vector[{i}] = ( {}, {}, {} )"),
    "Siemens without spaces": "# by hand\n[directions = 12]\n" + rows("vector[{i}]=({},{},{})"),
    "assignments": rows("p({i}) = [{}, {}, {}];"),
    "a table inside XML": "<points>\n" + PLAIN + "</points>\n",
    "YAML rows": "points:\n" + rows("  - [{}, {}, {}]").replace(",", ""),
    "a header above a lone heading": "# z x y\n# name: design\n" + rows("{2} {0} {1}"),
    "normals too": rows("{0} {1} {2} {0} {1} {2}"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-le"),
    "UTF-32": PLAIN.encode("utf-32"),
    "a legacy code page": ("Würfel à 5°\n" + PLAIN).encode("cp1252"),
    "DOS end of file": PLAIN + "\x1a",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_points(read_text, spelling):
    read = read_text(SPELLINGS[spelling])
    np.testing.assert_allclose(read.points, POINTS, atol=1e-14)
    assert read.weights is None


def test_fortran_numbers(read_text):
    read = read_text("-.6D+00 0.8d0 0.1-100\n.6e+000 +8.Q-1 0.\n")
    np.testing.assert_array_equal(read.points, [[-0.6, 0.8, 1e-101], [0.6, 0.8, 0]])


@SEEDED
@given(
    points=st.builds(scattered, st.integers(1, 30), st.integers(0, 99)),
    separator=st.sampled_from([" ", "   ", "\t", ",", ", ", ";", " ; ", "|"]),
    style=st.sampled_from(["{!r}", "{:.15f}", "{:+.15E}", "{:24.16e}"]),
    above=st.sampled_from(["", "# made by hand\n", "My points\n\n", "{n}\n", "3\n{n}\n"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    flags=st.sets(
        st.sampled_from(["header", "index", "weights", "comma", "fortran", "bare", "open end"])
    ),
)
def test_any_mixture_of_habits_is_read_right(
    read_text, points, separator, style, above, line_end, encoding, flags
):
    weights = np.linspace(1, 2, len(points)) / np.linspace(1, 2, len(points)).sum()

    def spelled(value):
        text = style.format(value)
        text = text.replace("e", "D") if "fortran" in flags else text
        text = text.replace("-0.", "-.") if "bare" in flags else text
        return text.replace(".", ",") if "comma" in flags and "," not in separator else text

    indexed = "index" in flags and (len(points) >= 5 or "header" in flags)
    table = [["n"] * indexed + ["x", "y", "z"] + ["weight"] * ("weights" in flags)] * (
        "header" in flags
    )
    for index, (point, weight) in enumerate(zip(points.tolist(), weights.tolist(), strict=True)):
        numbers = point + [weight] * ("weights" in flags)
        table.append([str(index + 1)] * indexed + [spelled(number) for number in numbers])
    text = above.format(n=len(points)) + "\n".join(map(separator.join, table))
    text += "" if "open end" in flags else "\n"

    read = read_text(text.replace("\n", line_end).encode(encoding))
    np.testing.assert_allclose(read.points, points, atol=1e-14)
    if "weights" in flags:
        np.testing.assert_allclose(read.weights, weights, atol=1e-14)


@SEEDED
@given(
    st.lists(
        st.sampled_from(
            [
                *'0123 \t,;.-e\n\n\n#"[]{}()xyz|\0',
                "nan",
                "inf",
                "1e308",
                "1e-320",
                "0.6",
                "az",
                "OFF",
            ]
        ),
        max_size=60,
    )
)
def test_noise_gives_unit_vectors_or_one_line(read_text, pieces):
    try:
        points, message = read_text("".join(pieces)).points, ""
    except InputError as error:
        points, message = np.eye(3), str(error)
    np.testing.assert_allclose(np.linalg.norm(points, axis=1), 1)
    assert "\n" not in message


def with_line(text, position, line):
    lines = text.splitlines()
    lines[position] = line
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_line(PLAIN, 4, "0.6 0.8"), "Line 5 has 2 values"),
        (with_line(PLAIN, 0, "0.6 0.8"), "Line 1 has 2 values"),
        (with_line(PLAIN, 4, "0.6 0.8 0 1"), "Line 5 has 4 values"),
        (with_line(PLAIN, 0, "0.6 O.8 0.0"), "Line 1: 'O.8' is not a number"),
        (with_line(PLAIN, 4, "0.6 0.8 0_0"), "Line 5: '0_0' is not a number"),
        (with_line(PLAIN, 4, "..."), "Line 5 interrupts"),
        (with_line(PLAIN, -1, "O.6 0.8 0.0"), "Line 12: 'O.6'"),
        (with_line(COMMAS, 0, "about 0.6,0.8,0"), "Line 1: 'about 0.6'"),
        (with_line(COMMAS, 3, "(0.6),0.8,0"), r"Line 4: '\(0.6\)'"),
        (with_line(rows("{},{}", DEGREES), 0, "about 1.5,2.5"), "Line 1: 'about 1.5'"),
        (rows("{},{},{} m"), "Line 1: .* is not a number"),
        ("x,y,z\n" + rows("{},{},"), "names neither x, y and z"),
        ("x [m],y [m],z [cm]\n" + COMMAS, "mixes the units cm and m"),
        ("13\n" + PLAIN, r"\(13\) does not match its 12 rows"),
        (PLAIN[:-12], "truncated"),
        (PLAIN[:-30], "truncated"),
        (rows("{}\n{}\n{}").rsplit("\n", 2)[0], "35 numbers .* truncated"),
        ('x,y,z\n"4,635",850,"1,341"\n0,"2,023",900\n', "4.635 may stand for thousands"),
        ("x;y;z\n4.635;16;1.341\n0;2.023;1.900\n", "4.635 may stand for thousands"),
        ("x,y,z\n", "no table of numbers"),
        ('az,el,r\n10,20,"1,250.5"\n30,40,"1,250.5"\n', "'1,250.5' has a thousands mark"),
        ("[directions=13]\n" + rows("Vector[{i}] = ({}, {}, {})"), r"\(13\) does not match"),
        ("origin = (0.6, 0.8, 0.0)\n" + COMMAS, "Line 1: 'origin"),
        ("4\n" + with_line(PLAIN, 5, "6"), "Line 7 has 1 value"),
        ("0 1000 1000 2000 2000 1000 2000\n", "b-values, which has no directions"),
        ("<!DOCTYPE html>\n<title>404 Not Found</title>\n", "It is a web page"),
        (" \n\n", "no numbers"),
        ("", "empty"),
        ("0 0 0\nnan 1 1\n0 0 0\n0 0 0\n", "no usable point"),
        (np.random.default_rng(0).bytes(3000), "binary data"),
        (b"\x1f\x8b\x08" + bytes(20), "compressed"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_faults_are_refused_by_line_and_cause(read_text, text, cause):
    with pytest.raises(InputError, match=f"^points.txt: .*{cause}"):
        read_text(text)


@pytest.mark.parametrize("position", [0, 5, 11])
@pytest.mark.parametrize(
    "line", ["nan,0.6,0.8", ",0.6,0.8", "#N/A,0.6,0.8", "0.6,0.8,-inf", "0,0,0"]
)
def test_rows_without_a_direction_are_dropped_and_named(read_text, position, line):
    read = read_text(with_line(COMMAS, position, line))
    np.testing.assert_allclose(read.points, np.delete(POINTS, position, axis=0), atol=1e-15)
    assert read.dropped == 1
    assert read.notes[0].startswith(f"Dropped line {position + 1}:")


def test_duplicates_are_kept_and_named(read_text):
    read = read_text("# remark\n" + rows("{} {} {}", POINTS[[*range(12), 2]]))
    assert len(read) == 13
    assert read.notes == ("Kept 1 duplicate point: line 14 repeats line 4.",)


def test_a_point_off_the_sphere_is_named(read_text):
    read = read_text(with_line(PLAIN, 6, "0.6 0.8 0.5"))
    assert "radii run from 1 to 1.12" in read.notes[0]
    assert read.notes[1].startswith("Check line 7")


def test_a_skipped_line_with_numbers_is_quoted(read_text):
    assert read_text("N = 12\n" + PLAIN).notes == ("Skipped above the table: line 1 ('N = 12').",)


def octave(**variables):
    text = "# Created by Octave 8.4.0\n"
    for name, value in variables.items():
        text += f"# name: {name}\n"
        if isinstance(value, str):
            text += f"# type: string\n# elements: 1\n# length: {len(value)}\n{value}\n\n\n"
        elif np.ndim(value):
            text += "# type: matrix\n# rows: {}\n# columns: {}\n".format(*value.shape)
            text += rows(" {}" * value.shape[1], value) + "\n\n"
        else:
            text += f"# type: scalar\n{value}\n\n\n"
    return text


def test_octave_variables_are_arrays_by_name(read_text):
    weights = np.linspace(1, 2, 12)[:, None]
    read = read_text(octave(t=5, title="a design", X=POINTS, w=weights))
    np.testing.assert_allclose(read.points, POINTS, atol=1e-15)
    np.testing.assert_array_equal(read.weights, weights.ravel())
    vectors = octave(**dict(zip("zyx", POINTS.T[::-1, None], strict=True)))
    np.testing.assert_allclose(read_text(vectors).points, POINTS, atol=1e-15)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (octave(A=POINTS, B=POINTS[:5]), ("A", "B")),
        (f"12\n{PLAIN}5\n" + rows("{} {} {}", POINTS[:5]), ("1", "2")),
        (
            "".join(
                f"[directions={n}]\n" + rows("Vector[{i}] = ({}, {}, {})", POINTS[:n])
                for n in (12, 5)
            ),
            ("directions=12", "directions=5"),
        ),
    ],
    ids=["Octave", "counts", "Siemens"],
)
def test_several_tables_are_never_run_together(read_text, text, keys):
    with pytest.raises(AmbiguousFile) as asked:
        read_text(text)
    assert asked.value.choices == keys
    for key, points in zip(keys, (POINTS, POINTS[:5]), strict=True):
        np.testing.assert_allclose(read_text(text, key=key).points, points, atol=1e-15)


def test_a_faulty_table_among_several_is_named(read_text):
    read = read_text(octave(A=POINTS, B=POINTS)[:-30])
    assert (read.key, read.notes[0][:20]) == ("A", "Skipped 'B': Line 35")


SPEAKER_LINES = rows("add_spkr S{i} 2.0 {} {} system:playback_{i}", DEGREES)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("/version 3\n/speakers/{\n" + SPEAKER_LINES + "/}\n" + "add_row 1 0 0 1\n" * 12, "AmbDec"),
        ("speakers:\n" + rows("  - {{channel: {i}, az: {}, el: {}}}", DEGREES), "YAML"),
        ("speakers:\n" + rows("  - az: {}\n    el: {}", DEGREES), "YAML"),
        ('<?xml version="1.0"?>\n' + rows('<p x="{}" y="{}" z="{}"/>'), "XML"),
        ("<set>\n" + rows("<p> {} {} {}</p>") + "</set>\n", "XML"),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_a_format_that_is_not_read_is_named_and_not_called_damaged(read_text, text, kind):
    with pytest.raises(InputError, match=f"It is (an )?{kind}.*does not read. Copy") as refusal:
        read_text(text)
    assert "truncated" not in str(refusal.value)


def test_the_advice_for_ambdec_works(read_text):
    read = read_text(SPEAKER_LINES, columns="radius,azimuth,elevation:deg")
    np.testing.assert_allclose(read.points, POINTS, atol=1e-14)
