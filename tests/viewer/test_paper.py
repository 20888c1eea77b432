import re
from pathlib import Path

import pytest

from viewer.paper import published


@pytest.fixture
def first_row_only(monkeypatch):
    monkeypatch.setattr(published, "DEGREES", (10,))
    monkeypatch.setattr(published, "DEGREE_OF_THE_FIGURES", 10)


def test_the_authors_starts_give_their_tables(tdesign, shared_data, first_row_only):
    done = tdesign("paper", "--starts", shared_data / "paper", "-o", "new/folder")
    ours = [line.split() for line in done.out.splitlines() if re.match(r" *10 +121 +ours", line)]
    assert done.status == 0
    assert float(ours.pop()[-1]) > 1.45  # The last table is from our own start.
    assert [float(row[-1]) for row in ours] == pytest.approx([1.3270, 1.3232, 1.3270], rel=0.02)
    assert float(ours[0][4]) <= 7.80e-16
    assert float(ours[1][4]) <= 1.05e-15
    assert Path("new/folder/paper.html").exists()


def test_the_page_holds_five_figures_and_asks_for_nothing(tdesign, first_row_only):
    assert tdesign("paper").status == 0
    page = Path("paper.html").read_text(encoding="utf-8")
    assert re.findall(r"<figcaption>Figure (\d)", page) == list("12345")
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=\"(https?:)?//", page)
