import pytest

from tests.support import wait_until
from viewer.scene.model import Display
from viewer.state.budget import Budget
from viewer.state.session import Session
from viewer.state.tab import Tab
from viewer.state.tasks import Visitor


@pytest.fixture
def open_tab():
    """Tabs with no browser. `tab.until(condition)` stands in for the page's refreshing."""
    opened = []

    def open_one(problem, display=None, budget=None):
        visitor = Visitor(lambda: None, budget or Budget(2))
        tab = Tab(Session(visitor, problem, display or Display()))
        tab.session.set_speed("full")
        tab.until = lambda condition: wait_until(lambda: tab.catch_up() or condition())
        tab.reach = lambda phase: tab.until(lambda: tab.session.phase == phase)
        tab.verification = lambda: tab.until(lambda: tab.session.judge.verification)
        opened.append(tab)
        return tab

    yield open_one
    for tab in opened:
        tab.close()
