"""Designs with few points: many seeded starts, of which the best design is kept."""
