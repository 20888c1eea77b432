import numpy as np
import pytest
from scipy.spatial import KDTree, SphericalVoronoi
from scipy.spatial.transform import Rotation
from scipy.special import eval_legendre

import solver
from solver.starts.example import PAPER_EXAMPLE
from solver.starts.lattices import fibonacci, uniform
from solver.symmetry.groups import group_named, images
from solver.verification.point_measures import MeasuredPoints
from tests import oracles
from viewer.scene import flat_map, meshes, symmetry
from viewer.scene.cells import MOST_CELLS
from viewer.scene.compose import Painting, SphereContent, compose
from viewer.scene.messages import frame
from viewer.scene.model import Camera, Display
from viewer.scene.palette import PALETTES, Scale

RANDOM = uniform(60, np.random.default_rng(0))
CUBE = np.array(np.meshgrid(*[(-1, 1)] * 3)).reshape(3, -1).T / np.sqrt(3)


def measured(points, degree=2):
    return MeasuredPoints(points, degree, points)


def scene_of(points, **display):
    content = SphereContent(measured(points), measured(points))
    return compose([content], Display(**display), PALETTES["light"])


def layer(scene, name):
    return next(each for each in scene.spheres[0] if each.name == name).mesh


@pytest.mark.parametrize("points", [RANDOM, CUBE, RANDOM[RANDOM[:, 2] > 0.2]])
def test_voronoi_areas_agree_with_scipy_and_cover_the_sphere(points):
    areas = measured(points).measure("area")
    assert areas.mean() == pytest.approx(1)
    expected = SphericalVoronoi(points).calculate_areas() * len(points) / (4 * np.pi)
    np.testing.assert_allclose(areas, expected, rtol=1e-9)


def test_spacing_gradient_and_distance_moved():
    points = np.vstack([RANDOM, RANDOM[:1]])
    cosines = points @ points.T - 3 * np.eye(len(points))
    moved = MeasuredPoints(points, 4, np.roll(points, 1, axis=0))
    nearest = np.degrees(np.arccos(cosines.max(axis=1).clip(max=1)))
    np.testing.assert_allclose(moved.measure("spacing"), nearest, atol=1e-5)
    gradient = oracles.legendre_objective(points, 4)[1]
    np.testing.assert_allclose(moved.measure("gradient"), np.linalg.norm(gradient, axis=1))
    assert moved.measure("moved")[5] == pytest.approx(np.degrees(np.arccos(cosines[4, 5])))


def test_a_cube_has_twelve_edges_and_its_faces_look_outwards():
    hull = measured(CUBE).triangulation
    assert meshes.hull_edges(CUBE, hull).n_lines == 12
    a, b, c = CUBE[meshes.hull_faces(CUBE, hull).regular_faces.T]
    assert (np.cross(b - a, c - a) * a).sum() / 6 == pytest.approx((2 / np.sqrt(3)) ** 3)


def test_the_globe_is_painted_with_the_error_field_about_zero():
    scene = scene_of(PAPER_EXAMPLE, field="fixed")
    globe, (scale,) = layer(scene, "globe"), scene.scales
    cosines = globe.points @ PAPER_EXAMPLE.T
    field = sum((2 * n + 1) * eval_legendre(n, cosines).mean(axis=1) for n in (1, 2))
    assert -scale.low == scale.high == pytest.approx(np.abs(field).max(), rel=1e-5)
    assert np.abs(globe["rgb"].astype(int) - scale.paint(field)).max() <= 2
    assert scale.hex_colours(3)[1] == PALETTES["light"].globe
    assert "rgb" not in layer(scene_of(PAPER_EXAMPLE), "globe").point_data


def test_arrows_point_downhill():
    tips = layer(scene_of(PAPER_EXAMPLE, arrows=True), "arrows").points[12::13]
    forward = tips - PAPER_EXAMPLE * (tips * PAPER_EXAMPLE).sum(axis=1, keepdims=True)
    downhill = -oracles.legendre_objective(PAPER_EXAMPLE, 2)[1]
    directions = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (forward, downhill))
    np.testing.assert_allclose(*directions, atol=1e-6)


def test_rounding_is_not_spread_over_a_colour_scale():
    values = np.array([1, 1 + 1e-15])
    first, second = Scale.of_magnitudes("", *values).paint(values).astype(int)
    assert np.abs(first - second).max() <= 1


def test_only_changed_arrays_are_sent_again():
    _, held = frame(scene_of(RANDOM), {})
    message, _ = frame(scene_of(RANDOM, colour="spacing"), held)
    assert [key for key, _ in message["arrays"]] == ["0/points/rgb"]


def test_the_map_keeps_areas_and_can_be_inverted():
    points = fibonacci(20_000)
    x, y = flat_map.to_map(points).T
    np.testing.assert_allclose(flat_map.from_map(x, y), points, atol=1e-9)
    in_a_square = (np.abs(x - 1) < 0.25) & (np.abs(y - 0.3) < 0.25)
    assert in_a_square.mean() == pytest.approx(0.25 / (2 * np.pi), rel=0.02)


def test_the_map_s_borders_are_the_cells_walls_and_never_cross_it():
    borders = flat_map.flat_map(
        SphereContent(*[measured(RANDOM)] * 2), Display(colour="area")
    ).borders[241:]
    assert np.nanmax(np.abs(np.diff(borders[:, 0]))) < 0.5
    on_sphere = flat_map.from_map(*borders[~np.isnan(borders[:, 0])].T)
    second, nearest = np.sort(on_sphere @ RANDOM.T)[:, -2:].T
    np.testing.assert_allclose(nearest, second, atol=1e-6)


