import numpy as np
import psutil
import pytest

from solver import Cancelled, InputError, Status, lookup, search
from solver.catalogue import storage
from solver.verification import mesh_ratio
from tests import oracles
from tests.support import require


@pytest.fixture(scope="module")
def reference():
    """A search on one worker, with every improvement that it reported."""
    improvements = []
    return search(8, starts=12, seed=3, jobs=1, on_best=improvements.append), improvements


def test_the_most_even_design_is_kept(reference):
    result, improvements = reference
    ratios = [each.mesh_ratio for each in improvements if each.is_design]
    assert (result.n_points, result.starts_tried) == (42, 12)
    assert oracles.residual(result.points, 8) <= 1e-12
    assert result.mesh_ratio == mesh_ratio(result.points) == ratios[-1] < ratios[0]
    assert result.mesh_ratio <= 1.85


def test_the_number_of_workers_does_not_change_the_answer(reference):
    result = search(8, starts=12, seed=3, jobs=3)
    assert np.array_equal(result.points, reference[0].points)
    assert result.designs_found == reference[0].designs_found


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_answer(reference):
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        require(False, "Dask is not installed")
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        processes = {
            each.worker_address: psutil.Process(each.pid) for each in cluster.workers.values()
        }
        killed = []

        def kill_a_busy_worker(stage, fraction):
            busy = [address for address, tasks in client.processing().items() if tasks]
            if fraction > 0 and busy and not killed:
                killed.append(processes[busy[0]])
                killed[0].kill()

        address = cluster.scheduler_address
        result = search(8, starts=12, seed=3, scheduler=address, progress=kill_a_busy_worker)
    assert killed
    assert result.starts_tried == 12
    assert np.array_equal(result.points, reference[0].points)


@pytest.mark.parametrize(("degree", "n_points"), [(5, 12), (7, 24), (9, 48)])
def test_hardin_and_sloanes_sizes(degree, n_points):
    assert oracles.residual(search(degree, n_points, starts=10).points, degree) <= 1e-12


def test_antipodal_search():
    result = search(11, antipodal=True, starts=8)
    assert np.array_equal(result.points[:35], -result.points[35:])
    assert oracles.residual(result.points, 11) <= result.tolerance


def test_a_hopeless_search_ends_in_a_local_minimum():
    result = search(5, 13, starts=3, jobs=1)  # No 5-design has 13 points.
    assert (result.starts_tried, result.designs_found, result.mesh_ratio) == (3, 0, None)
    assert result.status in (Status.STATIONARY, Status.STALLED)
    assert oracles.residual(result.points, 5) > 1e-2


def test_a_search_cut_short_says_that_time_ran_out():
    result = search(5, seconds=1e-9)
    assert (result.status, result.starts_tried) == (Status.OUT_OF_TIME, 0)


@pytest.mark.slow
def test_the_fewest_points_without_the_catalogue_and_whatever_the_workers(monkeypatch):
    monkeypatch.setattr(storage, "FOLDER", None)
    one, several = (search(15, fewest=True, starts=30, jobs=jobs) for jobs in (1, 3))
    assert one.n_points == 120  # Hardin and Sloane's size.
    assert oracles.residual(one.points, 15) <= one.tolerance
    assert np.array_equal(one.points, several.points)
    assert one.designs_found == several.designs_found


def test_a_group_whose_first_size_holds_no_design_goes_on_to_the_next():
    result = search(11, symmetry="I", jobs=1, starts=12)  # Counting allows 60.
    assert (result.n_points, result.symmetry) == (72, "I")
    assert oracles.residual(result.points, 11) <= result.tolerance


def test_a_search_for_the_fewest_goes_on_from_a_symmetric_design():
    given = lookup(11)
    result = search(11, fewest=True, start=given.points, starts=3, jobs=1)
    assert (result.n_points, result.symmetry) == (70, given.symmetry)


def test_a_continued_search_keeps_a_start_it_cannot_beat(reference):
    result = search(8, start=reference[0].points, starts=2)
    assert result.mesh_ratio <= reference[0].mesh_ratio


def test_cancelling_at_once_leaves_points_and_no_workers():
    def cancel(stage, fraction):
        raise Cancelled

    result = search(30, progress=cancel)
    assert (result.status, result.n_points) == (Status.CANCELLED, 482)
    commands = [" ".join(child.cmdline()) for child in psutil.Process().children()]
    assert not [command for command in commands if "LokyProcess" in command]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"starts": 0}, "starts"),
        ({"seconds": -1}, "seconds"),
        ({"jobs": 0}, "jobs"),
        ({"fewest": True, "n_points": 12}, "chooses N"),
    ],
)
def test_bad_budgets_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        search(5, **arguments)
