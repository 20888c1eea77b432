import os
from pathlib import Path

import pytest

from tests.support import require


@pytest.fixture(scope="session")
def shared_data():
    """The folder of published point sets, which belong to their authors and are not shipped."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    require(folder.is_dir(), "the published point sets are not in ../shared/data")
    return folder


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests, and the processes they start, out of the user's cache."""
    os.environ["TDESIGN_CACHE"] = str(tmp_path_factory.mktemp("cache"))
