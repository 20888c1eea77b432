"""Proving that an exact design lies near given points. docs/proof.md has the argument."""

from .proving import prove
from .result import Proof, ProofBounds

__all__ = ["Proof", "ProofBounds", "prove"]
