"""usage: same.py HULLFIT MODEL SOLVER [OPTION...]

Checks that outside `run` the solver's JSON is that of `hullfit solve`, at every vector width that this CPU has.
"""
import json
import subprocess
import sys
from typing import Any

WIDTHS = ["portable", "avx2", "avx512"]


def solve(*command: str) -> tuple[dict[str, Any], dict[str, Any]]:
    output = subprocess.run([*command, "--json", "-"], check=True, stdout=subprocess.PIPE).stdout
    result = json.loads(output, parse_float=str)
    return result, result.pop("run")


def main(hullfit: str, model: str, solver: str, *options: str) -> None:
    expected, run = solve(hullfit, "solve", model, *options)
    assert expected["clusters"]
    widest = run["vector_width"]
    for threads, width in enumerate(WIDTHS[: WIDTHS.index(widest) + 1], start=1):
        choice = [] if width == widest else ["--vector-width", width]
        result, run = solve(solver, *options, *choice, "--threads", str(threads))
        assert run["vector_width"] == width
        differing = [key for key in expected.keys() | result.keys() if result.get(key) != expected.get(key)]
        assert not differing, f"{width}: {differing} differ"


main(*sys.argv[1:])
