"""Judging a point set, without trusting whatever made it."""

from solver.verification.geometry import Geometry, measure_geometry, mesh_ratio
from solver.verification.verdict import Verification, verify

__all__ = ["Geometry", "Verification", "measure_geometry", "mesh_ratio", "verify"]
