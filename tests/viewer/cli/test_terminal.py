"""What reaches a pipe, in a legacy encoding or from a server that keeps running."""

import io
import os
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pytest

from solver import construct


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_symbols_are_spelled_out_in_a_legacy_encoding(tdesign, monkeypatch, encoding):
    np.savetxt("a.txt", construct(3, start="random").points)
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    tdesign("verify", "a.txt", "--spectrum")
    report = stream.buffer.getvalue().decode(encoding)
    assert all(text in report for text in ("A <= ", "||grad*A||_2 = ", "sigma_min = ", "t >= 2"))
    assert not {"?", "\\"} & set(report)


def test_view_serves_and_says_where_while_the_browser_blocks():
    script = """
import sys, threading, webbrowser
from viewer.cli.main import main
webbrowser.open = lambda address: print("Opening", flush=True) or threading.Event().wait()
sys.argv = ["tdesign", "view", "--port", "0"]
main()
"""
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=buffered) as server:
        try:
            address = next(word for word in server.stdout.readline().split() if "://" in word)
            assert server.stdout.readline() == "Opening\n"
            with build_opener(ProxyHandler({})).open(address, timeout=60) as answer:
                assert answer.status == 200
        finally:
            server.kill()


@pytest.mark.parametrize("command", ["get", "build", "search", "lookup"])
def test_the_everyday_flags_lead_the_help(tdesign, command):
    lines = tdesign(command, "--help").out.partition("Options:")[2].splitlines()
    flags = [line.split()[0].rstrip(",") for line in lines if line.startswith("  -")]
    assert flags[:2] == ["-o", "-n"]
    assert flags.index("--with-weights") <= 5
