"""The size of exported pages, and how soon one is drawn beside the live page."""

import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.measuring import WORK_AND_FIGURE, Row, run_tdesign, spread
from benchmarks.page_driver import chromium, seconds_until_drawn, serving
from solver import write_points
from solver.starts.lattices import fibonacci


def measure() -> Iterator[Row]:
    yield WORK_AND_FIGURE
    with tempfile.TemporaryDirectory() as folder:
        points, page = Path(folder, "points.npy"), Path(folder, "page.html")
        write_points(points, fibonacci(100_000))
        for name, *words in (
            ("the lesson", "--lesson"),
            ("100,000 points", points),
            ("the run at t = 127", "--example", "l127"),
            ("the tetrahedron's run", "--example", "tetrahedron"),
        ):
            seconds = run_tdesign("export", *words, "-o", page).seconds
            yield f"`export` of {name}", f"{page.stat().st_size / 1e6:.1f} MB, in {seconds:.0f} s"
        with serving() as server, chromium() as browser:
            urls = page.as_uri(), server.url
            # The first round warms the server.
            rounds = [[_first_visit(browser, url) for url in urls] for _ in range(6)][1:]
    recorded, live = zip(*rounds, strict=True)
    yield "That file's sphere is drawn after", spread(recorded, "s")
    yield "The live page's sphere, with an empty cache", spread(live, "s")


def _first_visit(browser: Browser, url: str) -> float:
    with closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context:
        return seconds_until_drawn(context.new_page(), url)
