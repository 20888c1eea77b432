"""How soon the page is painted, beside the last release in the same run. Needs a git checkout."""

import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

from playwright.sync_api import Browser

from benchmarks.measuring import Row, spread
from benchmarks.page_driver import APP, PATIENCE, Server, Visit, chromium, serving

_RELEASE = "87bd08b"
_UNTIL_DRAWN = """async () => {
    const isDrawn = (root) => root.querySelector(".surface[data-points='4']") !== null
        || [...root.querySelectorAll("*")].some((e) => e.shadowRoot && isDrawn(e.shadowRoot));
    while (!isDrawn(document)) await new Promise((done) => setTimeout(done, 20));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now();
}"""


def measure(rounds: int = 7) -> Iterator[Row]:
    yield "A visit to the opening page", "This page", f"Commit {_RELEASE}", "Ratio"
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.zip")
        subprocess.run(["git", "archive", "-o", archive, _RELEASE], cwd=APP.parents[1], check=True)
        with ZipFile(archive) as files:
            files.extractall(folder)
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
    rows = ["Until the sphere is drawn, with an empty cache", "The server's processor time"]
    for k, what in enumerate(rows):
        now, then = ([pair[which][k] for pair in visits] for which in (0, 1))
        ratios = [each / other for each, other in zip(now, then, strict=True)]
        yield what, spread(now, "s"), spread(then, "s"), spread(ratios)
    yield "Scripts sent again on a reload", *(f"{size / 1000:,.1f} kB" for size in reloads), ""


def _paint(browser: Browser, server: Server) -> tuple[float, float]:
    """Return the seconds until the sphere is drawn, and the server's until it is idle again."""
    with closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context:
        page = context.new_page()
        page.set_default_timeout(1000 * PATIENCE)
        before, began = sum(server.process.cpu_times()[:2]), time.perf_counter()
        page.goto(server.url, wait_until="commit")
        seconds = page.evaluate(_UNTIL_DRAWN) / 1000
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
