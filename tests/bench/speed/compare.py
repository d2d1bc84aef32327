#!/usr/bin/env python3
"""Times hullfit against the paper's algorithm on Boost.Interval, and on IBEX if that was found, and prints the table.

Exits with 1 if their pavings disagree.
"""
import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import problems
from timing import Run, print_header, print_row, run, solve

KINDS = {problem.equation: problem.name.removesuffix("100k") for problem in problems.PAVED}
PARAMETER = re.compile(r"^param \w+ in \[(\S+), (\S+)\] resolution (\S+)", re.MULTILINE)


def find(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    if match is None:
        sys.exit(f"a model has no line like {pattern}")
    return match.group(1)


def prepare(model: Path, coarser: float, folder: Path) -> tuple[Path, list[str]]:
    """A copy of the model at the resolution asked for, and the baseline's arguments for the same problem."""
    text = re.sub(r"resolution (\S+)", lambda match: f"resolution {float(match[1]) * coarser}", model.read_text())
    data = find(r'^data \w+ from "(.*)"', text)
    table = str((model.parent / data).resolve())
    equation = find(r"^fit \w+: (.*)$", text)
    if equation not in KINDS:
        sys.exit(f"{model}: the baseline knows only these equations: {'; '.join(KINDS)}")
    copy = folder / f"timed-{model.name}"
    copy.write_text(text.replace(f'"{data}"', f'"{table}"'))
    ranges = [number for parameter in PARAMETER.findall(text) for number in parameter]
    rule = [find(r"with extension ([\d.]+)", text), find(r", quorum (\d+)", text)]
    return copy, [KINDS[equation], table, *rule, *ranges]


def agree(ours: Run, baseline: Run) -> bool:
    """Both pave the same grid, but hullfit goes on to refine specks that it cannot confirm, and drops most."""
    _, volume, *hull = (float(word) for word in baseline.output.split())
    clusters = ours.result()["clusters"]
    reached = [each["reached"] for each in clusters[0]["parameters"].values()]
    holds_solutions = all(lo <= ends[0] and ends[1] <= hi for lo, hi, ends in zip(hull[::2], hull[1::2], reached))
    return holds_solutions and 0.9 < sum(cluster["volume"]["upper"] for cluster in clusters) / volume < 1.001


def time_separator(program: Path, arguments: list[str], cap: float) -> str:
    try:
        done = subprocess.run([program, "--separator", str(cap), *arguments], capture_output=True, text=True,
                              timeout=1.5 * cap, check=True)
    except subprocess.TimeoutExpired:
        return "stuck in one box"
    except subprocess.CalledProcessError:
        return "failed"
    boxes, finished = done.stdout.split()
    return f"{boxes} boxes" + (", finished" if finished == "1" else "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="of .fit files with resolutions; default: generated ones")
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="where the programs are")
    parser.add_argument("--coarser", type=float, default=1, help="multiply every resolution by this")
    parser.add_argument("--repeats", type=int, default=5, help="runs of hullfit, of which the fastest counts")
    parser.add_argument("--cap", type=float, default=10, help="seconds for IBEX's SepQInter")
    options = parser.parse_args()
    ibex = options.bin / "baseline_ibex"

    print_header("problem", "hullfit, s", "MiB", "baseline, s", "times faster",
                 *(["on IBEX's intervals, s", f"SepQInter in {options.cap:g} s"] if ibex.exists() else []))
    ratios = []
    disagreements = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        generated = (problem.write(folder, True) for problem in problems.PAVED)
        models = sorted(options.folder.glob("*.fit")) if options.folder else generated
        for model in models:
            copy, arguments = prepare(model, options.coarser, folder)
            ours = solve(options.bin, copy, options.repeats)
            baseline = run([options.bin / "baseline_boost", *arguments])
            ratios.append(baseline.seconds / ours.seconds)
            others = [f"{run([ibex, *arguments]).seconds:.1f}",
                      time_separator(ibex, arguments, options.cap)] if ibex.exists() else []
            print_row(model.stem, f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}", f"{baseline.seconds:.1f}",
                      f"{ratios[-1]:.0f}", *others)
            if not agree(ours, baseline):
                disagreements.append(model.stem)
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.0f} times faster.")
    if disagreements:
        print("The pavings disagree on", ", ".join(disagreements))
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
