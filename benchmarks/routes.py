"""What Play alone takes at each size, through the page's own state and with no browser."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.measuring import Row, spread
from solver.support.wording import counted
from viewer.state.editing import menus
from viewer.state.runner import auto_pause
from viewer.state.session import Session
from viewer.state.settings import Settings

_DEGREES = (3, 7, 11, 19, 30, 45, 60)
_GIVE_UP_SECONDS = 240


@dataclass(frozen=True)
class Route:
    degree: int
    n_points: int
    attempts: int
    seconds: float
    """The processor's, and the pauses that Auto speed makes for a small set."""
    is_design: bool


def measure() -> Iterator[Row]:
    yield "Size", "Verified designs", "Time", "Slowest at"
    for size, label in menus(Settings())["size"].items():
        routes = [play(degree, size) for degree in _DEGREES]
        slowest = max(routes, key=lambda route: route.seconds)
        yield (
            label.partition(":")[0],
            f"{sum(route.is_design for route in routes)} of {len(routes)}",
            spread([route.seconds for route in routes], "s"),
            f"t = {slowest.degree}, in {counted(slowest.attempts, 'attempt')}",
        )


def play(degree: int, size: str) -> Route:
    """From the opening page to the verdict."""
    session, began = Session(), time.process_time()
    session.speed = "full"
    session.settings.t = degree
    session.settings.size = size
    session.play()
    while time.process_time() - began < _GIVE_UP_SECONDS:
        time.sleep(0.05)
        session.refresh()
        shown = session.snapshot
        if shown.is_over and (not shown.findings.verdict or shown.findings.verdict.done):
            break
    seconds, shown = time.process_time() - began, session.snapshot
    session.close()
    found, search = shown.findings.verification, shown.run.search if shown.run else None
    steps = search.steps if search else shown.last_index
    seconds += sum(auto_pause(shown.settings.n_points, taken) for taken in range(steps))
    is_design = found is not None and found.is_design and found.degree == degree
    return Route(
        degree, shown.settings.n_points, search.attempts if search else 1, seconds, is_design
    )
