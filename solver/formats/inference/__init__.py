"""Inferring which table holds the points, whether it is transposed, and what its columns mean."""
