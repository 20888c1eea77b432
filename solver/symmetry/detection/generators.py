"""A few symmetries of a point set that generate all the others.

A symmetry is determined by its determinant and the images of two reference points, the anchors.
It preserves distances to neighbours, so anchors with unusual distances leave few matrices to try.
Where coarse rounding makes all points alike, the likeliest are tried, for a bounded time.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...numerics.sphere import Floats, Indices, Points, lengths
from ...support.progress import Progress
from ..matching import Matcher, linked_groups
from ..orienting import frames
from .anchors import first_anchor, second_anchor

Choice = tuple[int, int]
"""A candidate symmetry: the index of the second reference point's image, and the determinant."""
Symmetry = tuple[Indices, int]
"""A symmetry as a permutation of the distinct points, with its determinant."""

_SAMPLE = 48
_ALL_TRIED = 16
"""Up to this many candidate matrices are all tested. Of more, only the best ranked are tested."""
_MISSES_AMONG_MANY = 3
_MOST_WORK = 30_000
_WORK_OF_A_MISS = 50
"""The cost of testing a matrix that fails, in units of ranking one (about 5 microseconds)."""


@dataclass(frozen=True, eq=False)
class Generators:
    """Symmetries that generate a group, and the two reference points that found them."""

    anchors: tuple[int, int]
    symmetries: list[Symmetry]
    order: int
    """The order of the group that they generate."""
    complete: bool
    """False if some matrices were left untried."""


def find_generators(matcher: Matcher, within: float, progress: Progress) -> Generators:
    """Find generators for non-collinear points."""
    search = _Search(matcher, within)
    first, images = search.first.point, search.first.images
    # Find the stabiliser of the reference point `first`, then a symmetry to each of its images.
    reached = {(search.second, 1)}
    choices = search.choices(first)
    while search.finds(first, choices, reached):
        _extend(reached, search.symmetries)
    orbits = _orbits_among(images, search.symmetries)
    tried = [int(np.searchsorted(images, first))]
    settled = set(orbits[tried])
    for place in search.first.likeliest:
        if orbits[place] in settled:
            continue
        if search.work > _MOST_WORK:
            break
        progress("Finding the symmetry", None)
        if search.finds(images[place], search.choices(images[place]), set()):
            orbits = _orbits_among(images, search.symmetries)
        tried.append(place)
        settled = set(orbits[tried])
    order = len(reached) * int((orbits == orbits[tried[0]]).sum())
    complete = search.complete and bool(np.isin(orbits, orbits[tried]).all())
    return Generators((first, search.second), search.symmetries, order, complete)


