#!/usr/bin/python3
"""Prints how many small fits a second a solver's --batch does: the figures in docs/solvers.md."""
import argparse
import math
import os
import random
import subprocess
import tempfile
from pathlib import Path

from timing import print_header, print_row, run

MODEL = """param A in [0, 100]
param tau in [0.1, 50]
data d from "0.csv" {{
  t = t
  y = y +- 0.2
}}
fit d: y = A*exp(-t/tau) with {}
"""
RULES = ["method least_squares", "confidence 95%, noise normal"]


def children_seconds() -> float:
    return os.times().children_user + os.times().children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="the folder of the program")
    parser.add_argument("--files", type=int, default=500)
    arguments = parser.parse_args()
    noise = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        model, solver = Path(folder, "decay.fit"), Path(folder, "decay")
        files = [Path(folder, f"{index}.csv") for index in range(arguments.files)]
        for file in files:
            rows = (f"{t / 2},{10 * math.exp(-t / 8) + noise.gauss(0, 0.2):.3f}\n" for t in range(20))
            file.write_text("t,y\n" + "".join(rows))
        print_header("after `with`", "fits for each second of CPU time", "fits a second on all cores")
        for rule in RULES:
            model.write_text(MODEL.format(rule))
            subprocess.run([arguments.bin / "hullfit", "compile", model, "-o", solver], check=True)
            before = children_seconds()
            seconds = run([solver, "--batch", *files]).seconds
            print_row(f"`{rule}`", round(len(files) / (children_seconds() - before)), round(len(files) / seconds))


if __name__ == "__main__":
    main()
