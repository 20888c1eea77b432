"""`show`, and the functions that show one panel alone."""

import os
from dataclasses import replace
from typing import Any, TypedDict, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from solver.api.arguments import request_for
from solver.methods import check_method
from solver.methods.protocol import Method
from solver.point_set import PointSource
from solver.support.checks import check_choice
from solver.support.progress import silent
from tdesign import AmbiguousFile, InputError, PointSet, Result, Run

from ..components import Curves, Dashboard, Spectrum, Sphere, Transport
from ..components.base import Component
from ..scene.palette import PALETTES
from ..state.editing import with_size_named
from ..state.given import Given, Source
from ..state.posed import posed_from
from ..state.session import Session
from ..state.settings import METHODS, STARTS, OwnMethod, Settings
from .panels import Panels
from .view import View

Shown = View | Result | PointSet | str | os.PathLike[str] | ArrayLike
"""Points in any form, or another view."""


class ProblemArguments(TypedDict, total=False):
    """The arguments of `construct` that the page has controls for."""

    n_points: int
    size: str
    symmetry: str
    antipodal: bool
    with_weights: bool
    keep: PointSource | str | os.PathLike[str]
    method: str | OwnMethod
    compare: str | OwnMethod
    start: str
    seed: int
    tolerance: float
    max_iterations: int


def show(
    points: Shown | None = None,
    degree: int | None = None,
    *,
    theme: str | None = None,
    **problem: Unpack[ProblemArguments],
) -> View:
    """The dashboard, to display in a notebook's cell or to put into a Panel layout.

    Parameters
    ----------
    points : array of shape (N, 3), Result, PointSet, path or View, optional
        What to inspect. Given a `View`, the new view shares that view's points and run.
    degree : int, optional
        With `points`, the degree to verify, by default the highest they pass. Without `points`,
        the degree of a design to construct on Play. If both are omitted, the first example opens.
    theme : {"light", "dark"}, optional
        By default that of the notebook or the page.
    **problem
        For a design to construct: `n_points`, `size`, `symmetry`, `antipodal`, `with_weights`,
        `keep`, `method`, `start`, `seed`, `tolerance` and `max_iterations`, as for `construct`, and
        `compare`, a second method to race from the same start. Play then does what
        `construct` does, with one exception. With fewer than about (t+1)² points, and `method`,
        `start` and `max_iterations` left out, it shows the attempts of `search` one by one, and
        stops at the first design.

    Returns
    -------
    View
        A Panel layout with `points`, `play()`, `pause()` and `close()`. Clearing its cell, or
        running the cell again, stops the run.

    Examples
    --------
    >>> tdesign.show()  # doctest: +SKIP
    >>> tdesign.show(tdesign.construct(20))  # doctest: +SKIP
    >>> tdesign.show(degree=5, n_points=12, start="random")  # doctest: +SKIP
    """
    try:
        session = _session_for(points, degree, theme, problem)
    except AmbiguousFile:  # The dashboard will ask the user how to read the file.
        session = Session(cast(str, points), degree=degree, theme=theme)
    return View(Dashboard(session))


