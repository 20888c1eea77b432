"""The catalogue: the smallest designs that this code has found, shipped with the package."""
