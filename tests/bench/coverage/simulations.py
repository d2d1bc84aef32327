#!/usr/bin/python3
"""Measures with `hullfit simulate` how often the limits hold the truth; see docs/simulating.md.

Fails if a solution is lost, or if a coverage is significantly outside its bounds where its assumptions hold.
"""
import argparse
import json
import math
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# With about a hundred comparisons, a sound product then fails by chance for one seed in ten at worst.
SIGNIFICANCE = 1e-3


@dataclass(frozen=True)
class Design:
    """Rows with x from 0 to 10. The first parameter is the one that is tabulated where only one is."""
    parameters: str
    equation: str
    truth: str
    bindings: str = "x = x\ny = y +- 1"
    rows: int = 50


DESIGNS = {
    "constant": Design("param a in [-100, 100]", "y = a", "a=5", "y = y +- 1"),
    "line": Design("param a in [-20, 20]\nparam b in [-100, 100]", "y = a*x + b", "a=3,b=-2"),
    "line, errors in x": Design("param a in [-20, 20]\nparam b in [-100, 100]", "y = a*x + b", "a=3,b=-2",
                                "x = x +- 0.25\ny = y +- 1"),
    "decay": Design("param tau in [0.5, 50]\nparam A in [0, 1000]", "y = A*exp(-x/tau)", "tau=5,A=100"),
    "peak": Design("param m in [0, 10]\nparam w in [0.3, 5]\nparam A in [0, 100]", "y = A*exp(-((x - m)/w)^2/2)",
                   "m=4.5,w=1.2,A=20"),
    "counts": Design("param tau in [0.5, 100]\nparam A in [0.1, 100]", "y = A*exp(-x/tau)", "tau=5,A=23",
                     "x = x\ny = y"),
}


def chance_of_at_most(count: int, trials: int, probability: float) -> float:
    if not 0 < probability < 1:
        return float(probability <= 0 or count >= trials)
    return sum(math.exp(math.log(math.comb(trials, k)) + k * math.log(probability)
                        + (trials - k) * math.log1p(-probability)) for k in range(count + 1))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def first(result: Any) -> Any:
    return next(iter(result["quantities"].values()))


class Bench:
    def __init__(self, program: Path, trials: int) -> None:
        self.program = program
        self.trials = trials
        self.faults: list[str] = []

    def simulate(self, design: Design, rule: str, *options: str) -> Any:
        table = "x y\n" + "".join(f"{10 * row / (design.rows - 1)} 1\n" for row in range(design.rows))
        with tempfile.NamedTemporaryFile("w", suffix=".fit") as model:
            model.write(f'{design.parameters}\ndata d from """\n{table}""" {{\n{design.bindings}\n}}\n'
                        f"fit d: {design.equation} with {rule}\n")
            model.flush()
            result = json.loads(subprocess.check_output([self.program, "simulate", model.name, "--truth", design.truth,
                                                         "--trials", str(self.trials), "--json", "-", *options]))
        self.require(result["trials"] == self.trials, f"{rule}: some trials failed")
        return result

    def require(self, holds: bool, fault: str) -> None:
        if not holds:
            self.faults.append(fault)

    def require_share(self, share: float, least: float, most: float, case: str) -> None:
        count = round(share * self.trials)
        self.require(chance_of_at_most(count, self.trials, least) >= SIGNIFICANCE, f"{case}: {share:.1%} is too low")
        self.require(chance_of_at_most(self.trials - count, self.trials, 1 - most) >= SIGNIFICANCE,
                     f"{case}: {share:.1%} is too high")

    def cost_row(self, name: str, rule: str, result: Any, least: float, most: float, clean: Any = None) -> None:
        figures = result["quantities"]
        for parameter, each in figures.items():
            self.require_share(each["held"], least, most, f"{name}, {rule}, {parameter}")
        ratio = clean and max(each["median_width"] / clean["quantities"][parameter]["median_width"]
                              for parameter, each in figures.items())
        # A median of a few trials is too rough to judge.
        self.require(not clean or self.trials < 200 or ratio < 1.4, f"{name}, {rule}: the limits are too wide")
        print_row(name, f"`{rule}`", ", ".join(f"{each['held']:.1%}" for each in figures.values()),
                  f"{ratio:.2f}" if clean else "")

    def costs(self) -> None:
        print_row("data", "after `with`", "held, for each parameter", "width over that on clean data")
        print("|---|---|---|--:|")
        for name in "line", "decay", "peak":
            clean = self.simulate(DESIGNS[name], "method least_squares")
            self.cost_row(name, "method least_squares", clean, 0.93, 0.97)
            for rule in "clip 3.5", "clip 3.5, scale unknown":
                spoilt = self.simulate(DESIGNS[name], "method least_squares, " + rule, "--outliers", "30%",
                                       "--scale", "1")
                self.cost_row(f"{name}, 30% outliers", "..., " + rule, spoilt, 0.92, 1, clean)
        self.cost_row("counts", "method poisson", self.simulate(DESIGNS["counts"], "method poisson"), 0.93, 0.97)

    def hit_cell(self, design: Design, rule: str, noise: str, percent: int, unit: float) -> str:
        result = self.simulate(design, rule, "--noise", noise, "--outliers", f"{percent}%", "--tolerance", "5%",
                               "--effort", "0.005")
        case = f"{design.equation} with {rule}, {noise} noise"
        share = first(result)["held"]
        if "method" not in rule:
            trials = result["each_trial"]
            self.require(all(held for hit, held in zip(trials["quorums_hit"], trials["all_held"]) if hit),
                         f"{case}: a solution was lost")
            share = sum(trials["quorums_hit"]) / self.trials
            if noise == "normal" or "noise normal" not in rule:
                self.require_share(share, result["stated"], 1, case)
        errors = [abs(error) for error in first(result)["errors"]]
        if not errors:
            return f"{share:.0%}, empty"
        return f"{share:.0%}, ±{first(result)['median_width'] / 2 / unit:.1f}, {statistics.median(errors) / unit:.1f}"

    def hits(self, names: list[str], noises: list[str]) -> None:
        print_row("data", "noise", "outliers", "default", "95%", "95%, normal", "least squares")
        print("|---" * 7 + "|")
        for name in names:
            design = DESIGNS[name]
            unit = first(self.simulate(design, "method least_squares"))["median_width"] / 2 / 1.96
            for noise in noises:
                for percent in 0, 20, 40:
                    rules = [f"outliers {percent}%" + more
                             for more in ("", ", confidence 95%", ", confidence 95%, noise normal")]
                    print_row(name, noise, f"{percent}%", *(self.hit_cell(design, rule, noise, percent, unit)
                                                            for rule in (*rules, "method least_squares")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["costs", "hits"])
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="the folder of the program")
    parser.add_argument("--trials", type=int, default=2000)
    parser.add_argument("--design", action="append", choices=[name for name in DESIGNS if name != "counts"],
                        help="for hits; by default a constant, a line with errors in x and a decay")
    parser.add_argument("--noise", action="append", help="for hits; by default normal, uniform and heavy")
    arguments = parser.parse_args()
    bench = Bench(arguments.bin / "hullfit", arguments.trials)
    if arguments.table == "costs":
        bench.costs()
    else:
        bench.hits(arguments.design or ["constant", "line, errors in x", "decay"],
                   arguments.noise or ["normal", "uniform", "heavy"])
    sys.exit("\n".join(bench.faults) or None)


if __name__ == "__main__":
    main()
