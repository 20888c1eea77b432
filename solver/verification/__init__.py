"""Judging a point set, without trusting whatever made it."""

from .geometry import Geometry, measure_geometry, mesh_ratio
from .report import report_fields, report_rows
from .sentences import Wording, result_sentence, word_verdict
from .verdict import Verification, verify

__all__ = [
    "Geometry",
    "Verification",
    "Wording",
    "measure_geometry",
    "mesh_ratio",
    "report_fields",
    "report_rows",
    "result_sentence",
    "verify",
    "word_verdict",
]
