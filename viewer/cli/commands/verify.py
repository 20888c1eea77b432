"""`tdesign verify`."""

import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

import solver.verification
from solver.formats import PointSet, read_points
from solver.verification import Geometry, Verification
from solver.verification.theorem import TheoremCheck
from viewer.cli.options import Columns, Json, Key
from viewer.cli.terminal import command_line, print_json, progress_bar, say, warn


def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Points, in any usual format.")],
    degree: Annotated[
        int | None,
        typer.Option("-t", "--degree", metavar="T", help="The degree to judge. Default: find it."),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            "--tol",
            metavar="X",
            help="The largest residual sqrt(A) of a design. Default: 1e-4, or more for few digits.",
        ),
    ] = None,
    spectrum: Annotated[
        bool,
        typer.Option("--spectrum", help="Also find the singular values, and check the theorem."),
    ] = False,
    key: Key = None,
    columns: Columns = None,
    as_json: Json = False,
) -> None:
    """Say whether the points in a file are a design, and how evenly they are spread.

    Exits with 1 if they are not a design of the degree given with -t.
    """
    with progress_bar() as progress:
        points = read_points(file, key=key, columns=columns, progress=progress)
        found = solver.verification.verify(
            points, degree, tolerance=tolerance, spectrum=spectrum, progress=progress
        )
    repair = _repair_command(file, key, columns, points, found)
    if as_json:
        for note in points.notes:
            warn(note)
        print_json(_fields(points, found, repair))
    else:
        say("\n".join(_report(points, found, repair)))
    if degree is not None and not found.is_design:
        raise typer.Exit(1)


def _report(points: PointSet, found: Verification, repair: str | None) -> Iterator[str]:
    yield from (found.verdict, *found.notes, "")
    rows = [("Points", f"{found.n_points:,}"), ("Strength", str(found.strength))]
    if found.degree:
        rows.append(("Residual", f"{found.residual:.2e} at degree {found.degree}"))
    if found.degree == found.strength:
        beyond = found.residual_by_degree[found.degree]
        rows.append(("Next degree", f"{beyond:.2e} at degree {found.degree + 1}"))
    rows += [("Tolerance", f"{found.tolerance:.2e}"), *_geometry_rows(found.geometry)]
    if found.theorem:
        rows += _spectrum_rows(found.theorem)
    yield from (f"  {label:<13}{value}" for label, value in rows)
    if found.theorem:
        yield "\nThe theorem's hypotheses:"
        marks = {True: "holds", False: "fails", None: "undecided"}
        for each in found.theorem.hypotheses:
            yield f"  {marks[each.holds]:<13}{each.statement}: {each.detail}"
    yield from ("", points.reading, *points.notes)
    if repair:
        unfinished = points.record and not points.record.finished
        purpose = "continue the run" if unfinished else "polish it, moving the points least"
        yield f"\nTo {purpose}:\n  {repair}"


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


def _spectrum_rows(theorem: TheoremCheck) -> list[tuple[str, str]]:
    spectrum = theorem.spectrum
    bound = "" if spectrum.rank == "full" else "at most "
    return [
        ("sigma_min", f"{bound}{spectrum.sigma_min:.7g}"),
        ("sigma_max", f"{spectrum.sigma_max:.7g}"),
        ("Spectrum", spectrum.description),
    ]


def _fields(points: PointSet, found: Verification, repair: str | None) -> dict[str, object]:
    geometry, theorem = found.geometry, found.theorem
    fields: dict[str, object] = {
        "n_points": found.n_points,
        "strength": found.strength,
        "degree": found.degree,
        "residual": found.residual,
        "tolerance": found.tolerance,
        "is_design": found.is_design,
        "accuracy": found.accuracy,
        "stationary": found.stationary,
        "weighted_degree": found.weighted_degree,
        "residual_by_degree": found.residual_by_degree,
        "separation": geometry.separation,
        "mesh_norm": geometry.mesh_norm,
        "mesh_ratio": geometry.mesh_ratio,
        "antipodal": geometry.antipodal,
        "verdict": found.verdict,
        "reading": points.reading,
        "key": points.key,
        "columns": points.columns,
        "notes": [*found.notes, *points.notes],
        "repair": repair,
    }
    if theorem:
        fields |= {
            "sigma_min": theorem.spectrum.sigma_min,
            "sigma_max": theorem.spectrum.sigma_max,
            "rank": theorem.spectrum.rank,
            "theorem_applies": theorem.applies,
            "objective_bound": theorem.objective_bound,
            "hypotheses": [vars(each) for each in theorem.hypotheses],
        }
    return fields


def _repair_command(
    file: Path, key: str | None, columns: str | None, points: PointSet, found: Verification
) -> str | None:
    if points.record and not points.record.finished:
        degree = points.record.degree
    elif found.repairable:
        degree = found.degree
    else:
        return None
    # A bare name might be taken for an option, or for the name of a start such as "spiral".
    is_plain = file.parent != Path() or (file.suffix and not file.name.startswith("-"))
    start = str(file) if is_plain else f".{os.sep}{file}"
    reading = [*(["--key", key] if key else []), *(["--columns", columns] if columns else [])]
    stem, commands = file.stem.lstrip("-"), []
    if points.dropped:  # `build` refuses a start with faulty rows.
        commands.append(["tdesign", "convert", start, f"{stem}-kept.npz", *reading])
        start, reading = f"{stem}-kept.npz", []
    symmetry = ["--antipodal"] if points.record and points.record.antipodal else []
    options = [*reading, *symmetry, "-o", f"{stem}-polished.npz"]
    commands.append(["tdesign", "build", str(degree), "--start", start, *options])
    return " && ".join(map(command_line, commands))
