"""Sphere geometry, spherical harmonic transforms and dense algebra, independent of designs."""
