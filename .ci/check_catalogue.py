"""Build tdesign-catalogue, and use it in empty environments, from its wheel and from git."""

import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).resolve().parents[1]
PIP = sys.executable, "-m", "pip"
OLDEST_NUMPY = "numpy==1.23.2" if sys.version_info[:2] == (3, 11) else "numpy"

USE = """
import sys
before = set(sys.modules)
import numpy as np
import tdesign_catalogue as catalogue

for arguments in (
    {"degree": 11}, {"order": 3, "even": True}, {"at_most": 64}, {"degree": 9, "antipodal": True},
    {"degree": 17, "with_weights": True, "symmetry": "Oh"}, {"degree": 6, "symmetry": "D3"},
):
    found = catalogue.get(**arguments)
    sums = found.weights @ catalogue.basis_matrix(found, found.degree)
    assert abs(sums[0] - np.sqrt(4 * np.pi)) < 1e-14 and abs(sums[1:]).max() < 1e-14, arguments
    assert repr(found) and found._repr_html_()
for entry in catalogue.entries()[::7]:
    assert catalogue.get(entry).points.shape == (entry.n_points, 3)
assert all(hasattr(catalogue, name) for name in catalogue.__all__)
for arguments, nearest in (({"degree": 1001}, "1000"), ({"degree": 21, "at_most": 200}, "234")):
    try:
        catalogue.get(**arguments)
    except catalogue.InputError as error:
        assert "tdesign.get" in str(error) and nearest in str(error), error
    else:
        raise SystemExit("A request that no entry meets was answered.")
loaded = {name.split(".")[0] for name in set(sys.modules) - before} - set(sys.stdlib_module_names)
assert {name for name in loaded if "cython" not in name} == {"numpy", "tdesign_catalogue"}, loaded
"""
BESIDE = """
import sys
from itertools import product
sys.path.append("beside")
import numpy as np
import tdesign, tdesign_catalogue

asked = ({"degree": 8}, {"degree": 13}, {"order": 7}, {"at_most": 120})
wishes = ({}, {"even": True}, {"with_weights": True}, {"antipodal": True}, {"symmetry": "O"})
for arguments in (a | b for a, b in product(asked, wishes)):
    small, full = tdesign_catalogue.get(**arguments), tdesign.get(**arguments)
    assert np.array_equal(small.points, full.points), arguments
    assert np.array_equal(small.weights, full.weights), arguments
"""
TYPED = """
from tdesign_catalogue import InputError, get
size: str = get(5).n_points
"""


def run(*words: object, folder: Path) -> None:
    subprocess.run(list(map(str, words)), cwd=folder, check=True)


def use(folder: Path, *requirements: str) -> Path:
    """Install into a new environment that has nothing else, not even pip, and return its Python."""
    run(sys.executable, "-m", "venv", "--without-pip", folder, folder=folder.parent)
    python = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    run(*PIP, "--python", python, "install", "-q", *requirements, folder=folder)
    run(python, "-I", "-W", "error", "-c", USE, folder=folder)
    return python


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(*PIP, "wheel", "-q", "--no-deps", ROOT / "catalogue", folder=folder)
        (wheel,) = folder.glob("*.whl")
        assert wheel.stat().st_size <= 12e6
        with ZipFile(wheel) as files:
            tops = {name.split("/")[0] for name in files.namelist() if ".dist-info" not in name}
        assert tops == {"tdesign_catalogue"}
        use(folder / "old", str(wheel), OLDEST_NUMPY)
        run(*PIP, "install", "-q", "--no-deps", "--target", "beside", wheel, folder=folder)
        run(sys.executable, "-c", BESIDE, folder=folder)
        # Older versions of pip refuse a URL without a host.
        here = ROOT.as_uri().replace("file://", "file://localhost")
        url = f"tdesign-catalogue @ git+{here}#subdirectory=catalogue"
        python = use(folder / "git", url)
        # The package's own file can be checked only where it is installed beside its imports.
        mypy = [sys.executable, "-m", "mypy", "--strict", "--python-executable", python]
        run(*mypy, "--follow-imports", "silent", "-m", "tdesign_catalogue", folder=folder)
        use_it = [*mypy, "-c", TYPED]
        complaints = subprocess.run(use_it, cwd=folder, capture_output=True, text=True, check=False)
        assert 'expression has type "int"' in complaints.stdout, complaints.stdout
        assert "Found 1 error" in complaints.stdout, complaints.stdout
    print("tdesign-catalogue works with NumPy alone, from its wheel and from git.")


if __name__ == "__main__":
    main()
