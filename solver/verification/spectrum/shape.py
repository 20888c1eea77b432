"""The shape of a large spectrum, estimated by stochastic Lanczos quadrature."""

from functools import partial

import numpy as np

from ...numerics.basis import Basis
from ...numerics.sphere import Floats
from ...support.progress import Progress
from .extremes import Extremes
from .lanczos import Lanczos

_STEPS = 60
_PRODUCT_ACCURACY = 1e-6


def estimate_values(basis: Basis, ends: Extremes, progress: Progress) -> Floats:
    """Estimate every singular value, in descending order from sigma_max to sigma_min."""
    count, sigma_min, sigma_max = min(basis.shape), ends.sigma_min, ends.sigma_max
    # Use fewer random start vectors for a larger matrix, where each is less noisy and costs more.
    probes = int(np.clip(min(130_000 // count, 1_000_000 // sum(basis.shape)), 1, 24))
    rng = np.random.default_rng(1)
    product = partial(basis.gram_times, accuracy=_PRODUCT_ACCURACY)
    ranks = (np.arange(count) + 0.5) / count
    values = np.zeros(count)
    for probe in range(probes):
        process = Lanczos(product, count, rng) if probe else ends.process
        for step in range(process.steps, _STEPS):
            done = (probe + step / _STEPS) / probes
            process.advance_reporting("Estimating the spectrum's shape", done, progress)
        nodes, shares = process.quadrature()
        # The fraction of eigenvalues below a node is between the cumulative weights without and
        # with that node, so take the midpoint.
        below = np.cumsum(shares) - shares / 2
        sigmas = np.clip(np.sqrt(np.abs(nodes)), sigma_min, sigma_max)
        values += np.interp(ranks, [0, *below, 1], [sigma_min, *sigmas, sigma_max]) / probes
    values[0], values[-1] = sigma_min, sigma_max
    return values[::-1]
