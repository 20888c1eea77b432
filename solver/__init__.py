"""Construct and verify spherical t-designs."""
