"""Designs with few points: many seeded starts, of which the best design is kept."""

from .searching import SearchResult, search

__all__ = ["SearchResult", "search"]
