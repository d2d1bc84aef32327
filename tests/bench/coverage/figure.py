#!/usr/bin/python3
"""Draws the figure of docs/which-method.md: how often each method's limits hold the truth, and how wide they are."""
import argparse
import dataclasses
import sys
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

from simulations import DESIGNS, Bench, first, print_row


class Situation(NamedTuple):
    name: str
    percent_bad: int = 0
    outlier_size: str = "5:30"
    noise: str = "normal"
    rows: int = 50


class Method(NamedTuple):
    name: str
    rule: str  # {} is the share of bad rows
    colour: str
    marker: str


class Outcome(NamedTuple):
    percent_held: float
    width: float  # over that of least squares on as many clean rows


SITUATIONS = [
    Situation("normal noise"),
    Situation("heavy tails", noise="heavy"),
    Situation("20% of rows far off", 20),
    Situation("40% of rows far off", 40),
    Situation("10% a little off", 10, "2:6"),
    Situation("the same, 400 rows", 10, "2:6", rows=400),
]
METHODS = [
    Method("least squares", "method least_squares", "#000000", "o"),
    Method("least squares, clip 3.5", "method least_squares, clip 3.5", "#d55e00", "X"),
    Method("hits: 95%, normal noise", "confidence 95%, noise normal, outliers {}%", "#0072b2", "s"),
    Method("hits: 95%, any noise", "confidence 95%, outliers {}%", "#56b4e9", "D"),
    Method("hits: the paper's rule", "method hits", "#009e73", "^"),
]


def measure(bench: Bench, situation: Situation) -> list[Outcome]:
    design = dataclasses.replace(DESIGNS["constant"], rows=situation.rows)
    unit = first(bench.simulate(design, "method least_squares"))["median_width"]
    outcomes = []
    for method in METHODS:
        figures = first(bench.simulate(design, method.rule.format(situation.percent_bad), "--noise", situation.noise,
                                       "--outliers", f"{situation.percent_bad}%",
                                       "--outlier-size", situation.outlier_size))
        outcomes.append(Outcome(100 * figures["held"], figures["median_width"] / unit))
    print_row(situation.name, *(f"{held:.1f}%, {width:.2f}" for held, width in outcomes))
    return outcomes


def draw(table: list[list[Outcome]], path: Path) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hullfit", "font.size": 10})
    figure = Figure(figsize=(8.5, 5), layout="constrained")
    held, width = figure.subplots(1, 2, sharey=True)
    for index, (method, outcomes) in enumerate(zip(METHODS, zip(*table))):
        heights = [row + 0.17 * (index - (len(METHODS) - 1) / 2) for row in range(len(table))]
        for axes, values in zip((held, width), zip(*outcomes)):
            axes.plot(values, heights, method.marker, color=method.colour, markersize=5.5, label=method.name)
    for axes, reference in (held, 95), (width, 1):
        axes.axvline(reference, color="grey", linewidth=0.8, zorder=1)
        for row in range(0, len(table), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="#f2f2f2", zorder=0)
    held.set(xlabel="trials whose limits held the truth, %", xlim=(-4, 104), xticks=[0, 25, 50, 75, 95],
             ylim=(len(table) - 0.5, -0.5))
    held.set_yticks(range(len(table)), [situation.name for situation in SITUATIONS])
    width.set(xlabel="median width, over clean least squares", xscale="log")
    width.set_xticks([1, 2, 5, 10, 20], ["1", "2", "5", "10", "20"])
    held.legend(loc="upper left", fontsize=9, framealpha=1)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", type=Path, help="the SVG file to write")
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="the folder of the program")
    parser.add_argument("--trials", type=int, default=400)
    arguments = parser.parse_args()
    bench = Bench(arguments.bin / "hullfit", arguments.trials)
    print_row("held, width", *(method.name for method in METHODS))
    draw([measure(bench, situation) for situation in SITUATIONS], arguments.figure)
    sys.exit("\n".join(bench.faults) or None)


if __name__ == "__main__":
    main()
