"""Runs programs and measures them."""
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def result(self) -> Any:
        return json.loads(self.output)


def run(command: Sequence[str | Path], repeats: int = 1) -> Run:
    """The fastest of some runs of the whole process."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=output)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode not in (0, 3, 4):
                raise subprocess.CalledProcessError(process.returncode, process.args)
            output.seek(0)
            runs.append(Run(seconds, usage.ru_maxrss / 1024, output.read()))
    return min(runs, key=lambda each: each.seconds)


def solve(programs: Path, model: Path, repeats: int, *options: str) -> Run:
    return run([programs / "hullfit", "solve", model, "--json", "-", *options], repeats)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")
