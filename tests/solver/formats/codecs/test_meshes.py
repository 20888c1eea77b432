"""PLY, OFF and the meshes that PyVista reads."""

import struct

import numpy as np
import pytest
import pyvista as pv

from solver import read_points
from solver.support.errors import InputError
from tests.solver.formats.samples import POINTS


@pytest.mark.parametrize(
    ("suffix", "binary"), [(".vtk", False), (".stl", True), (".ply", True), (".ply", False)]
)
def test_vertices_of_meshes(tmp_path, suffix, binary):
    mesh, path = pv.Icosahedron(radius=3), tmp_path / f"a{suffix}"
    mesh.save(path, binary=binary)
    points = read_points(path).points
    assert len(points) == 12
    np.testing.assert_allclose((points @ mesh.points.T).max(axis=0), 3, rtol=1e-5)


@pytest.mark.parametrize("suffix", [".vtk", ".vtp", ".ply"])
def test_a_truncated_mesh_is_refused_quietly(tmp_path, capfd, suffix):
    path = tmp_path / f"a{suffix}"
    pv.Icosahedron().save(path, binary=False)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="truncated"):
        read_points(path)
    assert capfd.readouterr() == ("", "")


def test_obj_under_any_name_keeps_its_digits_and_repeats_no_corner(read_text):
    vertices = "".join(f"v {x} {y} {z}\n" for x, y, z in POINTS[:6])
    faces = "vn 0 0 1\nvn 0 1 0\nvn 1 0 0\nf 1//1 2//1 3//1\nf 4//2 5//2 6//2\nf 1//3 2//3 6//3\n"
    np.testing.assert_allclose(read_text(vertices + faces).points, POINTS[:6], atol=1e-15)


@pytest.mark.parametrize("top", ["OFF\n12 1 0\n", "# remark\nCOFF 12 1 0\n\n"])
def test_off(read_text, top):
    text = top + "".join(f"{x} {y} {z} 9 9 9\n" for x, y, z in POINTS) + "3 0 1 2\n"
    np.testing.assert_allclose(read_text(text).points, POINTS, atol=1e-15)
    with pytest.raises(InputError, match="truncated OFF"):
        read_text(text[:300])


def test_off_needs_no_keyword_if_its_faces_bear_it_out(read_text):
    vertices = "".join(f"{x} {y} {z}\n" for x, y, z in POINTS)
    read = read_text(f"12 2 0\n{vertices}3 0 1 2\n4 0 1 2 3\n")
    np.testing.assert_allclose(read.points, POINTS, atol=1e-15)
    assert "OFF" in read.reading
    assert "from text" in read_text(f"12 2 0\n{vertices}").reading


PLY_HEADER = """ply
format {} 1.0
element material 2
property list uchar char name
property float shine
element vertex 12
property double x
property list uchar int neighbours
property double y
property double z
end_header
"""


@pytest.mark.parametrize("encoding", ["ascii", "binary_little_endian", "binary_big_endian"])
def test_ply_with_lists_and_with_other_elements_first(read_text, encoding):
    rows = [("B2bf", 2, 65, 66, 0.5), ("Bf", 0, 0.5)]
    rows += [(f"dB{i}idd", x, i, *range(i), y, z) for i, (x, y, z) in enumerate(POINTS.tolist())]
    if encoding == "ascii":
        body = "".join(" ".join(map(str, values)) + "\n" for _, *values in rows).encode()
    else:
        order = "<" if "little" in encoding else ">"
        body = b"".join(struct.pack(order + codes, *values) for codes, *values in rows)
    contents = PLY_HEADER.format(encoding).encode() + body
    np.testing.assert_allclose(read_text(contents).points, POINTS, atol=1e-15)
    with pytest.raises(InputError, match="truncated"):
        read_text(contents[:-200])
    if encoding == "ascii":
        saved_again = contents.decode().replace("\n", "\r").encode("utf-16")
        np.testing.assert_allclose(read_text(saved_again).points, POINTS, atol=1e-15)
