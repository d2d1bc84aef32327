"""usage: ranks.py HULLFIT MODEL [OPTION...]

Times a search on one rank and on two, with one thread each, and estimates the speed-up on more.
"""
import json
import re
import subprocess
import sys

MPIRUN = ("mpirun --allow-run-as-root --oversubscribe --bind-to none "
          "--mca oob_tcp_if_include lo --mca pml ob1 --mca btl self,vader").split()
NOTE = re.compile(r"did (\d+) of (\d+) tasks; (\d+) batches took ([\d.]+) s, with ([\d.]+) MB")
# Assumed of a cluster: the time from a parcel to its reply, and the bytes that rank 0 can pack, move and unpack.
ROUND_TRIP_SECONDS = 1e-4
BYTES_PER_SECOND = 1e9


def solve(ranks: int) -> tuple[float, str]:
    """The seconds of searching, and the notes."""
    command = [*MPIRUN, "-n", str(ranks), sys.argv[1], "solve", *sys.argv[2:], "--threads", "1", "--json", "-"]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    return json.loads(done.stdout)["run"]["seconds"]["search"], done.stderr


def main() -> None:
    one, _ = solve(1)
    two, notes = solve(2)
    note = NOTE.search(notes)
    assert note, notes
    lent, tasks, batches, in_batches, megabytes = map(float, note.groups())
    serial = two - in_batches
    per_task, task_bytes = (one - serial) / tasks, 1e6 * megabytes / lent
    print(f"{one:.2f} s, {two:.2f} s: speed-up {one / two:.2f}; serial share {serial / one:.1%}")
    print(f"tasks: {1e6 * per_task:.0f} us, {task_bytes / 1e3:.1f} kB, {tasks / batches:.0f} in a batch")
    for ranks in (64, 1024):
        # A batch ends about one task after its work has run out.
        running = tasks * per_task / ranks + batches * (per_task + ROUND_TRIP_SECONDS)
        moving = tasks * task_bytes / BYTES_PER_SECOND
        print(f"estimate for {ranks} ranks: {one / (serial + max(running, moving)):.1f}")


main()
