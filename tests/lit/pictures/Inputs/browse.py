"""Prints the document that headless Chromium builds from an HTML file."""

import os
import pathlib
import shutil
import subprocess
import sys
import tempfile

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--dump-dom",
]


def main() -> None:
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if browser is None:
        sys.exit("this test needs Chromium on the PATH")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        page = pathlib.Path(sys.argv[1]).resolve().as_uri()
        subprocess.run([browser, *FLAGS, *as_root, f"--user-data-dir={profile}", page], check=True, timeout=300)


if __name__ == "__main__":
    main()
