"""Designs with few points: many seeded starts, of which the best design is kept."""

from .outcome import SearchResult

__all__ = ["SearchResult"]  # Pickles from release 1.0 look for it here.
