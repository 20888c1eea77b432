"""Draw assets/catalogue.png: the catalogue's sizes and mesh ratios beside the published ones."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from solver import lookup

PUBLISHED = Path(__file__).resolve().parents[2] / "shared" / "data"
DEGREES = np.arange(1, 181)
_OURS, _EVEN, _THEIRS = "#1f6fb2", "#1d8a6b", "#c9622b"


def main() -> None:
    sizes, geometry, rules = (
        np.genfromtxt(PUBLISHED / name, delimiter="\t", names=True)
        for name in ("published-sizes.tsv", "womersley-geometry.tsv", "published-rules.tsv")
    )
    rules = rules[rules["degree"] <= 131]
    fewest = [lookup(int(degree)) for degree in DEGREES]
    even = [lookup(int(degree), even=True) for degree in DEGREES]
    weighted = [lookup(int(degree), with_weights=True) for degree in rules["degree"]]
    surplus = [each.n_points for each in fewest] - sizes["fewest_N"][: len(DEGREES)]
    rule_surplus = [each.n_points for each in weighted] - rules["fewest_N_with_positive_weights"]

    figure = Figure(figsize=(8, 7.4), layout="constrained")
    top, middle, bottom = figure.subplots(3, sharex=True)
    for axes, degrees, excess, label, title in (
        (top, DEGREES, surplus, "lookup T", "Designs: lower is fewer points"),
        (
            bottom,
            rules["degree"],
            rule_surplus,
            "lookup T --with-weights",
            "Rules with positive weights: lower is fewer points",
        ),
    ):
        axes.axhline(0, color=_THEIRS, linewidth=1, label="The fewest published")
        axes.plot(degrees, excess, ".", color=_OURS, label=label)
        axes.set(ylabel="N less the fewest published", title=title)
        fewer, equal, more = np.bincount(np.sign(excess).astype(int) + 1, minlength=3)
        print(f"{label}: fewer points at {fewer} degrees, as many at {equal}, more at {more}")
    middle.plot(
        geometry["t"],
        geometry["mesh_ratio"],
        ".",
        color=_THEIRS,
        label="Womersley's efficient designs",
    )
    for designs, colour, label in ((fewest, _OURS, "lookup T"), (even, _EVEN, "lookup T --even")):
        middle.plot(DEGREES, [each.mesh_ratio for each in designs], ".", color=colour, label=label)
    middle.set(ylabel="Mesh ratio", title="Designs: lower is more even", ylim=(0.95, 2.15))
    bottom.set(xlabel="Degree t", xlim=(0, 182))
    for axes in (top, middle, bottom):
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(
            frameon=False,
            loc="lower right" if axes is middle else "best",
            ncols=3 if axes is middle else 1,
        )
    figure.savefig(Path(__file__).with_name("catalogue.png"), dpi=150)


if __name__ == "__main__":
    main()
