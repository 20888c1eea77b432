import numpy as np
import pytest

from solver import read_points


@pytest.fixture
def read_text(tmp_path):
    """Read text, or bytes, as a file of that name."""

    def read(contents, name="points.txt", **options):
        path = tmp_path / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return read_points(path, **options)

    return read


@pytest.fixture
def read_table(tmp_path):
    def read(values, header="", **options):
        np.savetxt(tmp_path / "table.txt", values, header=header, comments="")
        return read_points(tmp_path / "table.txt", **options)

    return read
