"""Print the scope that a flat TextMate grammar gives each piece of a file: highlight.py GRAMMAR FILE."""
import json
import re
import sys
from pathlib import Path
from typing import Any, Iterator


def pieces(rules: list[dict[str, Any]], text: str) -> Iterator[tuple[str, str]]:
    """As in an editor, the earliest match wins, and among those the first rule."""
    patterns = [re.compile(rule.get("match") or rf"{rule['begin']}[\s\S]*?{rule['end']}", re.M) for rule in rules]
    position = 0
    while matches := [(match, rule) for p, rule in zip(patterns, rules) if (match := p.search(text, position))]:
        match, rule = min(matches, key=lambda found: found[0].start())
        for group, capture in rule.get("captures", {"0": rule}).items():
            yield " ".join(match[int(group)].split()), capture["name"].removesuffix(".hullfit")
        position = match.end()


if __name__ == "__main__":
    grammar, model = (Path(name).read_text(encoding="utf-8") for name in sys.argv[1:])
    sys.stdout.buffer.write("".join(f"{a} {b}\n" for a, b in pieces(json.loads(grammar)["patterns"], model)).encode())
