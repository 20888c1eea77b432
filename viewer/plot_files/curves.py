"""A and the norm of its gradient at each iterate of one or two runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from solver.numerics.sphere import Floats

from .encoding import FONT_POINTS, INK, WIDTH_INCHES, add_legend, label_axes

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class RunCurves:
    """One number an iterate in each array, from the start on."""

    method: str
    objectives: Floats
    gradient_norms: Floats
    """NaN where it was not computed."""
    seconds: Floats
    replaced: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class CurvesPlot:
    runs: Sequence[RunCurves]
    tolerance: float
    """On the residual, which is the square root of A."""
    against_seconds: bool = False

    def draw(self, figure: "Figure") -> None:
        figure.set_size_inches(WIDTH_INCHES, 4.2)
        upper, lower = figure.subplots(2, sharex=True)
        # The second run is dashed as well, for print in grey.
        for run, colour, dashes in zip(
            self.runs, (INK.first, INK.second), ("-", "--"), strict=False
        ):
            x = run.seconds if self.against_seconds else np.arange(len(run.seconds))
            width = 1.2 if len(x) < 200 else 0.7
            style = {"color": colour, "linestyle": dashes, "linewidth": width}
            style["marker"] = "o" if len(x) == 1 else "none"
            upper.plot(x, run.objectives, label=run.method, **style)
            known = ~np.isnan(run.gradient_norms)
            if known.all():
                lower.plot(x, run.gradient_norms, **style)
            else:  # A line would pretend to know the values between the dots.
                lower.plot(x[known], run.gradient_norms[known], ".", color=colour)
                lower.set_title(
                    "Dots: not computed at every step", fontsize=FONT_POINTS - 1, loc="left"
                )
            if run.replaced.any():
                label = (
                    ""
                    if "Step replaced" in upper.get_legend_handles_labels()[1]
                    else "Step replaced"
                )
                marked = x[run.replaced], run.objectives[run.replaced]
                upper.plot(
                    *marked, "x", color=INK.mark, ms=3.5 * width, mew=0.8 * width, label=label
                )
        if self.tolerance > 0:
            upper.axhline(
                self.tolerance**2, color=INK.muted, ls=":", lw=1, label="Tolerance on $A$"
            )
        for axes in (upper, lower):
            if any((line.get_ydata() > np.zeros(1)).any() for line in axes.lines):
                axes.set_yscale("log", nonpositive="mask")
        label_axes(upper, "", "$A$")
        along = "Seconds in the solver" if self.against_seconds else "Iteration"
        label_axes(lower, along, r"$\Vert\nabla^{*}A\Vert_2$")
        lower.locator_params(axis="x", integer=not self.against_seconds)
        add_legend(upper)

    def table(self) -> tuple[Sequence[str], Iterator[Sequence[object]]]:
        names = "method", "iteration", "seconds", "objective", "gradient_norm", "step_replaced"
        rows = (
            (run.method, index, seconds, objective, None if np.isnan(norm) else norm, int(replaced))
            for run in self.runs
            for index, (seconds, objective, norm, replaced) in enumerate(
                zip(run.seconds, run.objectives, run.gradient_norms, run.replaced, strict=True)
            )
        )
        return names, rows
