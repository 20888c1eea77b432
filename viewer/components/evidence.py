"""The panel with the hypotheses of Xiao and An's theorem, the geometry and the proof."""

from collections.abc import Iterable

import panel as pn
from markupsafe import Markup

from solver.numerics.sphere import Points
from solver.verification.theorem import Hypothesis
from tdesign import Proof, Verification

from ..state.snapshot import Snapshot
from ..state.verifier import Checks
from .base import Component
from .markup import angle, joined, number, tag, typeset

_MOST_LISTED_POINTS = 12
_SIGNS = {True: ("holds", "✓"), False: ("fails", "✗"), None: ("undecided", "?")}


class Evidence(Component):
    """Shows the numbers that support the verdict, and the coordinates of a small set."""

    style = "evidence"
    view: pn.pane.HTML

    def build(self) -> pn.pane.HTML:
        return self.html("card evidence-panel")

    def draw(self, shown: Snapshot) -> None:
        parts = [_theorem(shown.findings), _geometry(shown.findings.verification)]
        if (proving := shown.findings.proof) and proving.result:
            parts.append(_proof(proving.result))
        if shown.frames and shown.n_points <= _MOST_LISTED_POINTS:
            parts.append(_coordinates(shown.frames[0].points))
        self.view.object = tag("div", joined(tag("div", part) for part in parts), "columns")


def _theorem(findings: Checks) -> Markup:
    found, check, title = findings.verification, findings.check, "The theorem of Xiao and An"
    if not (found and check):
        too_low = found and found.degree < 2
        if found and found.with_weights:
            return tag("h2", title) + tag("small", "It speaks of equal weights only.")
        why = "It speaks of degrees from 2 on." if too_low else "It is checked with the spectrum."
        return tag("h2", title) + tag("small", why)
    note = check.spectrum.description
    if check.degree != found.degree:
        note += (
            f" N is too small for the theorem at t = {found.degree}, so it is checked one degree "
            "lower, as in the paper's tables."
        )
    return (
        tag("h2", f"{title} at t = {check.degree}")
        + tag("ul", joined(map(_hypothesis, check.hypotheses)), "hypotheses")
        + tag("p", typeset(check.summary))
        + tag("small", typeset(note))
    )


def _hypothesis(hypothesis: Hypothesis) -> Markup:
    word, sign = _SIGNS[hypothesis.holds]
    return Markup(
        '<li><i class="{0}" role="img" aria-label="{0}">{1}</i>'
        "<span>{2}</span><small>{3}</small></li>"
    ).format(word, sign, typeset(hypothesis.statement), typeset(hypothesis.detail))


def _geometry(found: Verification | None) -> Markup:
    if found is None:
        return tag("h2", "Geometry") + tag("small", "It is measured with the verdict.")
    geometry = found.geometry
    rows = {
        "Separation": angle(geometry.separation),
        "Mesh norm": angle(geometry.mesh_norm),
        "Mesh ratio": "none" if geometry.mesh_ratio is None else number(geometry.mesh_ratio, 4),
        "Symmetry found": "none" if found.symmetry == "C1" else found.symmetry,
        "Antipodal": "yes" if geometry.antipodal else "no",
    }
    if found.least_weight is not None:
        rows["Least weight"] = number(found.least_weight) + " of the mean"
    if found.is_rule and found.strength >= 2:
        rows["Ambisonic order"] = f"up to {found.strength // 2}"
    return tag("h2", "Geometry") + _terms(rows.items())


def _proof(proof: Proof) -> Markup:
    rows = ((name, typeset(value)) for name, value in proof.rows())
    return tag("h2", "The proof") + tag("p", typeset(proof.statement), "statement") + _terms(rows)


def _terms(rows: Iterable[tuple[str, str]]) -> Markup:
    return tag("dl", joined(tag("dt", name) + tag("dd", value) for name, value in rows))


def _coordinates(points: Points) -> Markup:
    rows = (
        Markup('<th scope="row">{}</th>').format(index)
        + joined(tag("td", f"{value:z.4f}".replace("-", "−")) for value in point)
        for index, point in enumerate(points, 1)
    )
    return tag("h2", "Coordinates") + tag("table", joined(tag("tr", row) for row in rows))
