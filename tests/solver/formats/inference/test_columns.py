"""What the columns mean: the right reading, or a question, and never a wrong one."""

import itertools
import pickle

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from solver import AmbiguousFile
from solver.formats.layout import COLUMN_LAYOUTS
from solver.support.errors import InputError
from tests.solver.solids import (
    CUBE,
    ICOSAHEDRON,
    OCTAHEDRON,
    TETRAHEDRON,
    angles_of,
    scattered,
    turned,
)

SOLIDS = {"tetrahedron": TETRAHEDRON, "octahedron": OCTAHEDRON, "cube": CUBE, "icosa": ICOSAHEDRON}
ORDERS = [
    order
    for polar in ("colatitude", "elevation")
    for order in itertools.permutations(("azimuth", polar))
]
DOME = np.column_stack([scattered(30)[:, :2], np.abs(scattered(30)[:, 2])])


def in_angles(points, order, unit="rad"):
    angles = np.column_stack([angles_of(points)[name] for name in order])
    return np.degrees(angles) if unit == "deg" else angles


def cosines(points):
    """The same for sets that differ by a rotation, a reflection or their order."""
    return np.sort((points @ points.T).ravel())


@pytest.mark.parametrize("solid", SOLIDS)
@pytest.mark.parametrize("unit", ["rad", "deg"])
@pytest.mark.parametrize("order", ORDERS, ids=",".join)
def test_a_design_in_angles_is_found_in_any_convention(read_table, solid, order, unit):
    for points in (SOLIDS[solid], turned(SOLIDS[solid]), turned(SOLIDS[solid], 1)):
        angles = in_angles(points, order, unit)
        weighted = np.column_stack([angles, np.full(len(points), 1 / len(points))])
        for values in (angles, angles.T, weighted, weighted.T):
            np.testing.assert_allclose(
                cosines(read_table(values).points), cosines(points), atol=1e-7
            )


@pytest.mark.parametrize("solid", SOLIDS)
@pytest.mark.parametrize("radius", [1, 3**0.5])
def test_small_cartesian_tables_are_read_either_way_up(read_table, solid, radius):
    points = SOLIDS[solid]
    weighted = np.column_stack([points * radius, np.full(len(points), 4 * np.pi / len(points))])
    for values in (points * radius, points.T * radius, weighted):
        np.testing.assert_allclose(read_table(values).points, points, atol=1e-15)


@pytest.mark.parametrize("unit", ["rad", "deg"])
@pytest.mark.parametrize("order", ORDERS, ids=",".join)
def test_ranges_settle_points_that_are_no_design(read_table, order, unit):
    read = read_table(in_angles(scattered(40), order, unit))
    np.testing.assert_allclose(read.points, scattered(40), atol=1e-12)
    assert read.columns == f"{','.join(order)}:{unit}"


def test_a_dome_is_asked_about_and_each_choice_works(read_table):
    angles = in_angles(DOME, ("azimuth", "elevation"), "deg")
    with pytest.raises(AmbiguousFile, match="`columns` as one of") as asked:
        read_table(angles)
    assert asked.value.option == "columns"
    assert asked.value.choices == ("azimuth,colatitude:deg", "azimuth,elevation:deg")
    assert pickle.loads(pickle.dumps(asked.value)).choices == asked.value.choices
    as_colatitude, as_elevation = (read_table(angles, columns=c) for c in asked.value.choices)
    np.testing.assert_allclose(as_elevation.points, DOME, atol=1e-14)
    np.testing.assert_allclose(as_colatitude.points[:, 2], np.hypot(*DOME.T[:2]), atol=1e-14)


@pytest.mark.parametrize(
    "header", ["azimuth elevation", "Az(deg) El(deg)", "lon lat", "azimuthDeg elevation_deg"]
)
def test_a_header_settles_the_dome(read_table, header):
    read = read_table(in_angles(DOME, ("azimuth", "elevation"), "deg"), header)
    np.testing.assert_allclose(read.points, DOME, atol=1e-14)


@pytest.mark.parametrize("order", [("azimuth", "colatitude"), ("colatitude", "azimuth")])
def test_theta_and_phi_are_taken_in_either_sense(read_table, order):
    read = read_table(in_angles(scattered(40), order), "theta phi")
    np.testing.assert_allclose(read.points, scattered(40), atol=1e-12)


def test_a_header_that_miscalls_the_colatitude_yields_only_to_a_design(read_table):
    order, points = ("azimuth", "colatitude"), turned(ICOSAHEDRON)
    read = read_table(in_angles(points, order, "deg"), "azimuth elevation")
    np.testing.assert_allclose(read.points, points, atol=1e-14)
    assert "header does not fit" in read.reading
    with pytest.raises(AmbiguousFile, match="out of range"):
        read_table(in_angles(scattered(40), order, "deg"), "azimuth elevation")