def show_sphere(
    points: Shown | None = None,
    degree: int | None = None,
    *,
    colour: str | None = None,
    colour_range: tuple[float | None, float | None] | None = None,
    cells: bool | None = None,
    filled: bool | None = None,
    axes: bool | None = None,
    point_size: float | None = None,
    values: ArrayLike | None = None,
    label: str = "Your values",
    theme: str | None = None,
    **problem: Unpack[ProblemArguments],
) -> View:
    """Show only the 3D view of the points, with a Play button if there is a design to construct.

    Parameters
    ----------
    points, degree, theme, problem
        As for `show`.
    colour : {"plain", "spacing", "area", "gradient", "moved", "orbit", "weight"}, optional
        What the points are coloured by.
    colour_range : pair of float or None, optional
        The values at the two ends of the colour bar, in the measure's unit (degrees for a
        distance). None stands for the least or the greatest.
    cells, filled : bool, optional
        Whether the Voronoi cells are outlined, and filled with their points' colours.
    axes : bool, optional
        Whether the axes of the points' symmetry are drawn.
    point_size : float, optional
        A multiple of the usual size, from 0.25 to 3.
    values : array_like of shape (N,), optional
        Your own number for each point, to colour it by. Values of both signs get a scale about
        zero, and NaN is drawn in black.
    label : str
        The title of the colour bar for `values`.

    Returns
    -------
    View
        A Panel layout, as from `show`.

    Examples
    --------
    >>> tdesign.show_sphere(tdesign.construct(30), filled=True, colour="area")  # doctest: +SKIP
    """
    choices = {
        "colour": colour,
        "colour_range": tuple(colour_range) if np.iterable(colour_range) else colour_range,
        "cells": cells,
        "filled": filled,
        "axes": axes,
        "point_size": point_size,
    }
    shown = points if values is None else _with_values(points, values, label)
    session = _session_for(shown, degree, theme, problem)
    given = {name: value for name, value in choices.items() if value is not None}
    session.display = replace(session.display, **given)  # type: ignore[arg-type]
    return _alone(Sphere(session), points)


def show_curves(
    points: Shown | None = None,
    degree: int | None = None,
    *,
    theme: str | None = None,
    **problem: Unpack[ProblemArguments],
) -> View:
    """Show only the convergence curves. Given a problem to solve, the run starts at once.

    A result keeps no history, so its problem is run again: the same degree, size, symmetry,
    method, start and seed, with the method's default options.

    Parameters
    ----------
    points, degree, theme, problem
        As for `show`. An array or a file is the start of a run that waits for Play.

    Returns
    -------
    View
        A Panel layout, as from `show`.

    Examples
    --------
    >>> tdesign.show_curves(degree=50, method="algorithm1")  # doctest: +SKIP
    """
    caption = ""
    if isinstance(points, Result) and degree is None and not problem:
        caption = "A result keeps no history, so this is its problem, run again."
        degree, problem = points.degree, _problem_of(points)
        points = None
    session = _session_for(points, degree, theme, problem)
    view = _alone(Curves(session), points, playable=True, caption=caption)
    if points is None:
        session.speed = "full"
        session.play()
    return view


def show_spectrum(
    points: Shown | None = None,
    degree: int | None = None,
    *,
    theme: str | None = None,
    **problem: Unpack[ProblemArguments],
) -> View:
    """Show only the basis matrix's singular values, and whether Xiao and An's theorem applies.

    Parameters
    ----------
    points, degree, theme, problem
        As for `show`.

    Returns
    -------
    View
        A Panel layout, as from `show`.

    Examples
    --------
    >>> tdesign.show_spectrum(tdesign.construct(20))  # doctest: +SKIP
    """
    return _alone(Spectrum(_session_for(points, degree, theme, problem)), points)


def _alone(
    part: Component, points: Shown | None, *, playable: bool = False, caption: str = ""
) -> View:
    """Wrap one panel in a `View`. If `points` is itself a view, omit Play and the notices."""
    session, leads = part.session, not isinstance(points, View)
    transport = [Transport(session)] if leads and (playable or points is None) else []
    return View(Panels(part, *transport, leads=leads, caption=caption))


def _session_for(
    points: Shown | Given | None, degree: int | None, theme: str | None, problem: ProblemArguments
) -> Session:
    if unknown := problem.keys() - ProblemArguments.__annotations__:
        raise TypeError(f"Got an unexpected keyword argument {min(unknown)!r}.")
    if isinstance(points, View):
        if degree is not None or theme or problem:
            raise InputError("A view that follows another takes its problem and theme from it.")
        return points._session
    if isinstance(points, Run | int):
        raise InputError("Give points, a result or a file. For a live run, write degree=20.")
    if theme is not None:
        check_choice("The theme", theme, PALETTES)
    if points is not None:
        if problem:
            raise InputError(f"`{min(problem)}` is for a design to construct. Leave it out.")
        return Session(_given(points), degree=degree, theme=theme)
    if degree is None and problem:
        raise InputError("A design to construct needs its degree. Give `degree`.")
    return Session(None if degree is None else _settings_of(degree, problem), theme=theme)


