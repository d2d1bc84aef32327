#!/usr/bin/env python3
"""Prints how hullfit's time grows with rows and parameters, at default settings, and what a second thread gains."""
import argparse
import tempfile
from pathlib import Path
from typing import Sequence

import problems
from timing import print_header, print_row, solve


def largest_gap(cluster: dict[str, dict[str, dict[str, list[float]]]]) -> str:
    """From a guaranteed limit to the nearest proved solution, as a share of the limits' width."""
    parameters = cluster["parameters"].values()
    if any(each["reached"] is None for each in parameters):
        return "none proved"
    gaps = [abs(each["hull"][end] - each["reached"][end]) / (each["hull"][1] - each["hull"][0])
            for each in parameters for end in (0, 1)]
    return f"{max(gaps):.1%}"


def print_table(title: str, cases: Sequence[problems.Problem], programs: Path, folder: Path, limit: str) -> None:
    print_header(title, "parameters", "rows", "s", "MiB", "gap")
    for case in cases:
        run = solve(programs, case.write(folder, False), 1, "--time-limit", limit)
        result = run.result()
        seconds = f"{run.seconds:.2f}" + (" (stopped)" if result["status"] == "stopped" else "")
        print_row(case.name, len(case.parameters), case.rows, seconds, f"{run.megabytes:.0f}",
                  largest_gap(result["clusters"][0]) if result["clusters"] else "empty")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="where the programs are")
    parser.add_argument("--limit", default="30", help="seconds for each problem")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        tables = {
            "default settings": [*problems.PAVED[:5], problems.line("line near x = 2e6", 1000, origin=2e6)],
            "a few outliers": [problems.peaks(count) for count in (1, 2, 3)],
            "every row hit": [problems.polynomial(size, 0.995) for size in (4, 8, 12)],
            "a fifth of the rows may miss": [problems.polynomial(size, 0.8) for size in (3, 4, 5, 6)],
            "typed without thought": problems.CARELESS,
            # Last, because a child's peak memory counts that of this script, which a million rows raise.
            "many rows": [case for rows in (10**4, 10**5, 10**6)
                          for case in (problems.line("line", rows), problems.long_decay(rows))],
        }
        for title, cases in tables.items():
            print_table(title, cases, options.bin, folder, options.limit)
        model = problems.peaks(2).write(folder, False)
        one, two = (solve(options.bin, model, 1, "--threads", threads).seconds for threads in "12")
        print(f"\npeaks2 takes {one:.2f} s on one thread and {two:.2f} s on two: {one / two:.2f} times as fast.")


if __name__ == "__main__":
    main()
