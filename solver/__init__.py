"""Construct and verify spherical t-designs. What is not exported here is internal."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    # Each of these imports runs when its name is first used, so `lookup` needs NumPy alone.
    from .api.constructing import construct, iterate
    from .catalogue import CatalogueEntry, CatalogueResult, lookup
    from .comparison import Comparison, compare
    from .formats import AmbiguousFile, read_points, write_points
    from .methods.algorithm1 import Algorithm1
    from .methods.protocol import Step, StepOutcome
    from .methods.quasi_newton import QuasiNewton
    from .multistart import SearchResult, search
    from .operations.expansion import analyse, basis_matrix, synthesise
    from .operations.rearranging import orient, without_opposites
    from .operations.weighing import FittedWeights, fit_weights
    from .point_set import PointSet
    from .proof import Proof, ProofBounds, prove
    from .results import Iterate, Result
    from .run import Run
    from .support.errors import Cancelled, InputError
    from .support.status import Status
    from .verification import Verification, verify
    from .version import __version__
elif __name__ == "solver":  # See tdesign/_import_names.py.
    sys.modules[__name__] = import_module("tdesign.solver")
else:
    from .support.lazy import lazy_exports

    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Algorithm1",
    "AmbiguousFile",
    "Cancelled",
    "CatalogueEntry",
    "CatalogueResult",
    "Comparison",
    "FittedWeights",
    "InputError",
    "Iterate",
    "PointSet",
    "Proof",
    "ProofBounds",
    "QuasiNewton",
    "Result",
    "Run",
    "SearchResult",
    "Status",
    "Step",
    "StepOutcome",
    "Verification",
    "__version__",
    "analyse",
    "basis_matrix",
    "compare",
    "construct",
    "fit_weights",
    "iterate",
    "lookup",
    "orient",
    "prove",
    "read_points",
    "search",
    "synthesise",
    "verify",
    "without_opposites",
    "write_points",
]
