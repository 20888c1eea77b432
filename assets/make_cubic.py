"""Make the catalogue's entries with the group Oh: `python assets/make_cubic.py --help`.

Rules begin from lattices, from random mixes of orbits, and from changes to the best so far. Each
entry is refined, proved and saved as it is found, so the script can be stopped at any time.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Annotated

import numpy as np
import typer
from cubic_equations import (
    CORNER,
    DIAGONAL,
    EDGE,
    EQUATOR,
    FACE,
    GENERAL,
    GROUP,
    SIZES,
    CubicSet,
    lattice,
    solved,
)
from make_catalogue import PLATFORM_DIFFERENCE, released_sizes, write_entry
from scipy.integrate import lebedev_rule
from scipy.spatial import KDTree

import solver
from solver.catalogue import storage
from solver.cost.objective import evaluate
from solver.proof.attempt import attempt
from solver.proof.decimals import Digits
from solver.proof.failure import NotProved
from solver.sizes import default_tolerance
from solver.starts.lattices import uniform
from solver.support.progress import silent
from solver.symmetry.counting import Plan, conditions
from solver.symmetry.orbits import Orbits
from solver.verification import mesh_ratio

_LEBEDEV = "This rule was first published by V. I. Lebedev."
_LEAST_WEIGHT, _WORST_MESH_RATIO = 0.05, 3.0
_MIRROR_KINDS = [DIAGONAL if mirror.copies == 6 else EQUATOR for mirror in GROUP.mirrors]


def main(
    degrees: Annotated[list[int] | None, typer.Argument(help="Default: all.")] = None,
    with_weights: bool = False,
    seconds: Annotated[float, typer.Option(help="Processor time for each degree.")] = 10,
    seed: int = 0,
) -> None:
    """Look for smaller entries, from the highest degree down."""
    series: storage.Series = "cubic-weighted" if with_weights else "cubic"
    storage.path_of(1, 1, series).parent.mkdir(exist_ok=True)
    for degree in sorted(degrees or range(3, 66 if with_weights else 42, 2), reverse=True):
        found = _search(degree, series, seconds, np.random.default_rng([seed, degree]))
        stored = any(_store(each, degree, series, seed) for each in found[:-4:-1])
        print(f"t = {degree}: {_stored(degree, series)[:1]}{' new' if stored else ''}", flush=True)


def _stored(degree: int, series: storage.Series) -> list[tuple[int, int]]:
    return sorted((size, t) for t, size in storage.stored_sizes(series) if t >= degree)


def _search(degree: int, series: storage.Series, seconds: float, rng) -> list[CubicSet]:
    """Return ever better sets, each smaller than every stored entry that serves the degree."""
    with_weights, stored = storage.has_weights(series), _stored(degree, series)
    parents = [_read(t, size, series) for size, t in stored[:2]]
    most = (
        stored[0][0] - 1 if stored else int((0.4 if with_weights else 0.7) * (degree + 1) ** 2) + 48
    )
    mixes, found, best = list(_mixes(degree, with_weights, most)), [], (most + 1, 0.0)
    shapes = [(h, k) for h in range(1, 25) for k in (0, h)] if with_weights else []
    starts = [each for each in (lattice(*shape) for shape in shapes) if each.n_points <= most + 60]
    starts = [each for each in starts if _spare(each.kinds, degree, True) >= 0]
    began = time.process_time()
    while mixes and (starts or time.process_time() - began < seconds):
        if is_lattice := bool(starts):
            start = starts.pop(0)
        elif parents and rng.random() < 0.7:
            start = _changed(
                parents[-1 - rng.integers(min(len(parents), 12))], degree, best[0], rng
            )
        else:
            start = _scattered(mixes[rng.integers(len(mixes))], degree, with_weights, rng)
        if start is None:
            continue
        result, residual = solved(start, degree, patience=30 if is_lattice else 6)
        if residual > 1e-12 or (flaw := _flaw(result)) > 1:
            continue
        parents.append(result)
        if (result.n_points, flaw) < best:
            found.append(result)
            best = result.n_points, flaw - 1e-6
            mixes = [each for each in mixes if SIZES[each].sum() <= best[0]]
    return found


def _flaw(found: CubicSet) -> float:
    """Return a measure of unevenness that is above 1 for a set that is not worth shipping."""
    points, weights = found.whole()
    if len(points) != found.n_points:
        return np.inf
    ratio = mesh_ratio(points) / _WORST_MESH_RATIO
    return ratio if found.weights is None else max(ratio / 2, _LEAST_WEIGHT / weights.min())


def _spare(kinds: np.ndarray, degree: int, with_weights: bool) -> int:
    counts = np.bincount(kinds, minlength=6)
    if counts[FACE:].max() > 1:
        return -1
    fixed, on_mirrors = tuple(np.flatnonzero(counts[FACE:])), tuple(counts[_MIRROR_KINDS])
    plan = Plan(GROUP, int(counts[:FACE].sum()), fixed, with_weights, on_mirrors=on_mirrors)
    return plan.spare_unknowns(degree)


def _mixes(degree: int, with_weights: bool, most: int) -> Iterator[np.ndarray]:
    """Yield the mixes of orbits that have up to three unknowns more than counting needs."""
    needed, extra = conditions(GROUP, degree), int(with_weights)
    for diagonal, equator, *fixed in product(
        range(degree // 8, degree // 3 + 2), range(degree // 7 + 2), *[(0, 1)] * 3
    ):
        have = (1 + extra) * (diagonal + equator) + extra * (sum(fixed) - 1)
        least = max(0, -((have - needed) // (2 + extra)))
        for general in (least, least + 1):
            kinds = np.repeat(range(6), [general, diagonal, equator, *fixed])
            if 0 < SIZES[kinds].sum() <= most and _spare(kinds, degree, with_weights) >= 0:
                yield kinds


def _scattered(kinds: np.ndarray, degree: int, with_weights: bool, rng) -> CubicSet:
    """Place the orbits in empty places, and spread them by a few steps at a higher degree."""
    found = CubicSet(np.empty(0, dtype=int), np.empty((0, 2)), None)
    for kind in kinds[::-1]:
        found = _with_orbit(found, kind, rng)
    found = solved(found, round(rng.uniform(1.0, 1.3) * degree) // 2 * 2 + 3, steps=2)[0]
    return replace(found, weights=np.ones(len(kinds)) if with_weights else None)


def _with_orbit(found: CubicSet, kind: int, rng) -> CubicSet:
    trials = CubicSet.of(np.full(30, kind), uniform(30, rng), None)
    places, others = (np.sort(abs(each.points), axis=1) for each in (trials, found))
    room = np.linalg.norm(places[:, None] - others, axis=2).min(axis=1, initial=1)
    walls = np.sort(np.diff(places, prepend=0) * [2, 2**0.5, 2**0.5], axis=1)
    best = np.minimum(room, walls[:, min(kind, 1)]).argmax()
    weights = None if found.weights is None else np.append(found.weights, 0.5)
    return CubicSet(
        np.append(found.kinds, kind), np.vstack([found.angles, trials.angles[best]]), weights
    )


def _changed(parent: CubicSet, degree: int, most: int, rng) -> CubicSet | None:
    """Remove or add orbits, or move some onto a mirror or off it, until counting is content."""
    found = parent
    for _ in range(4):
        kinds, points, weights = found.kinds.copy(), found.points, found.weights
        chances = np.ones(len(kinds)) if weights is None else weights**-2
        index, move = rng.choice(len(kinds), p=chances / chances.sum()), rng.random()
        if move < 0.35 and len(kinds) > 1:
            rest = np.arange(len(kinds)) != index
            found = CubicSet(
                kinds[rest], found.angles[rest], None if weights is None else weights[rest]
            )
        elif move < 0.5:
            found = _with_orbit(found, rng.choice([DIAGONAL, EQUATOR, FACE, CORNER, EDGE]), rng)
        else:
            kind = rng.integers(6)
            moved = CubicSet.of(np.full(len(kinds), kind), points, None).points
            gaps = np.linalg.norm(np.sort(abs(moved)) - np.sort(abs(points)), axis=1)
            gaps[kinds == kind] = np.inf
            index = np.argsort(gaps)[min(rng.geometric(0.5), len(kinds)) - 1]
            kinds[index] = kind
            points[index] += rng.normal(0, 1 / degree, 3) if kind == GENERAL else 0
            found = CubicSet.of(kinds, points, weights)
        is_small = found.n_points <= max(most, min(parent.n_points, most + 24))
        if is_small and _spare(found.kinds, degree, weights is not None) >= 0:
            return found
    return None


def _read(degree: int, n_points: int, series: storage.Series) -> CubicSet:
    entry = storage.read_entry(degree, n_points, series)
    moving, weights = storage.read_orbits(entry)
    general = len(moving) - sum(entry.mirror_orbits)
    kinds = [*np.repeat([GENERAL, *_MIRROR_KINDS], [general, *entry.mirror_orbits])]
    kinds += [FACE + index for index in entry.fixed_orbits]
    points = np.vstack([moving, *(GROUP.fixed_orbits[index][:1] for index in entry.fixed_orbits)])
    scaled = None if weights is None else weights * n_points / (4 * np.pi)
    return CubicSet.of(np.array(kinds), points, scaled)


def _store(found: CubicSet, degree: int, series: storage.Series, seed: int) -> bool:
    with_weights = storage.has_weights(series)
    rough, rough_weights = found.whole()
    try:
        # `refine` would refuse a nearly singular rule that lies far from these points.
        used = rough_weights if with_weights else None
        refined = attempt(rough, used, degree, GROUP, np.eye(3), silent, Digits(18)).decimals
    except NotProved as failure:
        print(failure.reason, flush=True)
        return False
    if not refined or max(refined.radius, refined.weight_radius) > 1e-18:
        return False
    if refined.weights.min() < _LEAST_WEIGHT * float(refined.weights.mean()):
        return False
    points, weights = refined.points.astype(float) + 0.0, refined.weights.astype(float)
    orbits, at = Orbits.found_in(points, GROUP), evaluate(points, degree, weights)
    assert orbits
    firsts = np.unique(orbits.orbit_numbers(), return_index=True)[1]
    entry = storage.CatalogueEntry(
        degree=degree,
        n_points=len(points),
        symmetry="Oh",
        fixed_orbits=orbits.plan.fixed,
        mirror_orbits=orbits.plan.on_mirrors,
        residual=at.residual,
        gradient_norm=at.gradient_norm,
        mesh_ratio=mesh_ratio(points),
        proof_radius=refined.radius + PLATFORM_DIFFERENCE,
        weight_radius=refined.weight_radius + PLATFORM_DIFFERENCE if with_weights else None,
        seed=seed,
        start_index=0,
        tolerance=default_tolerance(degree),
        iterations=0,
        evaluations=0,
        version=solver.__version__,
        series=series,
        least_weight=float(weights.min() / weights.mean()),
        credit=_LEBEDEV if with_weights and _is_lebedevs(points, degree) else "",
    )
    for t, size in set(storage.stored_sizes(series)) - released_sizes(series):
        if t <= degree and size >= len(points):
            storage.path_of(t, size, series).unlink()
    write_entry(entry, orbits.moving(points), weights[firsts] if with_weights else None)
    return True


def _is_lebedevs(points: np.ndarray, degree: int) -> bool:
    """SciPy's copy of his tables serves only to find out whether credit is due."""
    try:
        his = lebedev_rule(degree)[0].T
    except NotImplementedError:
        return False
    return len(his) == len(points) and KDTree(his).query(points)[0].max() < 1e-10


if __name__ == "__main__":
    typer.run(main)
