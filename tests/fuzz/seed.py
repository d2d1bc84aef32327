"""usage: seed.py table|model FOLDER    Fills a fuzzer's corpus with the texts that the project's tests read."""

import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LITERALS = re.compile(r'R"\((.*?)\)"|((?:"(?:[^"\\\n]|\\.)*"\s*)+)', re.DOTALL)
# The table fuzzer's last byte, for the columns $1, $2, x and y, and ±y, and for a survey.
CHOICES = (6, 7, 2, 3, 1)


def literals(pattern: str) -> Iterator[bytes]:
    for path in ROOT.glob(pattern):
        for raw, quoted in LITERALS.findall(path.read_text()):
            escaped = "".join(re.findall(r'"((?:[^"\\]|\\.)*)"', quoted))
            yield raw.encode() + escaped.encode().decode("unicode_escape").encode("latin-1", "replace")


def table_around(text: bytes) -> bytes:
    """Many tests give only a cell or a row."""
    if text.startswith(b"<table:table-cell"):
        return b"<table><table-row>" + text + b"</table-row></table>"
    if text.startswith((b"<c>", b"<c ")):
        return b"<row><c><v>1</v></c>" + text + b"</row>"
    if text.startswith(b"<") or b"\n" in text:
        return text
    return b"x;y\n" + b"".join(cell + b";1\n" for cell in text.split(b"|"))


def tables() -> Iterator[bytes]:
    for text in literals("tests/unit/data/*.cpp"):
        for choice in CHOICES:
            yield table_around(text) + bytes([choice])


def models() -> Iterator[bytes]:
    for folder in ("examples", "stdlib", "tests"):
        yield from (path.read_bytes() for path in (ROOT / folder).rglob("*.fit"))
    for text in literals("tests/unit/**/*.cpp"):
        if re.search(rb"\b(param|fit|import) ", text):
            yield text
        elif re.search(rb"\w\(x", text):
            yield b"=" + text


if __name__ == "__main__":
    corpus = Path(sys.argv[2])
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in {"table": tables, "model": models}[sys.argv[1]]():
        (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
