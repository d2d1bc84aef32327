"""usage: signal_after_save.py NAME FILE COMMAND...

Sends the signal once the checkpoint has had two more saves, and prints how the command ended.
"""
import signal
import subprocess
import sys
import time
from pathlib import Path


def header(checkpoint: Path) -> bytes:
    if not checkpoint.exists():
        return b""
    with checkpoint.open("rb") as file:
        return file.read(64)


def main() -> None:
    checkpoint = Path(sys.argv[2])
    headers = {header(checkpoint)}
    command = [*sys.argv[3:], "--checkpoint", str(checkpoint), "--checkpoint-every", "0"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and len(headers) < 3:
            time.sleep(0.002)
            headers.add(header(checkpoint))
        process.send_signal(signal.Signals[sys.argv[1]])
        print("exit", process.wait())


main()
