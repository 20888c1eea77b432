"""The memory and cores that this process may really use.

A container or a batch job gets less than the machine has, so each figure is the least of the
machine's, the control groups', the process's own resource limits and the batch system's.
"""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import psutil

from . import control_groups
from .errors import InputError

_BATCH_CORE_VARIABLES = (
    *("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"),
    *("NCPUS", "PBS_NUM_PPN"),  # PBS Professional and Torque.
    "NSLOTS",  # Grid Engine.
    "LSB_DJOB_NUMPROC",  # LSF.
)
_DUCC_THREADS = "DUCC0_NUM_THREADS"


def available_cores() -> int:
    """How many cores this process and its children may keep busy: the number of useful workers."""
    if sys.platform == "linux":
        allowed = len(os.sched_getaffinity(0))
    else:
        allowed = os.cpu_count() or 1
    granted = filter(None, map(_count_in, _BATCH_CORE_VARIABLES))
    return min([allowed, *granted, *map(math.ceil, control_groups.core_quotas())])


def available_threads() -> int:
    """How many threads one computation may use: the cores, or fewer if the user asked so."""
    cores = available_cores()
    return min(cores, _count_in(_DUCC_THREADS) or _count_in("OMP_NUM_THREADS") or cores)


def plain_thread_count() -> AbstractContextManager[None]:
    """Set DUCC0_NUM_THREADS to a plain integer for a `with` block, in which ducc0 starts up.

    ducc0 reads the environment once, and aborts on values that OpenMP allows, such as "4,2" or "".
    The variable is restored afterwards, so that child processes choose their own count.
    """
    return environment_variable(_DUCC_THREADS, str(available_threads()))


@contextmanager
def environment_variable(name: str, value: str) -> Iterator[None]:
    """Set an environment variable for the duration of a `with` block."""
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        if before is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = before


def total_memory() -> int:
    """Return this process's memory limit in bytes. Unlike free memory, it is reproducible."""
    return min([psutil.virtual_memory().total, *(limit for limit, _ in _memory_limits())])


def free_memory() -> int:
    """How many more bytes this process may take right now."""
    left = (max(0, limit - used) for limit, used in _memory_limits())
    return min([psutil.virtual_memory().available, *left])


def fits_in_memory(n_bytes: float) -> bool:
    """Whether at least `n_bytes` of memory are free right now."""
    return n_bytes <= free_memory()


def require_memory(n_bytes: float, what: str) -> None:
    """Raise `InputError` if the work needs more memory than is free, to avoid swapping or a kill.

    Parameters
    ----------
    n_bytes : float
        What the work will allocate at its peak.
    what : str
        The work, as the subject of a sentence: "the hull of 500 points".
    """
    # Asking the system takes longer than any work that needs less than a megabyte.
    if n_bytes < 1e6 or n_bytes <= (free := free_memory()):
        return
    room, remedy = f"{_amount(free)} is free", "free some memory"
    if free < psutil.virtual_memory().available and total_memory() < psutil.virtual_memory().total:
        room += f" within this process's limit of {_amount(total_memory())}"
        remedy = "raise that limit"
    raise InputError(
        f"{what[:1].upper()}{what[1:]} needs about {_amount(n_bytes)} of memory and {room}. "
        f"Choose a smaller size, or {remedy}."
    )


def _memory_limits() -> Iterator[tuple[int, int]]:
    """Yield (limit, used) in bytes for each control group, Slurm and resource limit on memory."""
    yield from control_groups.memory_limits()
    megabytes = _count_in("SLURM_MEM_PER_NODE") or (
        _count_in("SLURM_MEM_PER_CPU") * _count_in("SLURM_CPUS_ON_NODE")
    )
    if megabytes:
        yield megabytes * 2**20, psutil.Process().memory_info().rss
    if sys.platform == "linux":  # Other systems accept these limits and do not enforce them.
        import resource

        for kind, usage in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                yield limit, getattr(psutil.Process().memory_info(), usage)


def _count_in(variable: str) -> int:
    """Return an environment variable's integer, or the first of a list such as "4,2"; else 0."""
    first = os.environ.get(variable, "").partition(",")[0].strip()
    return int(first) if first.isdecimal() else 0


def _amount(n_bytes: float) -> str:
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:,.0f} MB"
