#!/usr/bin/python3
"""usage: tidy.py BUILD-FOLDER SOURCE...    Runs clang-tidy on the sources, with the flags that they are built with.

Most of clang-tidy's time goes into the libraries' headers, which it reads and walks again for every file. So the files
of a folder are joined and checked as one, if they have the same flags and no private name in common. A group that
fails is halved, down to single files; only these can fail the run, and only their findings are printed.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

TIDY = ["clang-tidy-19", "--quiet", f"--config-file={Path(__file__).resolve().parents[1] / '.clang-tidy'}"]
LARGEST_GROUP = 16
# The name that a line declares, if it is not indented. A wrong guess here costs only time.
DECLARATION = re.compile(r"^(?!namespace |using namespace |TEST)[a-zA-Z][^(={;\n]*?(?<![:\w])(\w+)"
                         r"(?:\(| =|\{| \{| : )", re.MULTILINE)


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    text: str

    def names(self) -> set[str]:
        return set(DECLARATION.findall(self.text))

    def must_be_alone(self) -> bool:
        """Whether it could change what a later file means, or a later file could hide an unused declaration in it."""
        used = re.findall(r"^using [\w:]+::(\w+);", self.text, re.MULTILINE)
        is_unused = any(len(re.findall(rf"(?<![:\w]){name}\b", self.text)) == 0 for name in used)
        return is_unused or re.search(r"^#(define|undef|pragma)", self.text, re.MULTILINE) is not None


def read_sources(build: Path, paths: list[Path]) -> list[Source]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = tuple(words[1:words.index("-o")])
    return [Source(path, flags.get(path, ()), path.read_text()) for path in paths]


def group(sources: list[Source]) -> list[list[Source]]:
    def can_join(a: Source, b: Source) -> bool:
        return (bool(a.flags) and (a.flags, a.path.parent) == (b.flags, b.path.parent)
                and not (a.must_be_alone() or b.must_be_alone() or a.names() & b.names()))

    groups: list[list[Source]] = []
    for source in sources:
        open_groups = (each for each in groups if len(each) < LARGEST_GROUP)
        if home := next((each for each in open_groups if all(can_join(source, other) for other in each)), None):
            home.append(source)
        else:
            groups.append([source])
    return sorted(groups, key=len, reverse=True)


def joined(sources: list[Source]) -> str:
    """The text itself, since some checks skip included files. An include is repeated only if one file repeats it."""
    lines: list[str] = []
    for source in sources:
        earlier = {line for line in lines if line.startswith("#include")}
        for line in source.text.splitlines():
            if line in earlier:
                earlier.remove(line)
            else:
                lines.append(line)
    return "\n".join(lines) + "\n"


def failures_in(sources: list[Source], build: Path) -> int:
    if len(sources) == 1:
        done = subprocess.run([*TIDY, "-p", build, sources[0].path], capture_output=True, text=True)
        if done.returncode != 0:
            print(done.stdout + done.stderr, flush=True)
        return int(done.returncode != 0)
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as file:
        file.write(joined(sources))
        file.flush()
        if subprocess.run([*TIDY, file.name, "--", *sources[0].flags], capture_output=True).returncode == 0:
            return 0
    half = len(sources) // 2
    return failures_in(sources[:half], build) + failures_in(sources[half:], build)


def main() -> None:
    build, *paths = (Path(argument).resolve() for argument in sys.argv[1:])
    groups = group(read_sources(build, paths))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = sum(pool.map(lambda sources: failures_in(sources, build), groups))
    print(f"clang-tidy: {failures} of {len(paths)} files failed, checked in {len(groups)} groups")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
