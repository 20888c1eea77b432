"""Compute each entry's correction to the last bit: `python assets/make_last_bits.py [SERIES ...]`.

The stored points stop at the solver's tolerance, and are released. This takes Newton steps with the
Weyl sums in extended precision, so it needs a `long double` with 64 bits or more. It resumes.
"""

import sys
from dataclasses import replace

import numpy as np

from solver.catalogue import last_bits, storage
from solver.cost.objective import CostFunction, evaluate
from solver.cost.unknowns import Unknowns, WeightedUnknowns
from solver.methods.normal_matrix import NormalMatrix
from solver.proof.rigorous.exact_group import exact_group, fixed_orbit
from solver.support.atomic import atomic_path
from solver.symmetry.groups import Group, group_named

Long = np.longdouble
_EXACT_ENOUGH = 3e-18
"""Times the degree, this is a small share of the residual that rounding to doubles leaves."""


def exact_parts(group: Group) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return the group's matrices and fixed orbits in extended precision, in the usual order."""

    def matched(balls, floats):
        exact = np.array(
            [[Long(e.mid().str(25, radius=False)) for e in b.entries()] for b in balls]
        )
        nearest = (floats.reshape(len(floats), -1) @ exact.astype(float).T).argmax(axis=1)
        return np.where(abs(exact) < 1e-30, 0, exact)[nearest].reshape(floats.shape)

    exact = exact_group(group.name)
    fixed = [matched(fixed_orbit(exact, orbit[0]), orbit) for orbit in group.fixed_orbits]
    return matched(exact.elements, group.matrices), fixed


def weyl_sums(points: np.ndarray, weights: np.ndarray, degree: int, step: int) -> np.ndarray:
    """Sum the conjugate harmonics of every `step`-th order by recurrence, in ducc0's order."""
    sums = np.zeros((degree + 1, degree + 1), dtype=complex)
    z, across = points[:, 2], points[:, 0] - 1j * points[:, 1]
    power, diagonal = weights.astype(np.clongdouble), 1 / np.sqrt(16 * np.arctan(Long(1)))
    for m in range(degree + 1):
        if m % step == 0:
            n = np.arange(m, degree + 2).astype(Long)
            ratios = np.sqrt((n**2 - m**2) / (4 * n**2 - 1))
            table = np.zeros((degree - m + 2, len(z)), dtype=Long)
            table[1] = diagonal
            for k in range(1, degree - m + 1):
                table[k + 1] = (z * table[k] - ratios[k - 1] * table[k - 1]) / ratios[k]
            sums[m, m:] = table[1:] @ power.real + 1j * (table[1:] @ power.imag)
        power, diagonal = power * across, -diagonal * np.sqrt(1 + 1 / Long(2 * m + 2))
    return sums[np.triu_indices(degree + 1)]


def corrections(entry: storage.CatalogueEntry) -> tuple[np.ndarray, float]:
    """Return the entry's table for `last_bits`, and the residual before rounding to doubles."""
    stored, stored_weights = storage.read_orbits(entry)
    plan = replace(storage.orbits_of(entry, len(stored)).plan, with_weights=entry.with_weights)
    group, degree, (matrices, fixed) = plan.group, entry.degree, exact_parts(plan.group)
    cosets, on_axes = matrices[: len(group.cosets)], [fixed[index][:1] for index in plan.fixed]
    unknowns, weights = Unknowns(plan), np.ones(plan.n_orbits, dtype=Long)
    if stored_weights is not None:
        unknowns = WeightedUnknowns.balanced(plan, stored_weights, degree)
        weights = stored_weights.astype(Long)
    sizes = np.rint(plan.orbit_shares * group.order)
    function = CostFunction.balanced(degree, unknowns)
    usual, matrix, moving, best = (
        function(unknowns.position(stored)),
        None,
        stored.astype(Long),
        None,
    )
    for _ in range(80):
        for mirror, rows in plan.mirror_rows:
            moving[rows] += moving[rows] @ matrices[mirror.element].T
        moving /= np.sqrt((moving**2).sum(axis=1))[:, None]
        weights *= 16 * np.arctan(Long(1)) / (weights @ sizes)
        images = (np.vstack([moving, *on_axes]) @ cosets.transpose(0, 2, 1)).reshape(-1, 3)
        counts = np.tile(weights * sizes, len(cosets)) / (4 * np.pi * len(cosets))
        sums = weyl_sums(images, counts, degree, group.axis_order) * function._axial_invariants
        sums[0] = 0
        residual = np.sqrt(
            4 * np.pi * (2 * abs(sums) @ abs(sums) - np.sum(abs(sums[: degree + 1]) ** 2))
        )
        is_slow = best is not None and residual > 0.97 * best[0]
        best = min(
            best or (np.inf,), (residual, moving.copy(), weights.copy()), key=lambda each: each[0]
        )
        if residual < _EXACT_ENOUGH * degree or is_slow or not len(usual.points):
            break
        if matrix is None:
            matrix = NormalMatrix(function)
            next(d for d in (5e-12, 5e-11, 2e-9, 1e-7) if matrix.factor(usual, d, lambda: None))
        gradient = replace(usual, sums=sums * plan.orbit_count).cost_gradient
        step = -unknowns.project(usual.position, matrix.solve(gradient))
        moving += step[: plan.n_free, :3]
        weights *= 1 + (unknowns.weight_rate * step[:, 3].astype(Long) if plan.with_weights else 0)
    residual, moving, weights = best
    changes = [
        (moving - stored).ravel(),
        *([weights / stored_weights - 1] if plan.with_weights else []),
    ]
    whole = np.rint(np.concatenate([*changes, [0]]) / last_bits.UNIT).astype(np.int64)
    return whole.astype(np.int32) if abs(whole).max(initial=0) < 2**31 else whole, float(residual)


def main(chosen: list[str]) -> None:
    for series in chosen or storage.SERIES:
        path = last_bits.path_of(series)
        tables = dict(np.load(path)) if path.exists() else {}
        for degree, n_points in storage.stored_sizes(series):
            key = last_bits.key_of(degree, n_points)
            if degree > last_bits.HIGHEST_DEGREE or key in tables:
                continue
            entry = storage.read_entry(degree, n_points, series)
            tables[key], residual = corrections(entry)
            matrices, fixed = exact_parts(group_named(entry.symmetry))
            high = last_bits.on_grid(matrices.astype(float))
            tables[entry.symmetry] = np.array([high, (matrices - high).astype(float)])
            tables |= {f"{entry.symmetry} {k}": each.astype(float) for k, each in enumerate(fixed)}
            moved = abs(tables[key]).max() * last_bits.UNIT
            result = last_bits.corrected(entry, tables)
            weights = result.weights if result.with_weights else None
            tables[key][-1] = evaluate(result.points, degree, weights).residual / last_bits.UNIT
            print(
                f"{series} {degree}: residual {residual / degree:.1e} t, moved {moved:.0e}",
                flush=True,
            )
            if degree % 10 == 0:
                _save(series, tables)
        _save(series, tables)


def _save(series: storage.Series, tables: dict[str, np.ndarray]) -> None:
    """Save the tables, less those of entries that were replaced before their release."""
    keys = {last_bits.key_of(*each) for each in storage.stored_sizes(series)}
    current = {key: table for key, table in tables.items() if key in keys or key[0] != "t"}
    with atomic_path(last_bits.path_of(series)) as temporary:
        np.savez_compressed(temporary, **current)


if __name__ == "__main__":
    main(sys.argv[1:])
