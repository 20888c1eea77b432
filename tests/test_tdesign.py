"""The library as a guest in someone else's program."""

import ast
import pickle
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import tdesign
from tests import oracles

ROOT = Path(__file__).parents[1]


def python(*words, folder=None):
    command = [sys.executable, *words]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_short_names_give_the_same_objects():
    import solver.results
    import viewer.components
    from viewer.notebook.view import View

    assert set(solver.__all__) <= set(tdesign.__all__)
    assert all(getattr(tdesign, name) is getattr(solver, name) for name in solver.__all__)
    assert solver.results.Result is tdesign.Result
    assert View is tdesign.View
    assert viewer.components is sys.modules["tdesign.viewer.components"]
    with pytest.raises(ModuleNotFoundError):
        import solver.no_such_module


def test_importing_and_constructing_load_no_graphics_library():
    loaded = python("-c", "import sys, solver; solver.construct(2); print(*sys.modules)").split()
    graphics = {"bokeh", "holoviews", "matplotlib", "panel", "param", "pyvista", "vtkmodules"}
    assert "tdesign.solver.run" in loaded
    assert not graphics & set(loaded)


def test_a_users_files_named_solver_and_viewer_disturb_nothing(tmp_path):
    (tmp_path / "viewer.py").write_text("mine = 'my viewer'")
    (tmp_path / "solver.py").write_text("""
mine = "my solver"
if __name__ == "__main__":
    import importlib, pkgutil, tdesign
    found = tdesign.search(3, starts=2, jobs=2)
    tdesign.write_points("a.vtp", found)
    view = tdesign.show(tdesign.read_points("a.vtp"))
    for package in (tdesign.solver, tdesign.viewer):
        for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
            importlib.import_module(module.name.removesuffix(".app"))
    import solver, viewer
    print(found.is_design, len(view.points), solver.mine, viewer.mine)
""")
    assert python("solver.py", folder=tmp_path).strip() == "True 8 my solver my viewer"


def test_lookup_loads_nothing_but_numpy():
    script = """
import sys
before = set(sys.modules)
import tdesign
print(tdesign.lookup(11).n_points, *{name.split(".")[0] for name in set(sys.modules) - before})
"""
    count, *loaded = python("-c", script).split()
    assert (count, set(loaded) - sys.stdlib_module_names) == ("70", {"numpy", "tdesign"})


def test_the_lookup_command_loads_no_gpl_code(tmp_path):
    script = """
import atexit, sys, tdesign.__main__ as command
atexit.register(lambda: print("ducc0" in sys.modules))
sys.argv = "tdesign lookup 5 -o a.txt".split()
command.main()
"""
    assert python("-c", script, folder=tmp_path).split()[-1] == "False"


@pytest.mark.parametrize("missing", ["ducc0", "psutil"])
def test_a_function_names_the_package_that_it_lacks(missing):
    script = f"""
import sys
sys.modules["{missing}"] = None
from tdesign import *
try:
    construct(lookup(3).degree)
except ImportError as error:
    print(error)
"""
    assert f"pip install {missing}" in python("-c", script)


@pytest.mark.parametrize("release", ["1.0", "1.1"])
def test_what_a_release_pickled_still_loads(release):
    old = pickle.loads((ROOT / "tests" / "released" / f"{release}.pickle").read_bytes())
    for result in (old["result"], old["search"]):
        assert isinstance(result, tdesign.Result)
        assert result.is_design
        assert tdesign.verify(result).is_design
    np.testing.assert_allclose(old["file"].points, old["result"].points, atol=2e-6)
    assert old["methods"] == [tdesign.Algorithm1(rho=0.25), tdesign.QuasiNewton(weighted=False)]
    if release == "1.1":
        assert tdesign.verify(old["file"]).accuracy == "rounded"
        assert "2-design" in old["verification"].verdict
        assert old["verification"].notes
        assert old["verification"].theorem.spectrum.count == 4
        assert old["proof"].proved
        assert np.array_equal(old["looked_up"].points, tdesign.lookup(2, 4).points)
        step = old["iterates"][1]
        assert step.residual == pytest.approx(oracles.residual(step.points, 3))
        np.testing.assert_allclose(step.gradient(), old["gradient"], atol=1e-10)


def test_arguments_as_a_numpy_user_gives_them(tmp_path):
    octahedron = np.vstack([np.eye(3), -np.eye(3)])
    masked = np.ma.masked_invalid(np.vstack([octahedron, [np.nan, 1, 0]]))
    found = tdesign.verify(masked, progress=None)
    assert (found.n_points, found.strength) == (6, 3)
    assert tdesign.prove(masked, progress=None).proved
    assert tdesign.construct(3, start=masked, progress=None).n_points == 6
    tdesign.write_points(tmp_path / "a.txt", masked, columns=["z", "x", "y"], progress=None)
    read = tdesign.read_points(tmp_path / "a.txt", columns=("z", "x", "y"), progress=None)
    assert np.array_equal(read.points, octahedron)


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for folder in ("solver", "viewer")
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.parse(path.read_text("utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_weights_that_sum_to_zero_without_the_masked_rows_are_refused():
    masked = np.ma.masked_invalid([[1, 0, 0], [-1, 0, 0], [np.nan, 0, 0]])
    with pytest.raises(tdesign.InputError):
        tdesign.verify(masked, weights=[1, -1, 5], progress=None)
