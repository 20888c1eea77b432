import numpy as np
import pytest

from solver import read_points


@pytest.fixture
def through_text(tmp_path):
    """Write numbers in a printf style, and read them back as a file."""

    def read(values, style="%.17g", columns=None):
        np.savetxt(tmp_path / "a.txt", values, fmt=style)
        return read_points(tmp_path / "a.txt", columns=columns)

    return read
