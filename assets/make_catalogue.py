"""Make and improve the catalogue: `python assets/make_catalogue.py --help`.

Each entry is saved as it is found, and a log of the starts tried lets a later run go on with new
ones. So the script can be stopped at any time, and several copies can work on different degrees.
"""

import hashlib
import json
import math
import time
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import islice, takewhile
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from evening import evened

import solver
from solver.catalogue import storage
from solver.catalogue.storage import CatalogueEntry, Series
from solver.multistart.attempts import Attempt, Candidate, run_segment
from solver.multistart.goal import (
    FEWEST_GROUPS,
    Goal,
    lattice_candidates,
    settle_goal,
    smallest_candidates,
)
from solver.multistart.policy import Allocator
from solver.numerics.sphere import Floats, Points
from solver.request import Request
from solver.sizes import countable_plans, even_ratio
from solver.support.atomic import atomic_path
from solver.symmetry.counting import plan_of_size, size_at_least
from solver.symmetry.detection import find_point_group, standard_orientations
from solver.symmetry.groups import group_named
from solver.symmetry.matching import Matcher

DEGREES = {
    "fewest": (*range(1, 181), *range(190, 331, 10), 400, 500, 1000),
    "even": (*range(1, 181), *range(190, 331, 10), 400, 500),
    "weighted": (*range(1, 151), *range(160, 211, 10)),
    "mirrored": range(1, 16),
    "antipodal": range(1, 42, 2),
}
SEED = 0
RELEASED = Path(__file__).with_name("catalogue-released.tsv")
STARTS_TRIED = Path(__file__).with_name("catalogue-starts.json")
UNFINISHED = Path(__file__).with_name("catalogue-unfinished")

# Among the sizes that loudspeakers come in, smaller groups sometimes hold a more even design.
_SMALL_DEGREE_GROUPS = (*FEWEST_GROUPS, *map(group_named, ("D4", "D2", "C5", "C3", "C2", "S4")))
_ANTIPODAL_GROUPS = ("Ih", "Oh", "Th", "D5d", "D3d", "S10", "S6", "Ci")
_LARGE_SIZES = {400: 80_760, 500: 126_960, 1000: 510_000}
"""Multiples of 60, with unknowns to spare so that one start is enough."""
PLATFORM_DIFFERENCE = 1e-14
"""Added to each radius: on another machine the group's matrices may differ in their last bits."""

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
Degrees = Annotated[list[int] | None, typer.Argument(help="Default: all.", show_default=False)]
SeriesOption = Annotated[Series, typer.Option(help="Which series to work on.")]


@app.command()
def improve(
    degrees: Degrees = None,
    series: SeriesOption = "fewest",
    seconds: Annotated[float, typer.Option(help="Processor time for each degree.")] = 30,
    groups: Annotated[str, typer.Option(help="Only these, such as I,O,T.")] = "",
    at_least: Annotated[int, typer.Option(help="Only this N or more.")] = 0,
    at_most: Annotated[int, typer.Option(help="Only this N or less, and stop at an entry.")] = 0,
) -> None:
    """Look for smaller or more even entries. A degree goes on until it has one."""
    for degree in degrees or DEGREES[series]:
        goal = _goal(degree, series)
        candidates = [
            each
            for each in goal.candidates
            if at_least <= each.plan.n_points <= (at_most or math.inf)
            and (not groups or each.plan.group.name in groups.split(","))
        ]
        _improve(replace(goal, candidates=candidates), series, seconds, at_most)


def _improve(goal: Goal, series: Series, seconds: float, at_most: int) -> None:
    degree, allocator = goal.degree, Allocator(goal)
    tried = _starts_tried().get(_log_key(degree, series), {})
    allocator.begun.update({each: tried.get(_label(each), 0) for each in goal.candidates})
    best, began = _best_entry(degree, series), time.process_time()
    while time.process_time() - began < seconds or not (best or at_most):
        allocator.best_size = best.n_points if best and series != "mirrored" else math.inf
        is_optional = best and not at_most
        among = [
            c for c in goal.candidates if not is_optional or allocator.seconds[c] < 4 * seconds
        ]
        if (best and best.n_points <= at_most) or not (chosen := allocator.begin(among)):
            break
        candidate, index = chosen
        attempt = _run_start(goal, series, candidate, index)
        if series == "antipodal" and attempt.result and 0 < attempt.mesh_ratio - 1.6 < 0.07:
            result, ratio = evened(attempt.result, steps=40)
            attempt = replace(attempt, result=result, mesh_ratio=ratio)
        allocator.learn(attempt)
        if goal.accepts(attempt) and _keep(attempt, series, index):
            best = _best_entry(degree, series)
            print(f"t = {degree}: {_label(candidate)}, {attempt.unevenness:.3f}", flush=True)
        # An even design is sometimes the smallest too.
        if series == "even" and attempt.mesh_ratio <= _worst_mesh_ratio(degree):
            _keep(attempt, "fewest", index)
        _log_start(_log_key(degree, series), candidate, index)


