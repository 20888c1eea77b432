"""Every command that writes, in a process whose files cannot grow past a limit.

The system then fails a write just as on a full disk: it takes what fits and refuses the rest.
"""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from solver.formats.codecs import OUTPUT_FORMATS
from tests.solver.solids import scattered
from viewer.hull_files import HULL_SUFFIXES

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a file's size")

# One process runs them all, which also shows that none of them aborts it.
CHILD = """
import contextlib, io, json, resource, sys
from pathlib import Path

from solver.formats.codecs import OUTPUT_FORMATS
from solver.formats.writing import encode_points
from solver import read_points
from viewer.cli.main import main
from viewer.paper import published

published.DEGREES, published.DEGREE_OF_THE_FIGURES = (10,), 10
unlimited = resource.getrlimit(resource.RLIMIT_FSIZE)

def run(command, limit):
    sys.argv = ["tdesign", *command.split()]
    said = io.StringIO()
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, unlimited[1]))
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            main()
    except SystemExit as ended:
        return ended.code or 0, said.getvalue()
    except Exception as error:
        return 1, repr(error)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, unlimited)

outcomes = {}
for name, (command, limits) in json.loads(sys.argv[1]).items():
    if limits is None:  # Fail at once, in the middle, and on the very last byte.
        assert run(command, unlimited[0])[0] == 0
        size = Path(name).stat().st_size
        limits = 0, size // 2, size - 1
    Path(name).write_text("old")
    outcomes[name] = [(*run(command, limit), Path(name).read_text("latin-1")) for limit in limits]
points = read_points("points.npy")
resource.setrlimit(resource.RLIMIT_FSIZE, (0, unlimited[1]))
outcomes["downloads"] = [len(encode_points(points, format=name)[0]) for name in OUTPUT_FORMATS]
print(json.dumps(outcomes))
"""
WRITERS = {
    **{
        f"a{each.suffix}": (f"convert points.npy a{each.suffix}", None)
        for each in OUTPUT_FORMATS.values()
    },
    **{f"hull{end}": (f"render points.npy -o hull{end}", None) for end in HULL_SUFFIXES},
    "built.txt": ("build 3 -o built.txt", None),
    "sphere.png": ("render points.npy -o sphere.png", [0, 40_000]),
    "paper.html": ("paper", [40_000]),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full")
    np.save(folder / "points.npy", scattered(100))
    # Under the limit, Python's cache of compiled modules would be cut short too.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", CHILD, json.dumps(WRITERS)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert {path.name for path in folder.iterdir()} == {"points.npy", *WRITERS}
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.slow
def test_a_failed_write_is_an_error_and_leaves_the_earlier_file(outcomes, name):
    for status, said, contents in outcomes[name]:
        assert (status, contents) == (2, "old"), said
        assert f"Error: Cannot write {name!r}: file too large." in said
        assert "Wrote" not in said


@pytest.mark.slow
def test_downloads_need_no_disk(outcomes):
    assert [size > 100 * 16 for size in outcomes["downloads"]] == [True] * len(OUTPUT_FORMATS)
