"""Make and improve the catalogue: `python assets/make_catalogue.py --help`.

Each design is saved as it is found, and a log of the starts tried lets a later run go on with new
ones. So the script can be stopped at any time, and several copies can work on different degrees.
"""

import hashlib
import json
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

import solver
from solver.catalogue import storage
from solver.catalogue.storage import CatalogueEntry
from solver.multistart.attempts import Attempt, fresh_problem, run_segment, start_seconds
from solver.multistart.goal import FEWEST_GROUPS, candidate_plans
from solver.multistart.policy import Allocator
from solver.sizes import default_tolerance
from solver.support.atomic import atomic_path
from solver.symmetry.counting import Plan, plan_of_size, size_at_least
from solver.symmetry.groups import group_named

DEGREES = (*range(1, 181), *range(190, 331, 10), 400, 500, 1000)
SEED = 0
RELEASED = Path(__file__).with_name("catalogue-released.tsv")
STARTS_TRIED = Path(__file__).with_name("catalogue-starts.json")
UNFINISHED = Path(__file__).with_name("catalogue-unfinished")

# Among the sizes that loudspeakers come in, smaller groups sometimes hold a more even design.
_SMALL_DEGREE_GROUPS = (*FEWEST_GROUPS, *map(group_named, ("D4", "D2", "C5", "C3", "C2", "S4")))
_LARGE_SIZES = {400: 80_760, 500: 126_960, 1000: 510_000}
"""Multiples of 60, with unknowns to spare so that one start is enough."""
_PLATFORM_DIFFERENCE = 1e-14
"""Added to each radius: on another machine the group's matrices may differ in their last bits."""

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
Degrees = Annotated[list[int] | None, typer.Argument(help="Default: all.", show_default=False)]


@app.command()
def improve(
    degrees: Degrees = None,
    seconds: Annotated[float, typer.Option(help="Processor time for each degree.")] = 30,
    groups: Annotated[str, typer.Option(help="Only these, such as I,O,T.")] = "",
    at_most: Annotated[int, typer.Option(help="Only this N or less, and stop at a design.")] = 0,
) -> None:
    """Look for smaller or more even designs. A degree goes on until it has an entry."""
    for degree in degrees or DEGREES:
        plans = [
            plan
            for plan in _plans(degree)
            if plan.n_points <= (at_most or math.inf)
            and (not groups or plan.group.name in groups.split(","))
        ]
        if plans:
            _improve(degree, plans, seconds, at_most)


def _improve(degree: int, plans: list[Plan], seconds: float, at_most: int) -> None:
    allocator = Allocator(degree, plans, _worst_mesh_ratio(degree))
    tried = _starts_tried().get(str(degree), {})
    allocator.begun.update({plan: tried.get(_label(plan), 0) for plan in plans})
    if best := _best_entry(degree):
        allocator.best_size = best.n_points
    began = time.process_time()
    while time.process_time() - began < seconds or not (best or at_most):
        if (best and best.n_points <= at_most) or not (chosen := allocator.begin(allocator.plans)):
            break
        plan, index = chosen
        if best and not at_most and start_seconds(degree, plan) > 2 * seconds:
            allocator.plans.remove(plan)
            continue
        attempt = _run_start(degree, plan, index)
        allocator.learn(attempt)
        if attempt.mesh_ratio <= _worst_mesh_ratio(degree) and _keep(attempt, index):
            best = _best_entry(degree)
            print(f"t = {degree}: {_label(plan)}, mesh ratio {attempt.mesh_ratio:.3f}", flush=True)
        _log_start(degree, plan, index)


def _run_start(degree: int, plan: Plan, index: int) -> Attempt:
    """One start to its end. It is saved after each segment, and goes on from there if stopped."""
    attempt = Attempt(0, fresh_problem(degree, plan, default_tolerance(degree), [SEED], index))
    saved = UNFINISHED / f"t{degree} {_label(plan)} start {index}.npy"
    if saved.exists():
        attempt = Attempt(0, replace(attempt.problem, given_points=np.load(saved)))
    while not (attempt := run_segment(attempt)).is_over:
        assert attempt.result
        UNFINISHED.mkdir(exist_ok=True)
        with atomic_path(saved) as temporary:
            np.save(temporary, attempt.result.points)
        if degree > 330:
            print(f"t = {degree}: residual {attempt.result.residual:.1e}", flush=True)
    saved.unlink(missing_ok=True)
    return attempt