def _run_start(goal: Goal, series: Series, candidate: Candidate, index: int) -> Attempt:
    """Take one start to its end. Each segment is saved, so that a later run can resume it."""
    attempt = goal.attempt(0, candidate, index)
    saved = UNFINISHED / f"{series} t{goal.degree} {_label(candidate)} start {index}.npy"
    if saved.exists():
        table = np.load(saved)
        resumed = replace(attempt.problem, given_points=table[:, :3], given_weights=table[:, 3])
        attempt = replace(attempt, problem=resumed)
    while not (attempt := run_segment(attempt)).is_over:
        assert attempt.result
        UNFINISHED.mkdir(exist_ok=True)
        with atomic_path(saved) as temporary:
            np.save(temporary, np.column_stack([attempt.result.points, attempt.result.weights]))
    saved.unlink(missing_ok=True)
    return attempt


def _starts_tried() -> dict[str, dict[str, int]]:
    return dict(json.loads(STARTS_TRIED.read_text())) if STARTS_TRIED.exists() else {}


def _log_key(degree: int, series: Series) -> str:
    return str(degree) if series == "fewest" else f"{series} {degree}"


def _log_start(key: str, candidate: Candidate, index: int) -> None:
    tried = _starts_tried()
    tried.setdefault(key, {})[_label(candidate)] = index + 1
    order = sorted(tried, key=lambda each: (each.split()[:-1], int(each.split()[-1])))
    rows = (f'"{each}": {json.dumps(tried[each], sort_keys=True)}' for each in order)
    with atomic_path(STARTS_TRIED) as temporary:
        temporary.write_text("{\n" + ",\n".join(rows) + "\n}\n")


