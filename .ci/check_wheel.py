"""Build the sdist and its wheel, install that elsewhere, and use it as a stranger would."""

import json
import os
import re
import subprocess
import sys
import tempfile
import venv
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from benchmarks.page_driver import Server, Visit, chromium  # noqa: E402

WITH_NUMPY_ALONE = """
import tdesign
assert tdesign.lookup(11).points.shape == tdesign.get(11).points.shape == (70, 3)
for function in (tdesign.construct, tdesign.verify, tdesign.show):
    try:
        function(5)
    except ImportError as error:
        assert "pip install" in str(error) and "ducc0" in str(error), error
    else:
        raise SystemExit(f"{function} ran without its dependencies.")
"""


def link(distribution: metadata.Distribution, folder: Path) -> None:
    """Make a package of this environment available in another, without installing it again."""
    for top in {path.parts[0] for path in distribution.files or ()} - {"..", "__pycache__"}:
        if not (folder / top).exists():
            (folder / top).symlink_to(str(distribution.locate_file(top)))


def link_dependencies(distribution: metadata.Distribution, folder: Path) -> None:
    """Link just what the package declares, so that a dependency that it forgot is missing."""
    waiting, seen = [(distribution, "")], set()
    while waiting:
        distribution, extra = waiting.pop()
        for each in map(Requirement, distribution.requires or ()):
            if each.marker is None or each.marker.evaluate({"extra": extra}):
                link(needed := metadata.distribution(each.name), folder)
                extras = {(needed.name, name) for name in ("", *each.extras)} - seen
                waiting += [(needed, name) for _, name in extras]
                seen |= extras


def check(requirement: str, folder: Path) -> None:
    venv.create(folder / "env")
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = [sys.executable, "-m", "pip", "--python", scripts / "python"]
    subprocess.run([*pip, "install", "-q", "--no-deps", requirement], check=True)
    (installed,) = (folder / "env").glob("**/site-packages")
    link(metadata.distribution("numpy"), installed)
    subprocess.run([scripts / "python", "-c", WITH_NUMPY_ALONE], cwd=folder, check=True)
    link_dependencies(
        next(iter(metadata.distributions(name="tdesign", path=[str(installed)]))), installed
    )
    subprocess.run([*pip, "check"], check=True)
    # From here on the working folder holds a user's files that have the names of our packages.
    for name in ("solver", "viewer"):
        (folder / f"{name}.py").write_text("raise SystemExit('The wrong module was imported.')")

    def tdesign(command: str) -> dict[str, object]:
        words = [scripts / "tdesign", *command.split(), "--json"]
        done = subprocess.run(words, cwd=folder, check=True, stdout=subprocess.PIPE)
        return dict(json.loads(done.stdout))

    # At this size `auto` takes a well-conditioned start only if one is shipped.
    assert tdesign("build 49 -o design.vtp")["start"] == "well-conditioned"
    assert tdesign("verify design.vtp")["strength"] == 49
    assert tdesign("search 3 --starts 2")["is_design"]
    assert tdesign("lookup 11 -o speakers.txt")["n_points"] == 70
    assert tdesign("prove speakers.txt")["proved"]
    assert tdesign("lookup 9 --with-weights")["n_points"] == 32
    assert tdesign("lookup 11 --even")["n_points"] == 72
    export = [scripts / "tdesign", "export", "--example", "tetrahedron", "-o", "run.html"]
    subprocess.run(export, cwd=folder, check=True)
    show = "import panel, tdesign; panel.Row(tdesign.show(tdesign.lookup(5))).get_root()"
    subprocess.run([scripts / "python", "-c", show], cwd=folder, check=True)

    words = [scripts / "tdesign", "view", "--no-browser", "--port", "0"]
    environment = os.environ | {"PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(
        words, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout
            (origin,) = re.findall(r"http://localhost:\d+", server.stdout.readline())
            with chromium() as browser:
                visit = Visit(browser.new_context(), Server(origin, origin, server, folder))
                visit.draws(4)
                visit.play_through()
                visit.sees("verdict", "2-design")
                assert visit.faults == []
                recording = browser.new_page()
                recording.goto((folder / "run.html").as_uri())
                recording.locator(".surface[data-points='4']").wait_for()
        finally:
            server.kill()


def main() -> None:
    """With an argument, check that requirement, such as a git URL, in place of the wheel."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if sys.argv[1:]:
            requirement = sys.argv[1]
        else:
            build = [sys.executable, "-m", "build", "--outdir", name, str(ROOT)]
            subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
            requirement = str(next(folder.glob("*.whl")))
        check(requirement, folder)
    print("The installed package looks up, builds, verifies, proves, exports and shows its page.")


if __name__ == "__main__":
    main()