class _Search:
    """The state of a search for symmetries: two reference points and the symmetries found."""

    def __init__(self, matcher: Matcher, within: float) -> None:
        self._matcher, self._within = matcher, within
        self._points = points = matcher.distinct
        self.first = first_anchor(matcher, within)
        self.second, self._seconds = second_anchor(matcher, self.first, within)
        self._second_points = points[self._seconds]
        one, other = points[self.first.point], points[self.second]
        self._frame, self._chord = frames(one, other[None]), np.linalg.norm(one - other)
        # A matrix built from two points magnifies their errors, most when they are near parallel.
        self._reach = within * (2 + 4 / np.linalg.norm(np.cross(one, other)))
        self._sample = points[sample_of(len(points), _SAMPLE)]
        self.symmetries: list[Symmetry] = []
        self.work, self.complete = 0, True

    def choices(self, image: int) -> list[Choice]:
        """List the candidate symmetries that map the point `first` to `image`, likeliest first."""
        points = self._points
        chords = lengths(self._second_points - points[image])
        others = self._seconds[np.abs(chords - self._chord) <= 2 * self._within]
        others = others[others != image]
        others = others[np.argsort(-(points[others] @ points[self.second]), kind="stable")]
        others, signs = np.repeat(others, 2), np.resize([1, -1], 2 * len(others))
        self.work += 1 + len(others) + len(chords) // 300
        if len(others) > _ALL_TRIED:
            ranking = self._ranking(self._rough(image, others, signs))
            others, signs = others[ranking], signs[ranking]
        return list(zip(others.tolist(), signs.tolist(), strict=True))

    def finds(self, image: int, choices: list[Choice], known: set[Choice]) -> bool:
        """Pop and test the `choices` that are not in `known`. Return whether one is a symmetry."""
        choices[:] = [each for each in choices if each not in known]
        allowed = len(choices) if len(choices) <= _ALL_TRIED else _MISSES_AMONG_MANY
        for _ in range(allowed):
            if self._accepts(image, *choices.pop(0)):
                return True
            self.work += _WORK_OF_A_MISS
        self.complete &= not choices
        return False

    def _rough(self, image: int, others: Indices, signs: Indices) -> Floats:
        """Return matrices that map the two reference points to `image` and each of `others`."""
        targets = frames(self._points[image], self._points[others])
        targets[:, 2] *= signs[:, None]
        return targets.transpose(0, 2, 1) @ self._frame

    def _ranking(self, matrices: Floats) -> Indices:
        """Rank the matrices by how near they take a sample to the points, and drop the worst."""
        ranking, misses = np.arange(len(matrices)), np.zeros(len(matrices))
        leaders, used = len(matrices), 0
        while used < len(self._sample):  # Each round tests the better half on twice the points.
            best, some = ranking[:leaders], self._sample[used : 2 * used + 1]
            images = some @ matrices[best].transpose(0, 2, 1)
            chords = self._matcher.tree.query(images, distance_upper_bound=self._reach)[0]
            misses[best] += (chords**2).sum(axis=1)
            ranking[:leaders] = best[np.argsort(misses[best], kind="stable")]
            leaders, used = max(leaders // 2, _ALL_TRIED), used + len(some)
        return ranking[np.isfinite(misses[ranking])]

    def _accepts(self, image: int, other: int, sign: int) -> bool:
        """Store the map of the two reference points to `image` and `other`, if it is a symmetry."""
        points, sample = self._points, self._sample
        rough = self._rough(image, np.array([other]), np.array([sign]))[0]
        chords, nearest = self._matcher.tree.query(
            sample @ rough.T, distance_upper_bound=self._reach
        )
        if np.isinf(chords).any():
            return False
        matrix = best_fits(sample, points[nearest][None], np.array([sign]))[0]
        permutation = self._matcher.distinct_permutation(matrix, self._within)
        if permutation is None:
            return False
        self.symmetries.append((permutation, sign))
        return True


def sample_of(count: int, most: int) -> Indices:
    """Return up to `most` random indices below `count`, from a fixed seed."""
    return np.random.default_rng(0).choice(count, min(count, most), replace=False)


def best_fits(points: Points, images: Floats, determinants: NDArray[np.int_]) -> Floats:
    """Return the k orthogonal matrices that best map `points` to each of k sets of `images`."""
    left, _, right = np.linalg.svd(np.einsum("kij,il->kjl", images, points))
    left[:, :, 2] *= (determinants * np.sign(np.linalg.det(left @ right)))[:, None]
    fits: Floats = left @ right
    return fits


def _extend(reached: set[Choice], symmetries: list[Symmetry]) -> None:
    """Close a set of (a point's image, determinant) under the generators."""
    waiting = list(reached)
    while waiting:
        image, sign = waiting.pop()
        for permutation, determinant in symmetries:
            if (product := (int(permutation[image]), sign * determinant)) not in reached:
                reached.add(product)
                waiting.append(product)


def _orbits_among(chosen: Indices, symmetries: list[Symmetry]) -> Indices:
    """Label the points at the sorted indices `chosen` by orbit, ignoring maps to other points."""
    images = np.array([each[chosen] for each, _ in symmetries]).reshape(-1, len(chosen))
    places = np.searchsorted(chosen, images) % len(chosen)
    is_among = chosen[places] == images
    return linked_groups(np.nonzero(is_among)[1], places[is_among], len(chosen))
