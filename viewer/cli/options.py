"""Options that several commands share."""

from typing import Annotated

import typer

Key = Annotated[
    str | None,
    typer.Option("--key", metavar="NAME", help="Which array to read, in a file with several."),
]
Columns = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="LAYOUT",
        help=(
            "What the columns of the file read are, if the guess is wrong: x,y,z or azimuth with "
            "elevation or colatitude, in their order; also weight, radius and skip; then :deg "
            "or :rad. For example azimuth,elevation:deg or skip,x,y,z,weight."
        ),
    ),
]
OutputColumns = Annotated[
    str | None,
    typer.Option(
        "--output-columns",
        metavar="LAYOUT",
        help="The columns to write, such as x,y,z,weight or azimuth,elevation:deg. Default: x,y,z.",
    ),
]
OutputFormatName = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help=(
            "text, csv, npy, npz, mat, json, iem (a loudspeaker layout), vtp or ply. "
            "Default: by the suffix, with .iem.json for iem."
        ),
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the report.")]
