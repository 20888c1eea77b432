import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

import solver
from solver.multistart.workers import WorkersLost, cluster_workers, local_workers
from tests.support import require, wait_until

ROOT = str(Path(solver.__file__).parents[1])
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")


@contextmanager
def python(*words, folder, path=ROOT):
    """A process in a group of its own that, like an installed command, ignores its folder."""
    process = psutil.Popen(
        [sys.executable, "-P", *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            process.kill()
        process.communicate()


def workers_of(process):
    return [child for child in process.children() if "--process-name" in child.cmdline()]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_whole_job_while_workers_start_cancels_the_search(tmp_path, number):
    words = ["-m", "tdesign", "search", "30", "--seconds", "100", "--jobs", "1", "--json"]
    with python(*words, folder=tmp_path) as search:
        wait_until(lambda: workers_of(search))
        os.killpg(search.pid, number)
        out, err = search.communicate()
    assert json.loads(out)["status"] == "cancelled"
    assert ("Traceback" in err, "memory" in err) == (False, False)


@posix_only
def test_workers_ignore_the_working_folder_and_end_with_their_parent(tmp_path):
    (tmp_path / "random.py").write_text("open('imported', 'w').close(); raise SystemExit(3)")
    script = """
import os, time
from solver.multistart.workers import local_workers
with local_workers(1) as workers:
    print(workers.submit(os.getpid).result(), flush=True)
    workers.submit(time.sleep, 1000).result()
"""
    with python("-c", script, folder=tmp_path) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        wait_until(lambda: has_ended(worker))
    assert not (tmp_path / "imported").exists()


@posix_only
@pytest.mark.parametrize(
    ("ending", "said"), [((signal.raise_signal, 9), "short of memory"), ((os._exit, 3), "status 3")]
)
def test_memory_is_blamed_only_for_a_kill(ending, said):
    with pytest.raises(WorkersLost, match=said), local_workers(1) as workers:
        workers.submit(*ending).result()


@pytest.fixture
def without_tdesign(tmp_path):
    """Start a Dask program in a Python that cannot import the solver."""
    try:
        import distributed  # noqa: F401
    except ImportError:
        require(False, "Dask is not installed")
    (tmp_path / "tdesign.py").write_text("raise ModuleNotFoundError('tdesign')")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    return lambda *words: python("-m", "dask", *words, *local, folder=tmp_path, path=tmp_path)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_a_scheduler_without_tdesign(without_tdesign, tmp_path, tdesign):
    file = tmp_path / "scheduler.json"
    with without_tdesign("scheduler", "--port", "0", "--scheduler-file", str(file)):
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        ran = tdesign("search", 5, "--scheduler", json.loads(file.read_text())["address"])
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "scheduler at 'tcp://127.0.0.1" in ran.err
    assert "cannot import tdesign" in ran.err


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_a_worker_without_tdesign_that_joins_later(without_tdesign):
    from distributed import LocalCluster

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        address = cluster.scheduler_address
        with cluster_workers(address, None) as workers:
            assert workers.count() == 0
            with (
                without_tdesign("worker", address, "--no-nanny"),
                pytest.raises(WorkersLost, match=r"worker at .* cannot import tdesign"),
            ):
                wait_until(workers.count)
