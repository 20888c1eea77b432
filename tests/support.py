"""Helpers shared by all tests."""

import os
import time

import pytest


def require(condition, reason):
    """Skip on a user's machine when something optional is missing; in CI, fail."""
    if condition:
        return
    if os.environ.get("CI"):
        pytest.fail(f"CI must run this test, but: {reason}")
    pytest.skip(reason)


def wait_until(condition, seconds=120):
    """Poll for something that another process does, and return it."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return found
