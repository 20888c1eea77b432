"""Where a search's tasks run: in local processes or on a Dask cluster, behind one executor."""

import multiprocessing
import pkgutil
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..support.errors import Cancelled, InputError
from ..version import __version__

_CONNECT_SECONDS = 5
_VERSION_NAME = "tdesign:__version__"


@dataclass(frozen=True)
class Workers:
    """Somewhere to run tasks, each on one thread."""

    submit: Callable[..., "Future[Any]"]
    """Starts a function with its arguments. The function must also take `progress`."""
    count: Callable[[], int]
    """How many tasks can run now. A cluster's workers come and go."""


class WorkersLost(InputError):
    """The workers failed, so the search cannot continue. Its results so far are still valid."""


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Start `count` worker processes, and kill them when the `with` block ends."""
    if multiprocessing.current_process().daemon:  # A worker of a pool may not start processes.
        with _own_process() as workers:
            yield workers
        return
    from .worker_processes import ProcessPool

    pool = ProcessPool(count)
    try:
        try:
            yield Workers(pool.executor.submit, lambda: count)
        finally:
            pool.executor.shutdown(kill_workers=True)
    except BrokenExecutor as error:
        raise WorkersLost(_cause_of_loss(pool.first_exit_code())) from error


@contextmanager
def _own_process() -> Iterator[Workers]:
    """Run tasks on one thread of this process, and cancel the last one when the block ends."""
    is_over = threading.Event()

    def progress(stage: str, fraction: float | None) -> None:
        if is_over.is_set():
            raise Cancelled

    with ThreadPoolExecutor(1) as thread:
        try:
            yield Workers(partial(thread.submit, progress=progress), lambda: 1)
        finally:
            is_over.set()


def _cause_of_loss(exit_code: int | None) -> str:
    if exit_code == -9:
        return (
            "A worker process was killed (SIGKILL), which is how a system that is short of memory "
            "frees some. Try fewer jobs."
        )
    how = "failed" if exit_code is None else f"ended with status {exit_code}"
    if exit_code is not None and exit_code < 0:
        how = f"was ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"A worker process {how}. If it printed a reason, that is above."


@contextmanager
def cluster_workers(address: str, most: int | None) -> Iterator[Workers]:
    """Connect to a Dask scheduler, and use at most `most` of its workers' threads at once."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install tdesign with its 'cluster' extra, or leave it out."
        ) from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"No Dask scheduler answers at {address!r}. Start one with 'dask scheduler' and "
            "give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from None
    checked: set[str] = set()

    def count() -> int:
        threads: dict[str, int] = client.nthreads()
        if joined := threads.keys() - checked:
            _check_workers(client, list(joined))
            checked.update(joined)
        return min(sum(threads.values()), most or sum(threads.values()))

    # Dask gives the tasks of a lost worker to another by itself.
    with client:
        try:
            _check_scheduler(client, address)
            yield Workers(client.get_executor(pure=False).submit, count)
        except (KilledWorker, ImportError) as error:
            count()  # A worker without tdesign may have joined and taken a task at once.
            if isinstance(error, ImportError):
                raise _lacks_tdesign("A Dask worker", error) from None
            raise WorkersLost(
                "Several Dask workers died on the same start. Their logs say why; if it was for "
                "lack of memory, give them more."
            ) from None
        except (OSError, CancelledError):
            raise WorkersLost(f"The Dask scheduler at {address!r} went away.") from None


def _check_scheduler(client: Any, address: str) -> None:
    """Raise unless the scheduler has this version of tdesign, which it needs to unpickle tasks."""
    try:
        # Send a standard library function, because the scheduler may not have tdesign.
        answer = client.run_on_scheduler(pkgutil.resolve_name, _VERSION_NAME)
    except (ImportError, AttributeError) as error:
        answer = error
    if answer != __version__:
        raise _lacks_tdesign(f"The Dask scheduler at {address!r}", answer)


def _check_workers(client: Any, addresses: list[str]) -> None:
    answers = client.run(pkgutil.resolve_name, _VERSION_NAME, workers=addresses, on_error="return")
    for address, answer in answers.items():
        has_left = isinstance(answer, OSError)
        if answer != __version__ and not has_left:
            raise _lacks_tdesign(f"The Dask worker at {address!r}", answer)


def _lacks_tdesign(who: str, answer: object) -> WorkersLost:
    fault = f"has tdesign {answer}" if isinstance(answer, str) else "cannot import tdesign"
    return WorkersLost(
        f"{who} {fault}. Install tdesign {__version__} for the scheduler and every worker, and "
        "start them again."
    )