def test_a_ring_of_loudspeakers_is_not_a_heap_on_the_pole(read_table):
    azimuths = np.array([0, 30, -30, 110, -110])
    read = read_table(np.column_stack([azimuths, np.zeros(5)]))
    np.testing.assert_allclose(read.points[:, 1], np.sin(np.radians(azimuths)), atol=1e-15)


def test_an_azimuth_that_winds_on_is_in_radians(read_table):
    heights, azimuths = np.linspace(-0.99, 0.99, 200), 2.399963 * np.arange(200)
    read = read_table(np.column_stack([np.arccos(heights), azimuths]))
    np.testing.assert_allclose(read.points[:, 2], heights, atol=1e-14)


@pytest.mark.parametrize("radius", [1, 2.5])
def test_angles_with_a_radius_are_not_x_y_z(read_table, radius):
    angles = in_angles(scattered(40), ("azimuth", "elevation"), "deg")
    read = read_table(np.column_stack([angles, np.full(40, radius)]))
    np.testing.assert_allclose(read.points, scattered(40), atol=1e-12)


@pytest.mark.parametrize("scale", [0.5, 1.5, 5, 300, 1e-200, 1e200])
def test_places_in_a_room_are_x_y_z(read_table, scale):
    places = scattered(40) * np.linspace(0.7, 1.3, 40)[:, None] * scale
    np.testing.assert_allclose(read_table(places).points, scattered(40), atol=1e-14)


def test_weights_may_come_first(read_table):
    weights = np.linspace(1, 2, 40) / 60
    read = read_table(np.column_stack([weights, scattered(40)]))
    np.testing.assert_allclose(read.points, scattered(40), atol=1e-15)
    np.testing.assert_array_equal(read.weights, weights)


def test_rotations_are_not_taken_for_points(read_table):
    group = Rotation.create_group("I") * Rotation.random(rng=0)
    with pytest.raises(InputError, match="quaternions"):
        read_table(group.as_quat())
    with pytest.raises(InputError, match="rotation matrices"):
        read_table(Rotation.create_group("D2").as_matrix().reshape(4, 9))
    with pytest.raises(AmbiguousFile):
        read_table(group.as_euler("ZYZ").T % (2 * np.pi))


def test_two_vectors_a_row_are_asked_about(read_table):
    values = np.hstack([scattered(20, 1), scattered(20, 2)])
    with pytest.raises(AmbiguousFile) as asked:
        read_table(values)
    second = read_table(values, columns=asked.value.choices[1])
    np.testing.assert_allclose(second.points, scattered(20, 2), atol=1e-15)


@pytest.mark.parametrize("columns", COLUMN_LAYOUTS)
def test_every_offered_layout_reads_what_it_says(read_table, columns):
    roles, _, unit = columns.partition(":")
    points = scattered(20)
    known = {
        name: angle * (180 / np.pi if unit == "deg" else 1)
        for name, angle in angles_of(points).items()
    }
    known |= dict(zip("xyz", points.T, strict=True), weight=np.arange(1.0, 21))
    read = read_table(np.column_stack([known[role] for role in roles.split(",")]), columns=columns)
    np.testing.assert_allclose(read.points, points, atol=1e-13)
    assert read.columns == columns
    assert (read.weights is not None) == ("weight" in roles)


def test_given_columns_that_contradict_the_numbers_are_flagged(read_table):
    read = read_table(scattered(20), columns="azimuth,elevation,skip")
    assert "look like x, y, z" in read.reading


@pytest.mark.parametrize("columns", ["", "x,y", "x,y,z,x", "theta,phi", "x,y,z:deg", "azimuth,z"])
def test_bad_layouts_are_refused(read_table, columns):
    with pytest.raises(InputError, match="not a layout"):
        read_table(scattered(20), columns=columns)


def test_a_layout_must_name_every_column(read_table):
    with pytest.raises(InputError, match="names 2 columns, but the table has 20 rows and 3"):
        read_table(scattered(20), columns="azimuth,elevation")


@pytest.mark.parametrize("total", [1, 4 * np.pi])
def test_a_rule_with_negative_weights_in_the_layouts_of_its_publishers(read_table, total):
    points = np.vstack([OCTAHEDRON, ICOSAHEDRON])
    weights = np.array([-1.0] * 6 + [3.0] * 12) * total / 30
    for values, counts in (
        (np.column_stack([points, weights]), "4\n18"),
        (np.vstack([in_angles(points, ("colatitude", "azimuth")).T, weights]), ""),
        (np.column_stack([in_angles(points, ("azimuth", "colatitude"), "deg"), weights]), ""),
    ):
        read = read_table(values, counts)
        np.testing.assert_allclose(read.points, points, atol=1e-15)
        np.testing.assert_array_equal(read.weights, weights)


