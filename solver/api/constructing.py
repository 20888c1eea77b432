"""`construct` and `iterate`: one run from one start."""

from ..methods import MethodChoice
from ..results import Result
from ..routes import one_run
from ..run import Run
from ..support.progress import Progress, silent
from .arguments import GivenPoints, request_for


def iterate(
    degree: int,
    n_points: int | None = None,
    *,
    method: MethodChoice = "auto",
    start: GivenPoints = "auto",
    seed: int = 0,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    antipodal: bool = False,
    threads: int | None = None,
    progress: Progress | None = silent,
    symmetry: str | None = None,
    size: str | None = None,
    with_weights: bool = False,
    keep: GivenPoints | None = None,
) -> Run:
    """Set up a run to be taken step by step.

    Parameters
    ----------
    degree, n_points, size, symmetry, antipodal, tolerance, with_weights, keep
        The design, as for `construct`.
    method, start, seed, max_iterations, threads, progress
        The run, as for `construct`.

    Returns
    -------
    Run
        An iterator of `Iterate`. Bad input raises at once, but no work is done yet.

    Examples
    --------
    >>> run = iterate(2, 4, start="spiral")
    >>> residuals = [each.residual for each in run]
    >>> residuals[0] > 0.1 > 1e-12 > residuals[-1]
    True
    """
    request = request_for(
        degree=degree,
        n_points=n_points,
        method=method,
        start=start,
        seed=seed,
        tolerance=tolerance,
        max_iterations=max_iterations,
        symmetry=symmetry,
        antipodal=antipodal,
        size=size,
        with_weights=with_weights,
        keep=keep,
        threads=threads,
    )
    return Run(one_run(request), progress or silent)


def construct(
    degree: int,
    n_points: int | None = None,
    *,
    method: MethodChoice = "auto",
    start: GivenPoints = "auto",
    seed: int = 0,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    antipodal: bool = False,
    threads: int | None = None,
    progress: Progress | None = silent,
    symmetry: str | None = None,
    size: str | None = None,
    with_weights: bool = False,
    keep: GivenPoints | None = None,
) -> Result:
    """Construct a spherical design from one start. Check the result's `is_design`.

    Parameters
    ----------
    degree : int
        The degree t, from 1 to 5,000.
    n_points : int, optional
        N. By default the number of points in `start`, or else the N that `size` names.
    method : str, Algorithm1, QuasiNewton or function
        "auto", "bb", "algorithm1", "qn" or "newton"; or a method with settings of your own; or a
        step rule `rule(s, y)`. That gets the last changes in position and in the cost gradient as
        flat arrays, and returns the length of the next gradient step, which is taken unchecked.
    start : str, path, Result, PointSet or array of shape (N, 3)
        "auto", "extremal", "icosahedral", "perturbed", "lightly-perturbed", "fibonacci", "spiral"
        or "random"; or points to refine, which keep their order and orientation. "icosahedral" with
        the size "conditioned" is the quickest way to a large design, and the most even.
    seed : int
        The same arguments give the same points, to the last bit at the same thread count.
    tolerance : float, optional
        The bound on the residual sqrt(A). By default 1e-13 × max(10, degree).
    max_iterations : int, optional
        By default 20,000.
    antipodal : bool
        The same as `symmetry="Ci"`.
    threads : int, optional
        For the spherical harmonic transforms. By default all cores, if that is faster.
    progress : callable, optional
        Called with a stage in words and the fraction done. Raise `Cancelled` from it to end the
        run with its best points. If the start is not ready yet, the exception propagates.
    symmetry : str, optional
        A group that maps the design to itself: "Ci", "T", "O", "I", or such as "C3", "D5", "S6".
    size : str, optional
        N by name, rounded up to whole orbits: "theorem", which is (t+2)² and the default;
        "conditioned", a few more so that the theorem can be decided at any degree; "efficient",
        about half; "antipodal"; or "fewest" or "even", the N that `get` gives. At the last four,
        one start may fail where `search` succeeds.
    with_weights : bool
        Let the weights move too, and stay positive. The result is then a rule with at most about
        0.43 (t+1)² points, and not a design: use its `weights`, and check its `is_rule`.
    keep : path, PointSet, Result or array of shape (K, 3), optional
        Points that the result begins with, unchanged. N counts them too.

    Returns
    -------
    Result
        The best points reached, and why the run ended.

    Raises
    ------
    InputError
        Before any work, if the arguments cannot work or there is too little memory.

    Examples
    --------
    >>> design = construct(10, symmetry="O")
    >>> design.is_design, design.points.shape
    (True, (144, 3))
    """
    return iterate(**locals()).finish()  # The two functions take the same arguments.