@pytest.mark.parametrize(
    ("given", "ends", "labels"),
    [
        ((None, None), (1, 3), ["1.00", "3.00"]),
        ((2, None), (2, 3), ["≤ 2.00", "3.00"]),
        ((0, 2), (0, 2), ["0", "≥ 2.00"]),
        ((5, None), (5, 7), ["≤ 5.00", "7.00"]),
        ((None, -1), (-3, -1), ["−3.00", "≥ −1.00"]),
    ],
)
def test_a_chosen_colour_range_says_where_it_clips(given, ends, labels):
    scale = Scale.of_values("", [np.array([1.0, 3.0])], *given)
    assert ((scale.low, scale.high), scale.labels()) == (ends, labels)


def test_the_magnified_error_stays_in_sight_until_the_tolerance_and_matches_its_bar():
    iterates = list(solver.iterate(2, 4, start=PAPER_EXAMPLE, method="algorithm1", tolerance=1e-8))
    palette, start, contrasts = PALETTES["light"], measured(iterates[0].points), []
    for each in iterates:
        content = SphereContent(measured(each.points), start, tolerance=1e-8)
        scene = compose([content], Display(field="magnified"), palette)
        globe, (scale,) = layer(scene, "globe"), scene.scales
        cosines = (
            globe.points / np.linalg.norm(globe.points.astype(float), axis=1)[:, None]
        ) @ each.points.T
        field = sum((2 * n + 1) * eval_legendre(n, cosines).mean(axis=1) for n in (1, 2))
        assert np.abs(globe["rgb"].astype(int) - scale.paint(field)).max() <= 2
        contrasts.append(np.ptp(globe["rgb"], axis=0).max())
    assert min(contrasts[:-1]) > 40
    assert contrasts[-1] == 0
    assert scale.detail.startswith("Within the tolerance")


def test_the_hull_s_faces_make_way_for_paint():
    def opacity(**display):
        layers = scene_of(PAPER_EXAMPLE, **display).spheres[0]
        return next(each.opacity for each in layers if each.name == "hull")

    assert opacity(field="magnified") < 0.01 < 0.2 < opacity()


def test_any_function_can_be_painted():
    content = SphereContent(measured(CUBE), measured(CUBE))
    painting = Painting("Height", lambda at: 3 * at[:, 2])
    scene = compose([content], Display(field="fixed"), PALETTES["dark"], painting=painting)
    globe, (scale,) = layer(scene, "globe"), scene.scales
    assert (scale.title, scale.high) == ("Height", pytest.approx(3))
    assert np.abs(globe["rgb"].astype(int) - scale.paint(3 * globe.points[:, 2])).max() <= 2


@pytest.mark.parametrize("points", [RANDOM, CUBE, fibonacci(3000)])
def test_filled_cells_cover_the_sphere_in_the_colour_of_the_nearest_point(points):
    scene = scene_of(points, filled=True, colour="spacing")
    faces = layer(scene, "filled cells")
    assert faces.area == pytest.approx(4 * np.pi, rel=0.01)
    nearest = KDTree(points).query(faces.points[faces.regular_faces].mean(axis=1))[1]
    colours = scene.scales[0].paint(measured(points).measure("spacing"))
    np.testing.assert_array_equal(faces["rgb"], colours[nearest])


def test_a_large_set_gets_the_true_cells_of_what_the_camera_sees():
    points = uniform(MOST_CELLS + 1, np.random.default_rng(1))
    scene = scene_of(points, filled=True, cells=True, colour="spacing")
    assert scene.close_up(Camera(), 5_000).notes == ["Zoom in to see the Voronoi cells."]
    camera = Camera(zoom=12, aspect=1.5)
    near = scene.close_up(camera, 5_000)
    assert near.notes == []
    corners = layer(near, "cells").points
    distances = KDTree(points).query(corners, k=2)[0]
    on_walls = np.unique(
        layer(near, "cells").lines.reshape(layer(near, "cells").n_lines, -1)[:, 1:]
    )
    np.testing.assert_allclose(*distances[on_walls].T, atol=1e-9)
    view = 2 * np.pi * (1 - np.sqrt(1 - (1.15 * np.hypot(1, 1.5) / 12) ** 2))
    assert view < layer(near, "filled cells").area < 4 * view


@pytest.mark.parametrize(
    ("name", "axes"),
    [
        ("Ci", {}),
        ("S6", {3: 1}),
        ("D5", {5: 1, 2: 5}),
        ("O", {4: 3, 3: 4, 2: 6}),
        ("I", {5: 6, 3: 10, 2: 15}),
    ],
)
def test_a_group_s_axes_and_orbits_in_any_orientation(name, axes):
    group, turn = group_named(name), Rotation.random(random_state=3).as_matrix()
    matrices = turn @ group.matrices @ turn.T
    found = symmetry.rotation_axes(matrices)
    assert {order: len(ends) // 2 for order, ends in found.items()} == axes
    orbits = [*(images(group.matrices, each[None]) for each in RANDOM[:3]), *group.fixed_orbits]
    points = np.concatenate(orbits) @ turn.T
    expected = np.repeat(np.arange(len(orbits)), [len(each) for each in orbits])
    np.testing.assert_array_equal(symmetry.orbit_numbers(points, matrices, 1e-6), expected)
    assert symmetry.orbit_numbers(points[1:], matrices, 1e-6) is None


def test_what_cannot_be_shown_is_said():
    assert "no symmetry" in scene_of(RANDOM, colour="orbit").notes[0]
    assert "one plane" in scene_of(np.eye(3), filled=True, colour="spacing").notes[0]
