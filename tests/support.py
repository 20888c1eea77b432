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
    began = time.monotonic()
    while not (found := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "the condition never came true"
        time.sleep(min(0.02 + waited / 10, 0.25))  # Asking often would slow the other process.
    return found
