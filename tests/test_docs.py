"""Every `python` and `console` block in the docs runs, page by page in an empty folder.

A line below a command, or a comment that begins with `# Prints:`, must be part of what is printed.
In those lines "..." stands for any text. A file that a command is told to write must have contents.
"""

import re
import shlex
from pathlib import Path

import pytest

from solver import read_points, verify

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_print_and_write_what_they_say(page, tdesign, capsys):
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            assert_printed(re.findall(r"^# Prints: (.*)", code, re.M), capsys.readouterr().out)
            continue
        commands = re.findall(r"^\$ tdesign (.*)\n((?:[^$].*\n)*)", code, re.M)
        assert commands
        for command, shown in commands:
            words = shlex.split(command, comments=True)
            done = tdesign(*words)
            assert done.status == 0, f"{command}\n{done.out}{done.err}"
            assert_printed(shown.splitlines(), done.out + done.err)
            if "-o" in words and (name := words[words.index("-o") + 1]) != "-":
                assert_written(Path(name), done.out)


def assert_printed(lines, printed):
    for line in filter(str.strip, lines):
        pattern = ".*".join(re.escape(part) for part in " ".join(line.split()).split("..."))
        assert re.search(pattern, " ".join(printed.split())), f"{line!r} is not in:\n{printed}"


def assert_written(path, report):
    """A file of points must open, and have the degree that the command reported."""
    assert path.stat().st_size
    if claim := re.search(r"(?:spherical |rule of degree )(\d+)", report):
        points = read_points(path)
        with_weights = "rule" in claim[0] and points.weights is not None
        assert verify(points, int(claim[1]), with_weights=with_weights).is_rule


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readmes_figures_are_the_manuals():
    readme, manual = (page.read_text("utf-8") for page in (PAGES[0], ROOT / "docs/performance.md"))
    rows = re.findall(r"^\| .*", readme.split("## Figures")[1].split("##")[0], re.M)
    assert len(rows) > 3
    assert [row for row in rows if row not in manual.splitlines()] == []
