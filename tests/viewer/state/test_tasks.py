import subprocess
import sys

from viewer.state.budget import TurnQueue
from viewer.state.tasks import SessionTasks, TaskSlot


def test_a_slot_answers_only_the_newest_question():
    slot = TaskSlot(SessionTasks(TurnQueue(1)))
    slot.request("old", lambda progress: 1, "instant")
    assert slot.request("old", lambda progress: 2, "instant").result == 1
    assert slot.request("new", lambda progress: 3, "instant").result == 3


def test_work_still_running_when_a_script_ends_is_wound_up():
    """Cut off inside a transform, it would abort the process."""
    script = """
import threading
from viewer.state.budget import TurnQueue
from viewer.state.tasks import TaskSlot, SessionTasks

def work(progress):
    try:
        while True:
            progress("Working", None)
            begun.set()
    finally:
        print("wound up")

begun = threading.Event()
TaskSlot(SessionTasks(TurnQueue(1))).request("key", work, "light")
begun.wait()
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "wound up\n", "")
