"""`tdesign paper`."""

from pathlib import Path
from typing import Annotated

import typer

from solver.support.atomic import atomic_path, require_writable
from tdesign import InputError

from ..options import output_option
from ..terminal import progress_bar, say


def paper(
    starts: Annotated[
        Path | None,
        typer.Option(
            "--starts",
            metavar="DIR",
            help="A folder with the authors' starts, md10.0121 and so on. Default: our own.",
        ),
    ] = None,
    folder: Annotated[
        Path, output_option(metavar="DIR", help="Where to write paper.html.")
    ] = Path(),
) -> None:
    """Reproduce the tables and figures of Xiao and An (2019).

    Exits with 1 if a run stopped short of its goal.
    """
    from ...paper.experiments import load_starts, reproduce
    from ...paper.figures import page
    from ...paper.tables import tables

    points = load_starts(starts)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {str(folder)!r}: {error.strerror}. Choose another."
        ) from None
    path = folder / "paper.html"
    require_writable(path)
    description = (
        "The starts are the authors': the extremal systems of Sloan and Womersley."
        if starts
        else "The starts are tdesign's own near-extremal systems, so sigma_min differs."
    )
    with progress_bar() as progress:
        found = reproduce(points, description, progress)
    say("\n\n".join([description, *map(str, tables(found))]))
    with atomic_path(path) as temporary:
        temporary.write_text(page(found), encoding="utf-8")
    say(f"\nFigures 1 to 5 and these tables are in {path}")
    if not found.reached_every_goal:
        raise typer.Exit(1)