def test_two_weighted_points_below_two_counts(read_table):
    read = read_table([[0, 0, 1, 0.5], [0, 0, -1, 0.5]], "4\n2")
    np.testing.assert_array_equal(read.points, OCTAHEDRON[[2, 5]])


@pytest.mark.parametrize("third", [0.2, 2.0], ids=["weights", "radii"])
def test_a_frontal_layout_in_radians_is_not_taken_for_x_y_z(read_table, third):
    values = np.column_stack([[-0.5, 0, 0.5, -0.3, 0.3], [0, 0, 0, 0.6, 0.6], np.full(5, third)])
    with pytest.raises(AmbiguousFile) as asked:
        read_table(values)
    assert any(choice.startswith("azimuth,elevation,") for choice in asked.value.choices)


def signed(points):
    """Theta and phi in degrees as BESA defines them: theta is negative where x is."""
    x, y, z = points.T
    return np.degrees(np.column_stack([np.sign(x) * np.arccos(z), np.arctan(y / x)]))


CAP = scattered(80)[scattered(80)[:, 2] > -0.4]


def test_a_design_shows_that_a_colatitude_has_a_sign(read_table):
    points = turned(ICOSAHEDRON)
    for header in ("", "Theta Phi"):
        read = read_table(signed(points), header)
        np.testing.assert_allclose(read.points, points, atol=1e-14)
        assert (read.is_guess, "a guess" in read.reading) == (True, True)


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("Site Theta Phi\n", "E{} {} {}\n"),
        ("Name Radius Theta Phi\n", "E{} 1 {} {}\n"),
        ("", "EEG E{} {} {} 85\n"),
        ("Fz 46 90\nPz 46 -90\nFpz 92 90\n", "E{} {} {}\n"),
        ("a 46 90\nb 92 90\n", "E{} {} {}\n"),
    ],
    ids=["theta", "radius first", "elp", "electrodes", "midline"],
)
def test_a_cap_is_asked_about_with_the_right_reading_first(read_text, top, row):
    text = top + "".join(row.format(i, *angles) for i, angles in enumerate(signed(CAP)))
    with pytest.raises(AmbiguousFile, match="colatitude with a sign") as asked:
        read_text(text)
    read = read_text(text, columns=asked.value.choices[0])
    np.testing.assert_allclose(read.points[-len(CAP) :], CAP, atol=1e-14)
    assert not any("out of its range" in note for note in read.notes)


def test_a_colatitude_that_is_named_so_may_have_a_sign(read_table):
    for options in ({"header": "colatitude azimuth"}, {"columns": "colatitude,azimuth"}):
        np.testing.assert_allclose(read_table(signed(CAP), **options).points, CAP, atol=1e-14)


def test_azimuth_and_elevation_stay_the_guess_and_the_other_reading_is_named(read_table):
    azimuth, elevation = in_angles(scattered(40), ("azimuth", "elevation"), "deg").T
    values = np.column_stack([(azimuth + 180) % 360 - 180, elevation])
    read = read_table(values)
    np.testing.assert_allclose(read.points, scattered(40), atol=1e-12)
    assert read.notes[0].remedy.choices == ("colatitude,azimuth:deg",)
    named = read_table(values, "azimuth_deg elevation_deg")
    assert (named.is_guess, named.notes, "guess" in named.reading) == (False, (), False)


@pytest.mark.parametrize(
    "roles", ["skip,skip,x,y,z", "x,y,z,skip,skip", "skip,skip,azimuth,elevation,skip"]
)
def test_when_nothing_is_recognised_the_right_layout_is_offered(read_table, roles):
    random = np.random.default_rng(0)
    known = dict(zip("xyz", scattered(20).T * random.uniform(1, 3, 20), strict=True))
    known |= angles_of(scattered(20))
    values = np.column_stack([known.get(role, random.normal(size=20)) for role in roles.split(",")])
    with pytest.raises(AmbiguousFile) as asked:
        read_table(values)
    (choice,) = (each for each in asked.value.choices if each.partition(":")[0] == roles)
    np.testing.assert_allclose(read_table(values, columns=choice).points, scattered(20), atol=1e-14)


def test_colatitudes_that_sum_to_4_pi_are_no_weights(read_table):
    values = np.column_stack([in_angles(CUBE, ("colatitude", "azimuth")), np.full(8, 2)])
    np.testing.assert_allclose(read_table(values).points, CUBE, atol=1e-14)
