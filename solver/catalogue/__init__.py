"""The smallest designs that this code has found, shipped so that nobody need wait for them."""

from .looking_up import CatalogueResult, lookup
from .storage import CatalogueEntry

__all__ = ["CatalogueEntry", "CatalogueResult", "lookup"]
