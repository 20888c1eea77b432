"""The residual of each degree, in which the strength is a cliff."""

from typing import Any

import holoviews as hv
import numpy as np
from markupsafe import Markup

from tdesign import Verification

from ..scene.palette import Palette
from ..state.snapshot import Snapshot
from .markup import tag
from .plots import Absence, RestingCard

_FLOOR = 1e-17
"""Where a residual of exactly zero is drawn."""


class Degrees(RestingCard[Verification]):
    """The verdict's residual, degree by degree."""

    classes = "degrees-panel"

    def heading(self, shown: Snapshot, subject: Verification | None) -> Markup:
        key = tag("li", f"strength {subject.strength}") if subject else None
        return tag("h2", "Residual by degree") + tag("ul", key, "key")

    def subject(self, shown: Snapshot) -> Verification | None:
        return shown.findings.verification

    def absence(self, shown: Snapshot) -> Absence:
        return self.awaiting(shown, shown.findings.verdict, "Verifying")

    def plot(self, subject: Verification, palette: Palette) -> Any:
        residuals = np.maximum(subject.residual_by_degree, _FLOOR)
        count, tolerance = len(residuals), max(subject.tolerance, _FLOOR)
        curve = hv.Curve((np.arange(1, count + 1), residuals), "Degree", "Residual")
        dots = hv.Scatter(curve)
        label = hv.Text(1, tolerance, " tolerance", halign="left", valign="bottom")
        overlay = (
            curve.opts(backend="bokeh", color=palette.first, logy=True, show_grid=True)
            * dots.opts(backend="bokeh", color=palette.first, size=6 if count <= 70 else 0)
            * hv.HLine(tolerance).opts(
                backend="bokeh", color=palette.muted, line_dash="dashed", line_width=1
            )
            * label.opts(backend="bokeh", text_color=palette.muted, text_font_size="12px")
        )
        lowest = min(tolerance, residuals.min()) / 10
        return overlay.opts(
            backend="bokeh", ylim=(lowest, 10 * max(1, residuals.max())), padding=0.03
        )
