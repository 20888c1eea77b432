"""Exports the displayed plots and the verdict as files."""

import json
from collections.abc import Callable
from functools import partial

from solver.support.progress import Progress
from solver.verification import report_fields
from tdesign import InputError, PointSet, Verification, compare

from ..plot_files import ComparisonPlot, MapPlot, Plot, encode_plot
from ..plots.verification import DegreesPlot, SpectrumPlot
from ..scene.flat_map import flat_map
from .downloads import Download, Work, points_on_show
from .scenes import contents_of
from .snapshot import Snapshot

OWN_SET = "this set"
"""The name of the displayed points in a comparison. The solver uses it inside sentences."""

_PRINTED_MAP_HEIGHT = 750
"""The height of an exported map in pixels, chosen to match the resolution of a PNG."""


def plot_file(shown: Snapshot, name: str, format_name: str) -> Work:
    """Return the job that exports one of `PLOTS` in one of `viewer.plot_files.FORMATS`."""
    make_plot = PLOTS[name][1](shown)

    def work(progress: Progress) -> Download:
        progress("Preparing the plot", None)
        content = encode_plot(make_plot(), format_name, progress)
        return Download(f"{name}-t{shown.degree}-n{shown.n_points}.{format_name}", content)

    return work


def verdict_file(shown: Snapshot) -> Work:
    """Return the job that exports the verdict like `tdesign verify --json`, with any spectrum."""
    subject = shown.opened.subject if shown.opened and shown.shows_opened else None
    file = subject if isinstance(subject, PointSet) else None
    fields = report_fields(_verification(shown), file, shown.findings.check)
    # JSON cannot represent infinity or NaN, so they become null.
    plain = json.loads(json.dumps(fields), parse_constant=lambda _: None)
    text = json.dumps(plain, indent=2, ensure_ascii=False) + "\n"
    return lambda _: Download(f"verdict-n{shown.n_points}.json", text.encode())


def _curves(shown: Snapshot, *, against_seconds: bool) -> Callable[[], Plot]:
    if not shown.last_index:
        raise InputError("There are no curves yet. Press Play first.")
    return partial(shown.curves, against_seconds=against_seconds)


def _spectrum(shown: Snapshot) -> Callable[[], Plot]:
    if shown.findings.check is None:
        raise InputError("There are no singular values yet. Their panel says what they wait for.")
    return partial(SpectrumPlot, shown.findings.check.spectrum, shown.n_points)


def _degrees(shown: Snapshot) -> Callable[[], Plot]:
    return partial(DegreesPlot, _verification(shown))


def _map(shown: Snapshot) -> Callable[[], Plot]:
    if not shown.measured:
        raise InputError("There are no points yet. Wait for the start to be made.")
    return lambda: MapPlot(flat_map(contents_of(shown)[0], shown.display, _PRINTED_MAP_HEIGHT))


def _comparison(shown: Snapshot) -> Callable[[], Plot]:
    points = points_on_show(shown)[0]
    return lambda: ComparisonPlot(compare({OWN_SET: points}))


def _verification(shown: Snapshot) -> Verification:
    if shown.findings.verification is None:
        raise InputError("These points have not been verified yet. Pause, and verify them first.")
    return shown.findings.verification


PLOTS: dict[str, tuple[str, Callable[[Snapshot], Callable[[], Plot]]]] = {
    "convergence": ("Convergence by iteration", partial(_curves, against_seconds=False)),
    "convergence-seconds": ("Convergence by seconds", partial(_curves, against_seconds=True)),
    "spectrum": ("Singular values", _spectrum),
    "residuals": ("Residual by degree", _degrees),
    "map": ("Equal-area map", _map),
    "comparison": ("Beside other point sets", _comparison),
}
"""For each plot: its label, and a function that raises `InputError` or returns a plot builder."""
