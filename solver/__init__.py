"""Construct and verify spherical t-designs. What is not exported here is internal."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    # At run time each name is imported when it is first used, so a lookup needs NumPy alone.
    from .api.constructing import construct as construct, iterate as iterate
    from .api.getting import get as get
    from .api.searching import search as search
    from .catalogue.looking_up import CatalogueResult as CatalogueResult, lookup as lookup
    from .catalogue.storage import CatalogueEntry as CatalogueEntry
    from .comparison import Comparison as Comparison, compare as compare
    from .formats.reading import read_points as read_points
    from .formats.refusals import AmbiguousFile as AmbiguousFile
    from .formats.writing import write_points as write_points
    from .methods.algorithm1 import Algorithm1 as Algorithm1
    from .methods.protocol import Step as Step, StepOutcome as StepOutcome
    from .methods.quasi_newton import QuasiNewton as QuasiNewton
    from .multistart.outcome import SearchResult as SearchResult
    from .operations.expansion import (
        analyse as analyse,
        basis_matrix as basis_matrix,
        synthesise as synthesise,
    )
    from .operations.rearranging import (
        mark_imaginary as mark_imaginary,
        orient as orient,
        without_images as without_images,
        without_opposites as without_opposites,
    )
    from .operations.weighing import FittedWeights as FittedWeights, fit_weights as fit_weights
    from .point_set import PointSet as PointSet
    from .proof import Proof as Proof, ProofBounds as ProofBounds, prove as prove
    from .proof.refining import refine as refine
    from .refined import Refined as Refined
    from .results import Iterate as Iterate, Result as Result
    from .run import Run as Run
    from .support.errors import Cancelled as Cancelled, InputError as InputError
    from .support.status import Status as Status
    from .verification import Verification as Verification, verify as verify
    from .version import __version__ as __version__
elif __name__ == "solver":  # See tdesign/_import_names.py.
    sys.modules[__name__] = import_module("tdesign.solver")
else:
    from .support.dependencies import load_export

    _NAMES_BY_MODULE = {
        "api.constructing": "construct iterate",
        "api.getting": "get",
        "api.searching": "search",
        "catalogue.looking_up": "CatalogueResult lookup",
        "catalogue.storage": "CatalogueEntry",
        "comparison": "Comparison compare",
        "formats.reading": "read_points",
        "formats.refusals": "AmbiguousFile",
        "formats.writing": "write_points",
        "methods.algorithm1": "Algorithm1",
        "methods.protocol": "Step StepOutcome",
        "methods.quasi_newton": "QuasiNewton",
        "multistart.outcome": "SearchResult",
        "operations.expansion": "analyse basis_matrix synthesise",
        "operations.rearranging": "mark_imaginary orient without_images without_opposites",
        "operations.weighing": "FittedWeights fit_weights",
        "point_set": "PointSet",
        "proof": "Proof ProofBounds prove",
        "proof.refining": "refine",
        "refined": "Refined",
        "results": "Iterate Result",
        "run": "Run",
        "support.errors": "Cancelled InputError",
        "support.status": "Status",
        "verification": "Verification verify",
        "version": "__version__",
    }
    _HOMES = {name: home for home, names in _NAMES_BY_MODULE.items() for name in names.split()}
    __all__ = sorted(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return load_export(f"{__name__}.{_HOMES[name]}", name)

    def __dir__():
        return __all__