def _starts_tried() -> dict[str, dict[str, int]]:
    return dict(json.loads(STARTS_TRIED.read_text())) if STARTS_TRIED.exists() else {}


def _log_start(degree: int, plan: Plan, index: int) -> None:
    tried = _starts_tried()
    tried.setdefault(str(degree), {})[_label(plan)] = index + 1
    rows = (f'"{t}": {json.dumps(tried[t], sort_keys=True)}' for t in sorted(tried, key=int))
    with atomic_path(STARTS_TRIED) as temporary:
        temporary.write_text("{\n" + ",\n".join(rows) + "\n}\n")


def _plans(degree: int) -> list[Plan]:
    icosahedral = group_named("I")
    if degree in _LARGE_SIZES:
        return [plan_of_size(icosahedral, size_at_least(icosahedral, _LARGE_SIZES[degree]))]
    plans = candidate_plans(degree, _SMALL_DEGREE_GROUPS if degree <= 22 else FEWEST_GROUPS)
    if degree > 180:
        most = 1.005 * (degree + 1) ** 2 / 2
        roomiest = plan_of_size(icosahedral, int(most) // 60 * 60)
        plans = [plan for plan in (roomiest, *plans) if plan.group is icosahedral]
        plans = [plan for plan in dict.fromkeys(plans) if plan.n_points <= most]
    return plans


def _worst_mesh_ratio(degree: int) -> float:
    """A smaller design that is less even than this would serve nobody better."""
    return 1.85 if degree <= 22 else 2.1 if degree <= 180 else 2.4


def _keep(attempt: Attempt, index: int) -> bool:
    """Store the design if it is the best so far, in place of any entry not yet released."""
    result, plan = attempt.result, attempt.plan
    assert result
    best, released = _best_entry(result.degree), _released()
    if best and (best.n_points, best.mesh_ratio - 1e-6) <= (plan.n_points, attempt.mesh_ratio):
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
    )
    storage.write_entry(entry, result.points[: plan.n_free])
    if best and best.n_points != entry.n_points and (best.degree, best.n_points) not in released:
        storage.path_of(best.degree, best.n_points).unlink()
    return True


def _entries(degrees: list[int] | None) -> Iterator[CatalogueEntry]:
    for degree, n_points in storage.stored_sizes():
        if not degrees or degree in degrees:
            yield storage.read_entry(degree, n_points)


def _best_entry(degree: int) -> CatalogueEntry | None:
    return next(_entries([degree]), None)


def _released() -> set[tuple[int, int]]:
    rows = RELEASED.read_text().splitlines()[1:] if RELEASED.exists() else []
    return {(int(row.split()[0]), int(row.split()[1])) for row in rows}


def _label(plan: Plan) -> str:
    return f"{plan.group.name} {plan.n_points}"


@app.command()
def prove(degrees: Degrees = None) -> None:
    """Prove the entries that have no proof yet."""
    for entry in _entries(degrees):
        if entry.proof_radius is not None:
            continue
        # Read before the proof, so that the radius can never be stored with other points.
        moving = storage.read_moving_points(entry)
        try:
            proof = solver.prove(storage.whole_set(entry), entry.degree)
        except solver.InputError as refusal:
            print(f"t = {entry.degree}: {refusal}", flush=True)
            continue
        print(f"t = {entry.degree}: {proof.statement}", flush=True)
        # Another copy of this script may have replaced the entry meanwhile.
        if proof.radius is not None and entry in _entries([entry.degree]):
            proved = replace(entry, proof_radius=proof.radius + _PLATFORM_DIFFERENCE)
            storage.write_entry(proved, moving)


@app.command()
def release() -> None:
    """Pin the entries as they are. From then on, neither this script nor the tests let them go."""
    released = _released()
    rows = RELEASED.read_text().splitlines() if released else ["degree\tn_points\tsha256\tchecksum"]
    for entry in _entries(None):
        if (entry.degree, entry.n_points) not in released:
            stored = storage.read_moving_points(entry).astype("<f8").tobytes()
            # The whole set is computed, so its order and orientation are pinned to rounding only.
            checksum = np.cos(np.arange(entry.n_points)) @ storage.whole_set(entry) @ [1, 2, 3]
            digest = hashlib.sha256(stored).hexdigest()[:16]
            rows.append(f"{entry.degree}\t{entry.n_points}\t{digest}\t{checksum:.9f}")
    with atomic_path(RELEASED) as temporary:
        temporary.write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    app()
