"""HDF5, with MAT 7.3 and SOFA."""

import h5py
import numpy as np
import pytest

from solver import read_points
from tests.solver.formats.samples import ANGLES, POINTS, save_mat_7_3
from tests.solver.solids import OCTAHEDRON


def test_mat_7_3_cells_are_followed_but_not_links_to_other_files(tmp_path):
    save_mat_7_3(tmp_path / "private.h5", {"points": POINTS})
    POINTS.tofile(tmp_path / "private.raw")
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        members = [
            file.create_dataset(f"#refs#/{i}", data=p.T) for i, p in enumerate((POINTS, OCTAHEDRON))
        ]
        file.create_dataset("sets", data=[[member.ref] for member in members], dtype=h5py.ref_dtype)
        file["link"] = h5py.ExternalLink(tmp_path / "private.h5", "points")
        file.create_dataset("raw", (12, 3), "f8", external=[(tmp_path / "private.raw", 0, 288)])
    read = read_points(tmp_path / "a.mat", key="sets/2")
    assert read.available_keys == ("sets/1", "sets/2")
    np.testing.assert_array_equal(read.points, OCTAHEDRON)


@pytest.mark.parametrize("user_block", [0, 512, 4096, 1 << 16])
def test_a_user_block_and_unrelated_datasets_do_no_harm(tmp_path, user_block):
    with h5py.File(tmp_path / "a.h5", "w", userblock_size=user_block) as file:
        file["grid"] = POINTS
        file["loop"] = file
        file.create_dataset("volume", (2000, 2000, 2000), "f8", chunks=True)
        # No library has a filter of this number, so the chunk cannot be unpacked.
        packed = file.create_dataset(
            "packed", (9,), "f8", chunks=(9,), compression=40_000, allow_unknown_filter=True
        )
        packed.id.write_direct_chunk((0,), bytes(72))
    read = read_points(tmp_path / "a.h5")
    np.testing.assert_allclose(read.points, POINTS, atol=1e-15)
    assert read.notes == ("Skipped 'packed', which could not be read.",)


def save_sofa(path, n_measurements, **positions):
    with h5py.File(path, "w") as file:
        file.attrs["Conventions"] = np.bytes_("SOFA")
        file.create_dataset("Data.IR", (n_measurements, 2, 100_000), "f8", chunks=True)
        for name, (values, system, units) in positions.items():
            file[name] = values
            file[name].attrs.update(Type=np.bytes_(system), Units=units)


EARS = ([[[0], [0.09], [0]], [[0], [-0.09], [0]]], "cartesian", "metre")
SPHERICAL = np.column_stack([ANGLES["azimuth"], ANGLES["elevation"], np.full(12, 1.5)])
POSITIONS = {
    "degrees": (SPHERICAL * [180 / np.pi, 180 / np.pi, 1], "spherical", "degree, degree, metre"),
    "radians": (SPHERICAL, "spherical", "radian, radian, metre"),
    "metres": (1.5 * POINTS, "cartesian", "metre"),
}


@pytest.mark.parametrize("repeats", [1, 900])
@pytest.mark.parametrize("units", POSITIONS)
def test_sofa_sources_are_read_by_their_type_and_units(tmp_path, units, repeats):
    values, *attributes = POSITIONS[units]
    source = (np.tile(values, (repeats, 1)), *attributes)
    save_sofa(tmp_path / "a", 12 * repeats, SourcePosition=source, ReceiverPosition=EARS)
    for key in (None, "SourcePosition"):
        read = read_points(tmp_path / "a", key=key)
        np.testing.assert_allclose(read.points, np.tile(POINTS, (repeats, 1)), atol=1e-14)
        assert (read.key, read.is_guess) == ("SourcePosition", False)
    assert len(read_points(tmp_path / "a", key="ReceiverPosition")) == 2


def test_a_sofa_microphone_array_is_its_receivers(tmp_path):
    values, *attributes = POSITIONS["degrees"]
    receivers = (values[:, :, None], *attributes)
    source = ([[1, 0, 0]], "cartesian", "metre")
    save_sofa(tmp_path / "a", 1, SourcePosition=source, ReceiverPosition=receivers)
    np.testing.assert_allclose(read_points(tmp_path / "a").points, POINTS, atol=1e-14)


def test_a_sofa_listener_away_from_the_origin_is_noted(tmp_path):
    listener = ([[2, 0, 0]], "cartesian", "metre")
    save_sofa(tmp_path / "a", 12, SourcePosition=POSITIONS["metres"], ListenerPosition=listener)
    assert "listener is not at the origin" in read_points(tmp_path / "a").notes[0]
