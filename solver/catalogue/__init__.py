"""The catalogue: the smallest designs that this code has found, shipped with the package."""

from .looking_up import CatalogueResult, lookup
from .storage import CatalogueEntry

__all__ = ["CatalogueEntry", "CatalogueResult", "lookup"]
