import gc
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

# Before NumPy loads. Its idle threads would spin on the core that the other worker needs.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of published point sets, which belong to their authors and are not shipped."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the published point sets are not in ../shared/data: see docs/architecture.md")
    return folder


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests, and the processes they start, out of the user's cache."""
    os.environ["TDESIGN_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def tdesign(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder."""
    from viewer.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["tdesign", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code or 0, out=out, err=err)

    return run


def pytest_collection_finish():
    """Spare every later garbage collection the walk through all that has been imported."""
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A worker takes a file whole. Tests that share a costly server or recording stay together."""
    for item in items:
        is_route = item.get_closest_marker("route")
        group = "lesson" if "lesson_file" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group("route" if is_route else group))
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.browser)
            if not is_route:
                item.add_marker(pytest.mark.slow)
