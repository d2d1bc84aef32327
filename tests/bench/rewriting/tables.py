#!/usr/bin/env python3
"""Print the figures behind docs/rewriting.md: each formula with and without rewriting.

usage: tables.py [PATH_TO_HULLFIT]
"""

import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROWS = 40
SWITCHES: list[list[str]] = [[], ["--no-rewrite"]]


@dataclass(frozen=True)
class Case:
    """A fit with two parameters a and b, whose true values are 2 and 1.5."""

    name: str
    equation: str
    curve: Callable[[float], float]  # y for a given x, at the true parameters
    span: tuple[float, float]  # of x
    x_error: float
    y_error: float


CASES = [
    Case("Michaelis-Menten", "y = a*x/(b + x)", lambda x: 2 * x / (1.5 + x), (0.3, 8), 0.25, 0.02),
    Case("Parallel resistors", "y = a*x/(a + x) + b", lambda x: 2 * x / (2 + x) + 1.5, (0.5, 9), 0.4, 0.02),
    Case("Hill", "y = a*x^3/(b^3 + x^3)", lambda x: 2 * x**3 / (1.5**3 + x**3), (0.3, 4), 0.2, 0.02),
    Case("Logistic", "y = a*exp(b*x)/(1 + exp(b*x))", lambda x: 2 / (1 + math.exp(-1.5 * x)), (-3, 3), 0.3, 0.02),
    Case("Parabola", "y = a*(x^2 - 2*x) + b", lambda x: 2 * (x * x - 2 * x) + 1.5, (-1, 3), 0.3, 0.05),
    Case("Projectile range", "y = a*sin(x)*cos(x) + b", lambda x: math.sin(2 * x) + 1.5, (0, 1.5), 0.15, 0.02),
    Case("Lennard-Jones", "y = 4*a*((b/x)^12 - (b/x)^6)", lambda x: 8 * ((1.5 / x) ** 12 - (1.5 / x) ** 6),
         (1.45, 2.6), 0.05, 0.02),
    Case("Morse", "y = a*(exp(-2*(x - b)) - 2*exp(-(x - b)))",
         lambda x: 2 * (math.exp(-2 * (x - 1.5)) - 2 * math.exp(-(x - 1.5))), (0.8, 4), 0.2, 0.02),
    Case("Catenary", "y = a*(exp(x/b) + exp(-x/b))/2", lambda x: 2 * math.cosh(x / 1.5), (-3, 3), 0.3, 0.02),
    Case("Feedback", "y = a*(x - b*y)", lambda x: x / 2, (1, 9), 0.05, 0.05),
]

RANGES = [
    ("R1*R2/(R1 + R2)", ["R1=[1,2]", "R2=[3,4]"]),
    ("x*x - 2*x", ["x=[0,3]"]),
    ("V*s/(K + s)", ["V=[1,2]", "s=[0,2]", "K=[1,2]"]),
    ("sin(x) + cos(x)", ["x=[0,7]"]),
    ("x*exp(-x)", ["x=[2,3]"]),
]


def model_text(case: Case) -> str:
    """Rows whose true points lie within their limits, so that every row must be hit."""
    draw = random.Random(1)
    lines = []
    for row in range(ROWS):
        x = case.span[0] + (case.span[1] - case.span[0]) * row / (ROWS - 1)
        seen_x = x + case.x_error * draw.uniform(-0.7, 0.7)
        seen_y = case.curve(x) + case.y_error * draw.uniform(-0.7, 0.7)
        lines.append(f"{seen_x:.6f}, {seen_y:.6f}")
    table = "\n".join(lines)
    return f'''param a in [0.1, 10]
param b in [0.1, 10]
data d from """
x, y
{table}
""" {{
  x = x within {case.x_error}
  y = y within {case.y_error}
}}
fit d: {case.equation} with quorum all
'''


def output_of(command: list[str]) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def solve(hullfit: str, model: Path, switches: list[str]) -> tuple[int, float]:
    """The boxes tested, and the width of the hull of b."""
    result = json.loads(output_of([hullfit, "solve", str(model), "--json", "-", "--threads", "1", *switches]))
    hulls = [cluster["parameters"]["b"]["hull"] for cluster in result["clusters"]]
    return result["run"]["boxes_tested"], max(hi for _, hi in hulls) - min(lo for lo, _ in hulls)


def print_fits(hullfit: str, folder: Path) -> None:
    print("| model | as written | boxes | without | hull of `b` | without |\n|---|---|--:|--:|--:|--:|")
    for case in CASES:
        model = folder / "model.fit"
        model.write_text(model_text(case))
        (boxes, width), (plain_boxes, plain_width) = (solve(hullfit, model, each) for each in SWITCHES)
        print(f"| {case.name} | `{case.equation}` | {boxes:,} | {plain_boxes:,} | {width:#.4g} | {plain_width:#.4g} |")


def print_ranges(hullfit: str) -> None:
    print("| formula | over | range | without |\n|---|---|---|---|")
    for formula, lets in RANGES:
        command = [hullfit, "eval", formula, *(f"--let={let}" for let in lets)]
        ranges = (json.loads(output_of(command + each)) for each in SWITCHES)
        cells = " | ".join(f"[{lo:.6g}, {hi:.6g}]" for lo, hi in ranges)
        print(f"| `{formula}` | {', '.join(f'`{let}`' for let in lets)} | {cells} |")


def main() -> None:
    hullfit = sys.argv[1] if len(sys.argv) > 1 else str(Path(__file__).parents[3] / "build/bin/hullfit")
    with tempfile.TemporaryDirectory() as folder:
        print_fits(hullfit, Path(folder))
    print()
    print_ranges(hullfit)


if __name__ == "__main__":
    main()
