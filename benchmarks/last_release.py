"""The page and three commands beside the last release, in the same run. It needs a git checkout."""

import compileall
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import chdir, closing
from pathlib import Path
from zipfile import ZipFile

from playwright.sync_api import Browser

from benchmarks.measuring import Row, run_python, spread
from benchmarks.page_driver import (
    APP,
    PATIENCE,
    Server,
    Visit,
    chromium,
    seconds_until_drawn,
    serving,
)
from solver import construct, write_points

_RELEASE = "d961c50"


def measure(rounds: int = 7) -> Iterator[Row]:
    yield "Work", "This code", f"Commit {_RELEASE}", "Ratio"
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.zip")
        subprocess.run(["git", "archive", "-o", archive, _RELEASE], cwd=APP.parents[1], check=True)
        with ZipFile(archive) as files:
            files.extractall(folder)
        compileall.compile_dir(folder, quiet=1)
        only_the_release = {"PYTHONPATH": folder, "PYTHONSAFEPATH": "1"}
        with (
            serving(app=Path(folder, "viewer", "app.py"), environment=only_the_release) as release,
            serving() as present,
            chromium() as browser,
        ):
            # The first round warms the servers.
            visits = [
                [_paint(browser, server) for server in (present, release)]
                for _ in range(1 + rounds)
            ][1:]
            reloads = [_script_bytes_on_reload(browser, server) for server in (present, release)]
        yield from _commands(Path(folder))
    rows = ["Until the sphere is drawn, with an empty cache", "The server's processor time"]
    for k, what in enumerate(rows):
        now, then = ([pair[which][k] for pair in visits] for which in (0, 1))
        yield _beside(what, now, then)
    yield "Scripts sent again on a reload", *(f"{size / 1000:,.1f} kB" for size in reloads), ""


def _commands(release: Path) -> Iterator[Row]:
    points = release / "points.npy"
    write_points(points, construct(1000, tolerance=1e-6))
    for words in (("build", 300), ("search", 21, "--fewest"), ("verify", points)):
        now, then = zip(
            *([_seconds(code, *words) for code in (APP.parents[1], release)] for _ in range(3)),
            strict=True,
        )
        label = (
            "`verify` of a million points" if points in words else f"`{' '.join(map(str, words))}`"
        )
        yield _beside(label, now, then)


def _seconds(code: Path, *words: object) -> float:
    with chdir(code):  # Python looks for the module in the working folder first.
        return run_python("-c", "from viewer.cli.main import main; main()", *words).seconds


def _beside(work: str, now: Sequence[float], then: Sequence[float]) -> Row:
    ratios = [each / other for each, other in zip(now, then, strict=True)]
    return work, spread(now, "s"), spread(then, "s"), spread(ratios)


def _paint(browser: Browser, server: Server) -> tuple[float, float]:
    """Return the seconds until the sphere is drawn, and the server's until it is idle again."""
    with closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context:
        page = context.new_page()
        before, began = sum(server.process.cpu_times()[:2]), time.perf_counter()
        seconds = seconds_until_drawn(page, server.url)
        page.locator(".spectrum-panel canvas").first.wait_for(state="attached")
        while server.process.cpu_percent(0.3) > 5 and time.perf_counter() - began < PATIENCE:
            pass
        return seconds, sum(server.process.cpu_times()[:2]) - before


def _script_bytes_on_reload(browser: Browser, server: Server) -> int:
    """Count the scripts that are fetched, less 300 bytes of headers, and those in the websocket."""
    with closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context:
        visit, frames = Visit(context, server), []
        visit.draws(4)
        visit.page.on("websocket", lambda ws: ws.on("framereceived", lambda f: frames.append(f)))
        visit.page.reload()
        visit.draws(4)
        fetched = visit.page.evaluate(
            "performance.getEntriesByType('resource').filter((each) => /\\.js/.test(each.name))"
            ".reduce((sum, each) => sum + Math.max(0, each.transferSize - 300), 0)"
        )
    texts = "".join(frame for frame in frames if isinstance(frame, str))
    modules = re.findall(r'"esm":("(?:[^"\\]|\\.)*")', texts)
    modules = [each for each in modules if not each.endswith('.js"')]  # Those are addresses.
    libraries = [frame for frame in frames if frame[:2] == b"\x1f\x8b"]
    return int(fetched + sum(map(len, [*modules, *libraries])))