def _given(points: Given | PointSource | str | os.PathLike[str]) -> Given:
    """Convert to `Given`. A file is read at once, so that a bad one raises in the caller's cell."""
    if isinstance(points, str | os.PathLike):
        return Source.at(points).read(silent)
    return points if isinstance(points, Given) else Given.of(points)


def _with_values(points: Shown | None, values: ArrayLike, label: str) -> Given:
    if points is None or isinstance(points, View):
        raise InputError("Values belong to points that stay as they are. Give those points too.")
    given = _given(points)
    numbers: Any = np.ma.asarray(values)
    count = len(given.frame.points)
    if numbers.dtype.kind not in "biuf" or numbers.shape != (count,):
        raise InputError(
            f"The values must be {count:,} real numbers, one per point; got {numbers.dtype} of "
            f"shape {numbers.shape}. Choose one column, or the real part."
        )
    real = np.ma.masked_invalid(numbers.astype(np.float64)).filled(np.nan)
    if np.isnan(real).all():
        raise InputError("None of the values is a finite number, so there is nothing to colour by.")
    return replace(given, values=(str(label), real))


def _settings_of(degree: int, problem: ProblemArguments) -> Settings:
    given: dict[str, Any] = {name: value for name, value in problem.items() if value is not None}
    own: dict[str, OwnMethod] = {}
    for name in ("method", "compare"):
        if not isinstance(value := given.get(name, "auto"), str):
            label = cast(Method, check_method(value)).label
            while label in (*own, *METHODS, *METHODS.values(), "none"):
                label = f"Your {label}" if not label.startswith("Your") else f"{label} (2)"
            given[name], own[label] = label, value
        elif value != "none" or name == "method":
            check_choice("The method", value, METHODS)
    is_named = isinstance(start := given.get("start", "auto"), str) and start in STARTS
    # "auto" and "custom" are menu values that leave the choice to the solver, so drop them.
    asked = {
        n: v for n, v in given.items() if not isinstance(v, str) or v not in ("auto", "custom")
    }
    for name in ("method", "compare", *(["start"] if is_named else [])):
        asked.pop(name, None)
    request = request_for(degree=degree, **asked)
    settings = Settings(
        t=request.degree,
        n=len(request.given) if request.given else request.n_points,
        size=request.size if request.size and not request.n_points else "auto",
        symmetry=request.symmetry or ("Ci" if request.antipodal else "auto"),
        with_weights=request.with_weights,
        method=given.get("method", "auto"),
        compare=given.get("compare", "none"),
        start=start if is_named else "file",
        seed=request.seed,
        tol=request.tolerance,
        max_iterations=request.max_iterations,
        given=Given.of(request.given) if request.given else None,
        kept=Given.of(request.keep) if request.keep else None,
        own_methods=own,
    )
    if settings.start == "paper" and settings.n is None:
        settings = settings.replaced(n=4)
    return posed_from(with_size_named(settings)).settings


def _problem_of(result: Result) -> ProblemArguments:
    is_named = result.method in METHODS and result.start in STARTS and not result.n_kept
    if type(result) is not Result or not is_named:
        raise InputError(
            "These points keep no history, and their run cannot be repeated from what they "
            "record. For the curves of a new run, give `degree` and its problem."
        )
    return ProblemArguments(
        n_points=len(result.points),
        method=result.method,
        start=result.start,
        seed=result.seed,
        tolerance=result.tolerance,
        symmetry=result.symmetry,
        with_weights=result.with_weights,
    )
