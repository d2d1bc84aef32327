"""usage: same_bits.py HULLFIT MODEL...    Fails unless the threads and the vector width leave each result the same."""
import subprocess
import sys
from pathlib import Path

SETTINGS = [("1", "portable"), ("2", "avx2"), ("3", "avx512"), ("7", ""), ("7", "")]


def answer(program: str, model: str, threads: str, width: str) -> str | None:
    """The text of the result up to `run`, or None if this CPU lacks the width."""
    options = ["--threads", threads] + (["--vector-width", width] if width else [])
    done = subprocess.run([program, "solve", model, "--json", "-", "--effort", "0.1", *options],
                          capture_output=True, text=True)
    if done.returncode == 2 and "--vector-width" in done.stderr:
        print(f"skipped {width}")
        return None
    if done.returncode not in (0, 3):
        sys.exit(f"{model}: exit code {done.returncode}: {done.stderr}")
    return done.stdout[:done.stdout.index('\n  "run": ')]


def main() -> None:
    program, *models = sys.argv[1:]
    for model in models:
        first = answer(program, model, *SETTINGS[0])
        for setting in SETTINGS[1:]:
            if answer(program, model, *setting) not in (first, None):
                sys.exit(f"{model}: threads and width {setting} change the result")
        print(Path(model).stem, "is the same")


if __name__ == "__main__":
    main()
