"""Options that several commands share."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from solver.formats.codecs import OUTPUT_FORMATS
from solver.refined import MOST_DIGITS
from solver.support.wording import listed

_FORMATS = [f"{each.name} ({each.label}, {each.suffix})" for each in OUTPUT_FORMATS.values()]

# Each command gives these three a help text of its own.
degree_option = partial(typer.Option, "-t", "--degree", metavar="T")
points_option = partial(typer.Option, "-n", "--points", metavar="N")
output_option = partial(typer.Option, "-o", "--output", metavar="FILE")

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
        help=f"{listed(_FORMATS, len(_FORMATS), 'or')}. Default: by the suffix, or else text.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the report.")]
WithWeights = Annotated[
    bool,
    typer.Option(
        "--with-weights",
        help="A rule with a weight for each point, which needs a third fewer points.",
    ),
]
UseWeights = Annotated[
    bool, typer.Option("--with-weights", help="Take the points with the file's weights, as a rule.")
]
WithOpposites = Annotated[
    bool,
    typer.Option("--with-opposites", help="Add each point's opposite, for directions up to sign."),
]
File = Annotated[Path, typer.Argument(metavar="FILE", help="Points, in any usual format.")]
Digits = Annotated[
    int | None,
    typer.Option(
        "--digits",
        metavar="D",
        min=1,
        max=MOST_DIGITS,
        help="Write the exact design or rule nearby to D digits, all of them proved.",
    ),
]
