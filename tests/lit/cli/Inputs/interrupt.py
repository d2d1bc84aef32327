"""usage: interrupt.py NAME COMMAND...    Sends the signal as soon as the command handles it, and exits as it does."""
import signal
import subprocess
import sys
import time
from pathlib import Path


def handles(pid: int, number: int) -> bool:
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return bool(int(status["SigCgt"], 16) >> (number - 1) & 1)


def main() -> int:
    number = signal.Signals[sys.argv[1]]
    with subprocess.Popen(sys.argv[2:]) as process:
        while process.poll() is None and not handles(process.pid, number):
            time.sleep(0.01)
        process.send_signal(number)
        return process.wait()


sys.exit(main())
