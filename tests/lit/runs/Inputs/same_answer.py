"""usage: same_answer.py RESULT.json...    Fails unless all are solved, by the same work, and equal outside `run`."""
import json
import sys
from pathlib import Path


def answer(path: str) -> object:
    result = json.loads(Path(path).read_text())
    assert result["status"] == "solved", path
    return result.pop("run")["boxes_tested"], result


for other in sys.argv[2:]:
    assert answer(other) == answer(sys.argv[1]), other
