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
        """Show an error to the user, and also log it unless it is an `InputError`."""
        if not isinstance(error, InputError):
            _log.error("An action failed", exc_info=error)
        self.add(describe(error))
