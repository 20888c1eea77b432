"""Point groups: their elements, their orbits, and how many design conditions each leaves."""
