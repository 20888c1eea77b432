"""A verification as labelled rows and as JSON, for the command, the page and the notebook."""

import math
from collections.abc import Iterator

from ..point_set import PointSet
from ..support.wording import counted
from .findings import Findings
from .geometry import Geometry
from .sentences import all_notes, verdict
from .theorem import TheoremCheck


def report_rows(found: Findings) -> Iterator[tuple[str, str]]:
    """Yield the report's (label, value) rows as plain text."""
    yield "Points", f"{found.n_points:,}"
    yield "Strength", str(found.strength)
    if found.least_weight is not None:
        yield "Least weight", f"{found.least_weight:.3g} of the mean"
    if found.degree:
        yield "Residual", f"{found.residual:.2e} at degree {found.degree}"
    if found.degree == found.strength:
        beyond = found.residual_by_degree[found.degree]
        yield "Next degree", f"{beyond:.2e} at degree {found.degree + 1}"
    yield "Tolerance", f"{found.tolerance:.2e}"
    yield from _geometry_rows(found.geometry)
    if found.symmetry_complete:
        yield "Symmetry", "none (C1)" if found.symmetry == "C1" else found.symmetry
    else:
        yield "Symmetry", f"at least {found.symmetry} (too few digits to rule out more)"
    for b_value, shell in found.shells.items():
        ratio = shell.geometry.mesh_ratio or math.inf
        figures = (
            f"{counted(shell.n_points, 'point')}, strength {shell.strength}, mesh ratio {ratio:.4g}"
        )
        yield f"b = {b_value}", figures
    if found.theorem:
        spectrum = found.theorem.spectrum
        qualifier = "" if spectrum.rank == "full" else "at most "
        yield "sigma_min", f"{qualifier}{spectrum.sigma_min:.7g}"
        yield "sigma_max", f"{spectrum.sigma_max:.7g}"
        yield "Spectrum", spectrum.description


def report_fields(
    found: Findings, file: PointSet | None = None, theorem: TheoremCheck | None = None
) -> dict[str, object]:
    """The verdict's JSON keys, as plain values that `json.dumps` takes. Angles are in radians.

    Parameters
    ----------
    found : Findings
    file : PointSet, optional
        The file that was verified, for the keys that say how it was read.
    theorem : TheoremCheck, optional
        A check that was made separately, to report in place of `found.theorem`.
    """
    geometry, theorem = found.geometry, theorem or found.theorem
    fields: dict[str, object] = {
        "n_points": found.n_points,
        "strength": found.strength,
        "degree": found.degree,
        "residual": found.residual,
        "tolerance": found.tolerance,
        "is_design": found.is_design,
        "is_rule": found.is_rule,
        "with_weights": found.with_weights,
        "least_weight": found.least_weight,
        "undecided": found.undecided,
        "accuracy": found.accuracy,
        "stationary": found.stationary,
        "weighted_degree": found.weighted_degree,
        "weighted_residual": found.weighted_residual,
        "weighted_accuracy": found.weighted_accuracy,
        "residual_by_degree": found.residual_by_degree.tolist(),
        "separation": geometry.separation,
        "mesh_norm": geometry.mesh_norm,
        "mesh_ratio": geometry.mesh_ratio if geometry.separation else None,
        "antipodal": geometry.antipodal,
        "symmetry": found.symmetry,
        "symmetry_complete": found.symmetry_complete,
        "verdict": verdict(found),
        "notes": [*all_notes(found), *(file.notes if file else ())],
    }
    if found.shells:
        fields["shells"] = [
            {"b_value": b} | report_fields(each) for b, each in found.shells.items()
        ]
    if file:
        fields |= {"reading": file.reading, "key": file.key, "columns": file.columns}
    if theorem:
        fields |= {
            "theorem_degree": theorem.degree,
            "sigma_min": theorem.spectrum.sigma_min,
            "sigma_max": theorem.spectrum.sigma_max,
            "rank": theorem.spectrum.rank,
            "theorem_applies": theorem.applies,
            "objective_bound": theorem.objective_bound,
            "hypotheses": [dict(vars(each)) for each in theorem.hypotheses],
        }
    return fields


def _geometry_rows(geometry: Geometry) -> list[tuple[str, str]]:
    def angle(radians: float) -> str:
        return f"{radians:.6g} rad ({math.degrees(radians):.4g} degrees)"

    separation = ratio = "none, for a single point"
    if geometry.separation is not None:
        separation = angle(geometry.separation)
        ratio = f"{geometry.mesh_ratio:.5g}" if geometry.separation else "infinite: points repeat"
    return [
        ("Separation", separation),
        ("Mesh norm", angle(geometry.mesh_norm)),
        ("Mesh ratio", ratio),
        ("Antipodal", "yes" if geometry.antipodal else "no"),
    ]
