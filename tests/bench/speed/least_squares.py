#!/usr/bin/python3
"""Times proved least squares beside SciPy's differential evolution, which proves nothing.

Without a folder it makes seeded problems. A folder's models must be as plain as those: ranges of numerals, one
equation with columns bound by position, and no error bars.
"""
import argparse
import re
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from timing import print_header, print_row, solve

FUNCTIONS = {"exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos, "atan": np.arctan, "pi": np.pi}

# For each parameter its true value and its range.
Parameters = dict[str, tuple[float, float, float]]
DECAY: Parameters = {"A": (5, 0, 50), "k": (0.45, 0.01, 20), "c": (0.3, -10, 10)}


def peaks(count: int) -> tuple[str, Parameters]:
    parameters: Parameters = {"c": (1, -5, 5)}
    for k in range(count):
        parameters |= {f"h{k}": (4 - k, 0.1, 20), f"m{k}": (10 * (k + 0.5) / count, 0, 10), f"s{k}": (0.4, 0.1, 2)}
    return "c + " + " + ".join(f"h{k}*exp(-((x - m{k})/s{k})^2/2)" for k in range(count)), parameters


PROBLEMS: dict[str, tuple[int, str, Parameters]] = {
    "decay": (40, "A*exp(-k*x) + c", DECAY),
    "decay, careless ranges": (40, "A*exp(-k*x) + c",
                               {"A": (5, -1e6, 1e6), "k": (0.45, -1e3, 1e3), "c": (0.3, -1e6, 1e6)}),
    "frequency": (60, "a*sin(w*x) + b*cos(w*x)", {"a": (1, -100, 100), "b": (2, -100, 100), "w": (17, 0.1, 100)}),
    "one peak": (100, *peaks(1)),
    "two peaks": (100, *peaks(2)),
    "three peaks": (150, *peaks(3)),
    "cosine series": (200, " + ".join(f"c{k}*cos({k}*pi*x/10)" for k in range(20)),
                      {f"c{k}": (1 / (k + 1), -1000, 1000) for k in range(20)}),
    "decay, 100,000 rows": (100_000, "A*exp(-k*x) + c", DECAY),
    "decay, a million rows": (1_000_000, "A*exp(-k*x) + c", DECAY),
}


def compiled(formula: str) -> Any:
    return compile(formula.strip().replace("^", "**"), "formula", "eval")


def write_problems(folder: Path) -> list[Path]:
    random = np.random.default_rng(1)
    for name, (rows, formula, parameters) in PROBLEMS.items():
        x = np.sort(random.uniform(0, 10, rows))
        y = eval(compiled(formula), FUNCTIONS | {"x": x} | {key: each[0] for key, each in parameters.items()})
        np.savetxt(folder / f"{name}.txt", np.column_stack([x, y + random.normal(0, 0.1, rows)]), fmt="%.6f")
        lines = [f"param {key} in [{lo}, {hi}]" for key, (_, lo, hi) in parameters.items()]
        centres = [key for key in parameters if key.startswith("m")]
        lines += ["require " + " < ".join(centres)] if len(centres) > 1 else []
        lines += [f'data d from "{name}.txt" {{ x = $1; y = $2 }}', f"fit d: y = {formula} with method least_squares"]
        (folder / f"{name}.fit").write_text("\n".join(lines) + "\n")
    return [folder / f"{name}.fit" for name in PROBLEMS]


def evolve(model: Path) -> tuple[float, float]:
    """The seconds that differential evolution takes at its defaults, and the sum of squares that it reaches."""
    text = re.sub("#.*", "", model.read_text())
    ranges = {name: (float(lo), float(hi)) for name, lo, hi in re.findall(r"param (\w+) in \[(.*), (.*)\]", text)}
    [(path, skip)] = re.findall(r'from "(.*)"(?: with skip (\d+))?', text)
    table = np.loadtxt(model.parent / path, skiprows=int(skip or 0))
    names: dict[str, Any] = FUNCTIONS | {"table": table}
    for name, value in re.findall(r"(\w+) = ([^;}\n]*\$[^;}\n]*)", text):
        names[name] = eval(compiled(re.sub(r"\$(\d+)", r"table[:, \1 - 1]", value)), names)
    [(left, right)] = re.findall(r"fit \w+: (.*?) = (.*?)\s+with", text)
    gap = compiled(f"{left} - ({right})")

    def squares(point: Any) -> float:
        total = float(np.sum(eval(gap, names | dict(zip(ranges, point))) ** 2))
        return total if total < 1e300 else 1e300

    start = time.perf_counter()
    with np.errstate(all="ignore"):
        least = differential_evolution(squares, list(ranges.values()), seed=1).fun
    return time.perf_counter() - start, least


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="the folder of the program")
    arguments = parser.parse_args()
    print_header("problem", "parameters", "s", "proved", "evolution, s", "comes within 1%")
    times = []
    with tempfile.TemporaryDirectory() as scratch:
        for model in sorted(arguments.folder.glob("*.fit")) if arguments.folder else write_problems(Path(scratch)):
            run = solve(arguments.bin, model, 1)
            result = run.result()
            least = result["minimum"]["cost"][1] * result["fits"][0]["scale"] ** 2
            seconds, reached = evolve(model)
            times.append((run.seconds, seconds))
            print_row(model.stem, len(result["clusters"][0]["parameters"]), f"{run.seconds:.2f}",
                      "yes" if result["minimum"]["proved"] else "no", f"{seconds:.2f}",
                      "yes" if reached <= 1.01 * least else "no")  # its own default tolerance
    ours, theirs = (statistics.median(column) for column in zip(*times))
    print_row("median", "", f"{ours:.2f}", "", f"{theirs:.2f}", "")


if __name__ == "__main__":
    main()
