#!/usr/bin/env python3
"""Times searches on one MPI rank and on two, with one thread each, and estimates the speed-up on more."""
import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path

import problems
from timing import print_header, print_row

MPIRUN = ("mpirun --allow-run-as-root --oversubscribe --bind-to none "
          "--mca oob_tcp_if_include lo --mca pml ob1 --mca btl self,vader").split()
NOTE = re.compile(r"did (\d+) of (\d+) tasks; (\d+) batches took ([\d.]+) s, with ([\d.]+) MB")
# Assumed of a cluster: the time from a parcel to its reply, and the bytes that rank 0 can pack, move and unpack.
ROUND_TRIP_SECONDS = 1e-4
BYTES_PER_SECOND = 1e9


def solve(programs: Path, model: Path, ranks: int, effort: str) -> tuple[float, str]:
    """The seconds of searching, and the notes."""
    command = [*MPIRUN, "-n", str(ranks), f"{programs}/hullfit", "solve", str(model), "--threads", "1", "--json", "-",
               "--effort", effort]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    return json.loads(done.stdout)["run"]["seconds"]["search"], done.stderr


def measure(programs: Path, model: Path, effort: str) -> None:
    one, _ = solve(programs, model, 1, effort)
    two, notes = solve(programs, model, 2, effort)
    note = NOTE.search(notes)
    assert note, notes
    lent, tasks, batches, in_batches, megabytes = map(float, note.groups())
    serial = two - in_batches
    per_task, task_bytes = (one - serial) / tasks, 1e6 * megabytes / lent

    def estimate(ranks: int) -> str:
        # A batch ends about one task after its work has run out.
        running = tasks * per_task / ranks + batches * (per_task + ROUND_TRIP_SECONDS)
        return f"{one / (serial + max(running, tasks * task_bytes / BYTES_PER_SECOND)):.1f}"

    print_row(model.stem, f"{one:.2f}", f"{one / two:.2f}", f"{serial / one:.0%}", f"{1e3 * per_task:.2f}",
              f"{task_bytes / 1e3:.1f}", f"{tasks / batches:.0f}", estimate(64), estimate(1024))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="where the programs are")
    programs = parser.parse_args().bin
    print_header("problem", "s on 1 rank", "speed-up on 2", "serial share", "ms a task", "kB a task", "tasks a batch",
                 "estimate for 64", "estimate for 1,024")
    with tempfile.TemporaryDirectory() as scratch:
        # The effort ends the last search after the same work on any ranks.
        for problem, is_paved, effort in ((problems.PAVED[3], True, "1"), (problems.peaks(2), False, "1"),
                                          (problems.peaks(3), False, "0.2")):
            measure(programs, problem.write(Path(scratch), is_paved), effort)


if __name__ == "__main__":
    main()