def _goal(degree: int, series: Series) -> Goal:
    if series in ("mirrored", "antipodal"):
        return _symmetric_goal(degree, series)
    goal = settle_goal(
        Request(
            degree=degree,
            size="even" if series == "even" else "fewest",
            with_weights=series == "weighted",
            seed=SEED,
        )
    )
    if series != "fewest":
        return goal
    icosahedral = group_named("I")
    most = _LARGE_SIZES.get(degree, 1.005 * (degree + 1) ** 2 / 2)
    candidates = smallest_candidates(
        degree, _SMALL_DEGREE_GROUPS if degree <= 22 else FEWEST_GROUPS
    )
    if degree in _LARGE_SIZES:
        candidates = [Candidate(plan_of_size(icosahedral, size_at_least(icosahedral, int(most))))]
    elif degree > 180:
        roomiest = Candidate(plan_of_size(icosahedral, int(most) // 60 * 60))
        candidates = [
            c for c in dict.fromkeys((roomiest, *candidates)) if c.plan.group is icosahedral
        ]
        candidates = [each for each in candidates if each.plan.n_points <= most]
    candidates += takewhile(
        lambda each: each.plan.n_points <= most, islice(lattice_candidates(degree), 10)
    )
    return replace(
        goal, candidates=candidates, worst_unevenness=_worst_mesh_ratio(degree), spreads_starts=True
    )


def _symmetric_goal(degree: int, series: Series) -> Goal:
    names = ["Cs"] if series == "mirrored" else _ANTIPODAL_GROUPS
    request = Request(degree=degree, symmetry="Cs" if series == "mirrored" else "Ci", seed=SEED)
    least = next(countable_plans(degree, request.group)).n_points
    most = least + 2 if series == "mirrored" else 1.25 * least + 14
    candidates = []
    for group in map(group_named, names):
        plans = list(takewhile(lambda each: each.n_points <= most, countable_plans(degree, group)))
        candidates += map(Candidate, plans[:: 1 + len(plans) // 30])
    worst = math.inf if series == "mirrored" else even_ratio(request.group)
    return Goal(request=request, candidates=candidates, worst_unevenness=worst, spreads_starts=True)


def _worst_mesh_ratio(degree: int) -> float:
    """A smaller design that is less even than this would serve nobody better."""
    return 1.85 if degree <= 22 else 2.1 if degree <= 180 else 2.4


def _keep(attempt: Attempt, series: Series, index: int) -> bool:
    """Store the result if it is the best so far, in place of any entry not yet released."""
    result, plan = attempt.result, attempt.plan
    assert result
    best, released = _best_entry(result.degree, series), released_sizes(series)
    if best:
        unevenness = 1 / best.least_weight if best.with_weights else best.mesh_ratio
        # The mirrored designs are all within two points of the count, so evenness alone decides.
        size = best.n_points if series == "mirrored" else plan.n_points
        if (best.n_points, unevenness - 1e-6) <= (size, attempt.unevenness):
            return False
    # A released size keeps its points for good, whichever degree it is asked for with.
    if any(n_points == plan.n_points for _, n_points in released):
        return False
    entry = CatalogueEntry(
        degree=result.degree,
        n_points=plan.n_points,
        symmetry=plan.group.name,
        fixed_orbits=plan.fixed,
        residual=result.residual,
        gradient_norm=result.gradient_norm,
        mesh_ratio=attempt.mesh_ratio,
        proof_radius=None,
        seed=SEED,
        start_index=index,
        tolerance=result.tolerance,
        iterations=result.iterations,
        evaluations=result.evaluations,
        version=solver.__version__,
        series=series,
        on_lattice=attempt.candidate.on_lattice,
        least_weight=result.least_weight,
        mirror_orbits=plan.on_mirrors,
    )
    weights = attempt.problem.orbits.orbit_means(result.weights) if result.with_weights else None
    write_entry(entry, attempt.problem.orbits.moving(result.points), weights)
    if best and best.n_points != entry.n_points and (best.degree, best.n_points) not in released:
        storage.path_of(best.degree, best.n_points, series).unlink()
    return True


def write_entry(entry: CatalogueEntry, moving: Points, weights: Floats | None) -> None:
    arrays: dict[str, Any] = {"points": moving, "record": np.bytes_(json.dumps(asdict(entry)))}
    if weights is not None:
        arrays["weights"] = weights
    storage.path_of(entry.degree, entry.n_points, entry.series).parent.mkdir(exist_ok=True)
    with atomic_path(storage.path_of(entry.degree, entry.n_points, entry.series)) as temporary:
        np.savez(temporary, **arrays)


def _entries(degrees: list[int] | None, series: Series) -> Iterator[CatalogueEntry]:
    for degree, n_points in storage.stored_sizes(series):
        if not degrees or degree in degrees:
            yield storage.read_entry(degree, n_points, series)


def _best_entry(degree: int, series: Series) -> CatalogueEntry | None:
    return next(_entries([degree], series), None)


def released_sizes(series: Series) -> set[tuple[int, int]]:
    rows = [row.split() for row in RELEASED.read_text().splitlines()[1:]]
    return {(int(row[0]), int(row[1])) for row in rows if (row[4:] or ["fewest"]) == [series]}


def _label(candidate: Candidate) -> str:
    name = "lattice" if candidate.on_lattice else candidate.plan.group.name
    return " ".join(map(str, (name, candidate.plan.n_points, *candidate.plan.on_mirrors)))


@app.command()
def prove(degrees: Degrees = None, series: SeriesOption = "fewest") -> None:
    """Prove the entries that have no proof yet."""
    for entry in _entries(degrees, series):
        if entry.proof_radius is not None:
            continue
        # Read before the proof, so that the radius can never be stored with other points.
        orbits, (points, weights) = storage.read_orbits(entry), storage.whole_set(entry)
        try:
            proof = solver.prove(
                points, entry.degree, weights=weights, with_weights=entry.with_weights
            )
        except solver.InputError as refusal:
            print(f"t = {entry.degree}: {refusal}", flush=True)
            continue
        print(f"t = {entry.degree}: {proof.statement}", flush=True)
        # Another copy of this script may have replaced the entry meanwhile.
        if proof.radius is not None and entry in _entries([entry.degree], series):
            radius = proof.radius + PLATFORM_DIFFERENCE
            proved = replace(entry, proof_radius=radius, weight_radius=proof.weight_radius)
            write_entry(proved, *orbits)


@app.command()
def release() -> None:
    """Pin the entries as they are. From then on, neither this script nor the tests let them go."""
    rows = RELEASED.read_text().splitlines()
    for series in storage.SERIES:
        released = released_sizes(series)
        for entry in _entries(None, series):
            if (entry.degree, entry.n_points) in released:
                continue
            arrays = (each for each in storage.read_orbits(entry) if each is not None)
            digest = hashlib.sha256(b"".join(each.astype("<f8").tobytes() for each in arrays))
            # The whole set is computed, so its order and orientation are pinned to rounding only.
            checksum = np.cos(np.arange(entry.n_points)) @ storage.whole_set(entry)[0] @ [1, 2, 3]
            fields = (
                entry.degree,
                entry.n_points,
                digest.hexdigest()[:16],
                f"{checksum:.9f}",
                series,
            )
            rows.append("\t".join(map(str, fields)))
    with atomic_path(RELEASED) as temporary:
        temporary.write_text("\n".join(rows) + "\n")
    index()


@app.command()
def index() -> None:
    """List every entry with its whole point group, for `get` to choose from."""
    rows = ["\t".join(storage.IndexRow._fields)]
    for series in storage.SERIES:
        for entry in _entries(None, series):
            # The most even mirrored design may come close to a larger group without having it.
            within = 1e-13 if series == "mirrored" else 1e-9
            found = find_point_group(Matcher(storage.whole_set(entry)[0]), within)
            # Two opposite points have an infinite group, of which the index lists a finite part.
            name = "D2h" if found.line is not None else found.name
            rotation = standard_orientations(found, group_named(name))[0]
            is_standard = np.abs(rotation - np.eye(3)).max() < 1e-9
            numbers = "" if is_standard else " ".join(map(repr, rotation.ravel().tolist()))
            fields = (
                series,
                entry.degree,
                entry.n_points,
                f"{entry.mesh_ratio:.6f}",
                name,
                numbers,
            )
            rows.append("\t".join(map(str, fields)))
    with atomic_path(storage.INDEX) as temporary:
        temporary.write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    app()
