"""How the dashboard holds up."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import Browser, BrowserContext

import solver
from benchmarks.measuring import WORK_AND_FIGURE, Row, spread
from benchmarks.page_driver import PATIENCE, Server, Visit, chromium, serving
from solver.starts.lattices import fibonacci

_TIME_PER_CLICK = """async (button, [readout, text]) => {
    const began = performance.now();
    button.click();
    while (!new RegExp(text).test(readout.shadowRoot.querySelector("p").textContent)) {
        await new Promise((resolve) => setTimeout(resolve, 2));
    }
    return performance.now() - began;
}"""


def measure() -> Iterator[Row]:
    yield WORK_AND_FIGURE
    quick_goodbyes = "--check-unused-sessions", "1000", "--unused-session-lifetime", "5000"
    with (
        serving(*quick_goodbyes) as server,
        chromium() as browser,
        closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context,
    ):
        with _on_separate_cores(server):
            yield _cost_of_watching(context, server, 127, rounds=7)
            yield _cost_of_watching(context, server, 300, rounds=3)
            yield from _response(context, server)
        yield from _a_class(browser, server)
        yield _beside_a_large_run(context, server)
        yield _a_million_points(context, server)
    with serving("view", "--share") as server, chromium() as browser:
        yield _a_shared_class(browser, server)


@contextmanager
def _on_separate_cores(server: Server) -> Iterator[None]:
    """The browser draws in software here, which a visitor's would not do on the server's cores."""
    me = psutil.Process()
    cores = me.cpu_affinity() if hasattr(me, "cpu_affinity") else []

    def pin(browser_cores: list[int], solver_cores: list[int]) -> None:
        for process in [me, *me.children(recursive=True)]:
            solves = process.pid in (me.pid, server.process.pid)
            with suppress(psutil.Error, OSError):
                for thread in process.threads():
                    os.sched_setaffinity(thread.id, solver_cores if solves else browser_cores)

    movable = len(cores) > 1 and hasattr(os, "sched_setaffinity")
    if movable:
        pin(cores[len(cores) // 2 :], cores[: len(cores) // 2])
    try:
        yield
    finally:
        if movable:
            pin(cores, cores)


def _cost_of_watching(context: BrowserContext, server: Server, degree: int, rounds: int) -> Row:
    visit, watched, bare = Visit(context, server, f"?t={degree}"), [], []
    for _ in range(rounds):
        visit.reaches("Ready")
        visit.draws((degree + 2) ** 2)
        _settle(server)  # Or the page's own work would slow the bare run.
        run = solver.iterate(degree)
        next(run)
        began = time.perf_counter()
        for _ in run:
            pass
        run.result()
        bare.append(time.perf_counter() - began)
        visit.click("Play")
        seconds = visit.page.locator("[data-seconds]").get_attribute("data-seconds")
        watched.append(float(seconds or "nan"))
        visit.click("Reset")
        _settle(server)
    visit.page.close()
    ratios = [with_page / without for with_page, without in zip(watched, bare, strict=True)]
    return f"A solve at t = {degree} with the page open, against without", spread(ratios, "times")


def _settle(server: Server) -> None:
    """Wait for cancelled work to notice."""
    _wait(lambda: server.process.cpu_percent(0.3) < 10)


def _wait(condition: Callable[[], bool], seconds: float = PATIENCE) -> None:
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)


def _response(context: BrowserContext, server: Server) -> list[Row]:
    visit = Visit(context, server, "?t=300")
    times: dict[str, list[float]] = {"Pause": [], "Reset": []}
    for label, shown in [("Pause", "Paused"), ("Reset", "Preparing|Ready")] * 5:
        visit.page.locator(".phase:is(.ready, .paused)").wait_for()
        _settle(server)
        visit.click("Play")
        visit.reaches("Running")
        visit.page.wait_for_timeout(700)
        times[label].append(_time_a_click(visit, label, shown))
    visit.page.close()
    return [(f"{label} shows during t = 300", spread(times[label], "ms")) for label in times]


def _time_a_click(visit: Visit, label: str, pattern: str) -> float:
    """Milliseconds from a click until the line above the timeline matches."""
    readout = visit.page.locator(".readout").element_handle()
    return float(visit.button(label).evaluate(_TIME_PER_CLICK, [readout, pattern]))


def _a_class(browser: Browser, server: Server) -> list[Row]:
    """Twice, since memory that Python has freed is kept for reuse and not given back."""
    process, figures = server.process, []
    for _ in range(2):
        _settle(server)
        before = process.num_threads(), process.memory_info().rss / 1e6
        # Thirty windows share this machine's cores with the server, so they are small and still.
        with closing(
            browser.new_context(viewport={"width": 390, "height": 844}, reduced_motion="reduce")
        ) as context:
            visits = [Visit(context, server) for _ in range(30)]
            began = time.perf_counter()
            for visit in visits:
                visit.page.keyboard.press("Space")
            for visit in visits:
                visit.sees("verdict", "A spherical 2-design")
            seconds = time.perf_counter() - began
        time.sleep(15)  # Bokeh discards the sessions, and Panel then collects their garbage.
        figures.append((*before, process.num_threads(), process.memory_info().rss / 1e6))
    (threads, first, _, second), (_, _, threads_after, third) = figures
    return [
        ("Thirty tabs play the tetrahedron at once", f"all finish, in {seconds:.0f} s"),
        ("Server threads before and after them", f"{threads}, {threads_after}"),
        (
            "Server memory before, after thirty tabs, and after thirty more",
            f"{first:.0f}, {second:.0f}, {third:.0f} MB",
        ),
    ]


def _a_shared_class(browser: Browser, server: Server) -> Row:
    phone: Any = {"viewport": {"width": 390, "height": 844}, "reduced_motion": "reduce"}
    with closing(browser.new_context(**phone)) as context:
        lecturer, began = Visit(context, server, "&lesson=tetrahedron"), time.perf_counter()
        lecturer.click("Download")
        with lecturer.page.expect_download(timeout=10_000 * PATIENCE):
            lecturer.click("The lesson as one web page")
            visits = []
            for _ in range(30):
                visits.append(Visit(context, server))
                visits[-1].page.keyboard.press("Space")
            for visit in visits:
                visit.sees("verdict", "A spherical 2-design")
        seconds, faults = time.perf_counter() - began, [f for each in visits for f in each.faults]
    logged = server.log.read_text(errors="replace").partition("(Ctrl-C stops it)")[2].strip()
    return (
        "Thirty shared tabs open and play, while one downloads the lesson",
        f"all finish, in {seconds:.0f} s; {len(logged.splitlines()) + len(faults)} lines of errors",
    )


def _beside_a_large_run(context: BrowserContext, server: Server) -> Row:
    small, large = Visit(context, server), Visit(context, server, "?t=1000")
    large.click("Play")
    large.reaches("Running")
    times = [_time_a_click(small, "Step", f"Iteration {index}A") for index in range(1, 21)]
    small.page.close()
    large.page.close()
    return "A step of the tetrahedron while another tab runs t = 1000", spread(times, "ms")


def _a_million_points(context: BrowserContext, server: Server) -> Row:
    _settle(server)
    visit = Visit(context, server)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "million.npy")
        np.save(path, fibonacci(1_000_000))
        began = time.perf_counter()
        visit.open_file(path)
        visit.draws(1_000_000)
        drawn = time.perf_counter() - began
        visit.sees("verdict", "These 1,000,000 points")
        judged = time.perf_counter() - began
    visit.page.close()
    return "A file of a million points is drawn, and verified", f"{drawn:.0f} s, {judged:.0f} s"
