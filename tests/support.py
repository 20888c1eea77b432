"""Helpers shared by all tests."""

import os

import pytest


def require(condition, reason):
    """Skip on a user's machine when something optional is missing; in CI, fail."""
    if condition:
        return
    if os.environ.get("CI"):
        pytest.fail(f"CI must run this test, but: {reason}")
    pytest.skip(reason)
