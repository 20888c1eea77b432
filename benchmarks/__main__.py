"""Measures, and writes the tables of docs/performance.md. Name parts to run only those."""

import compileall
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from benchmarks import (
    commands,
    conditioning,
    dashboard,
    digits,
    expansions,
    few_points,
    last_release,
    optimisers,
    proofs,
    recordings,
    routes,
    solving,
    spectra,
    weighing,
)
from benchmarks.measuring import PUBLISHED_DATA, Row

PARTS: dict[str, Callable[[], Iterable[Row]]] = {
    "commands": commands.measure,
    "solving": solving.measure,
    "largest-design": solving.measure_largest,
    "optimisers": optimisers.measure,
    "few-points": few_points.measure,
    "searches": few_points.measure_searches,
    "theorem": solving.measure_theorem,
    "conditioning": conditioning.measure,
    "computed-starts": conditioning.measure_computed,
    "spectra": spectra.measure,
    "weighing": weighing.measure,
    "expansions": expansions.measure,
    "proofs": proofs.measure,
    "largest-proof": proofs.measure_largest,
    "digits": digits.measure,
    "routes": routes.measure,
    "recordings": recordings.measure,
    "dashboard": dashboard.measure,
    "last-release": last_release.measure,
}
_NEED_PUBLISHED_DATA = ("optimisers", "spectra", "proofs", "largest-proof")
_ROOT = Path(__file__).parents[1]


def write_table(name: str, lines: list[str]) -> None:
    """Replace the table under this part's mark, and each row of it that the README repeats."""
    heading, *rows = lines
    table = "\n".join([heading, "|" + "---|" * (heading.count("|") - 1), *rows])
    manual, readme = _ROOT / "docs" / "performance.md", _ROOT / "README.md"
    mark = f"<!-- python -m benchmarks {name} -->\n\n"
    before, has_mark, after = manual.read_text("utf-8").partition(mark)
    if not has_mark:
        return
    rest = re.sub(r"\A(\|.*\n)*", "", after)
    manual.write_text(f"{before}{mark}{table}\n{rest}", "utf-8")
    by_label = {row.split(" | ")[0]: row for row in rows}
    repeated = readme.read_text("utf-8").split("\n")
    readme.write_text(
        "\n".join(by_label.get(line.split(" | ")[0], line) for line in repeated), "utf-8"
    )


def main(chosen: list[str]) -> None:
    if not set(chosen) <= set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    # As pip does on installing. A Python that may not write bytecode would compile at every start.
    for package in ("solver", "tdesign", "viewer"):
        compileall.compile_dir(_ROOT / package, quiet=1)
    for name in chosen:
        if name in _NEED_PUBLISHED_DATA and not PUBLISHED_DATA.is_dir():
            print(f"\n{name}: skipped, since the published point sets are not in ../shared/data")
            continue
        print(f"\n{name}")
        lines = []
        for row in PARTS[name]():
            lines.append(f"| {' | '.join(row)} |")
            print(lines[-1], flush=True)
        write_table(name, lines)


if __name__ == "__main__":
    main(sys.argv[1:] or list(PARTS))
