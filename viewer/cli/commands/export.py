"""`tdesign export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import parse_qsl

import typer

from solver.support.atomic import atomic_path
from tdesign import InputError

from ..options import output_option
from ..reading import Reading
from ..saving import check_output
from ..terminal import progress_bar, say, warn

if TYPE_CHECKING:
    from ...state.snapshot import Snapshot


def export(
    output: Annotated[Path, output_option(metavar="PAGE", help="The .html file to write.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A point file.", show_default=False)
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="The run of one of the page's examples.")
    ] = None,
    link: Annotated[
        str | None, typer.Option(metavar="QUERY", help="The run of a link, such as 't=7&n=24'.")
    ] = None,
    lesson: Annotated[bool, typer.Option("--lesson", help="The whole guided lesson.")] = False,
    *,
    reading: Reading,
) -> None:
    """Write points, a run or the lesson as one web page that needs no server."""
    if sum([file is not None, example is not None, link is not None, lesson]) != 1:
        raise InputError(
            "Name one thing to export: a FILE, --example NAME, --link QUERY or --lesson."
        )
    check_output(output, (".html", ".htm"), file)

    from ...components.recording import lesson_page, opening, page_of
    from ...state.editing import inspecting
    from ...state.given import Source

    with progress_bar() as progress:
        if lesson:
            content = lesson_page(progress)
        elif file:
            given = Source(file.name, file, **reading.options).read(progress)
            warn(*getattr(given.subject, "notes", ()))
            content = page_of(opening(inspecting(given)), progress)
        else:
            query = dict(parse_qsl((link or "").rpartition("?")[2], keep_blank_values=True))
            content = page_of(_linked(query if link else {"example": example or ""}), progress)
    with atomic_path(output) as temporary:
        temporary.write_bytes(content)
    say(f"Wrote {output} ({len(content) / 1e6:.1f} MB). It opens in any browser, offline.")


def _linked(query: dict[str, str]) -> "Snapshot":
    from ...components.recording import opening
    from ...state.link import URL_PARAMETERS, read_link

    if unknown := sorted(query.keys() - set(URL_PARAMETERS)):
        raise InputError(
            f"A link has no parameter {unknown[0]!r}. It has {', '.join(URL_PARAMETERS)}."
        )
    link = read_link(query)
    if link.refusals:
        raise InputError(link.refusals[0].in_words("refused"))
    if link.settings is None:
        raise InputError("The link names no problem. Give at least a degree, as in --link t=7.")
    return opening(link.settings, link.teaching)
