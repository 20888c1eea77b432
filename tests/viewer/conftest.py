import pytest

from tests.support import wait_until


@pytest.fixture
def open_session():
    """Sessions with no browser. `session.until(condition)` stands in for the page's refreshing."""
    from viewer.state.budget import TurnQueue
    from viewer.state.examples import example_settings
    from viewer.state.session import Session

    class WatchedSession(Session):
        def until(self, condition):
            return wait_until(lambda: self.refresh() or condition())

        def reach(self, phase):
            self.until(lambda: self.snapshot.phase == phase)

        def await_file(self):
            self.until(lambda: not (incoming := self.snapshot.incoming) or incoming.task.error)

        def verification(self):
            # Until a file has been read, the verdict is about the points before it.
            self.await_file()
            return self.until(lambda: self.snapshot.findings.verification)

        def finish(self):
            self.play()
            self.reach("Finished")
            return self.snapshot.tracks[0].result

        def upload(self, name, content):
            for at in range(0, len(content) or 1, 4096):
                with self.action():
                    self.files.receive(name, len(content), at, content[at : at + 4096])
            self.await_file()

    opened = []

    def open_one(subject=None, *, example=None, budget=None, **options):
        subject = example_settings(example) if example else subject
        opened.append(WatchedSession(subject, budget=budget or TurnQueue(2), **options))
        opened[-1].speed = "full"
        return opened[-1]

    yield open_one
    for session in opened:
        session.close()
