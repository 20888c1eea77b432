"""Starting points, by name."""

import numpy as np

from solver.progress import Progress
from solver.sphere import Points
from solver.starts import lattices

START_NAMES = ("auto", "fibonacci", "spiral", "random")


def choose_start(degree: int, n_points: int, antipodal: bool) -> str:
    return "perturbed"


def make_start(name: str, degree: int, n_points: int, antipodal: bool, seed: int, progress: Progress) -> Points:
    rng = np.random.default_rng(seed)
    if name == "random":
        return lattices.uniform(n_points, rng)
    if name == "spiral":
        return lattices.spiral(n_points)
    lattice = lattices.fibonacci(n_points)
    if name == "fibonacci":
        return lattice
    return lattices.perturbed(lattice, 0.12, rng)
