"""Messages for the user."""

import logging

from tdesign import InputError

from .messages import describe
from .tasks import SessionTasks

_log = logging.getLogger(__name__)


class NoticeList:
    """The messages that are shown until the user's next action."""

    def __init__(self, tasks: SessionTasks) -> None:
        self.texts: tuple[str, ...] = ()
        self._tasks = tasks

    def add(self, *texts: str) -> None:
        if new := tuple(text for text in texts if text not in self.texts):
            self.texts += new
            self._tasks.has_news = True

    def report(self, error: Exception) -> None:
        """Tell the user of an error, and the log too if it is the program's own fault."""
        if not isinstance(error, InputError):
            _log.error("An action failed", exc_info=error)
        self.add(describe(error))
