#!/usr/bin/python3
"""usage: validate.py SCHEMA RESULT...    Fails unless every result fits the schema and has no field that it lacks."""
import json
import sys
from pathlib import Path
from typing import Any

import jsonschema  # type: ignore


def close(node: dict[str, Any]) -> dict[str, Any]:
    """The published schema lets later releases add fields; this one must describe all of its own."""
    return {**node, "additionalProperties": False} if "required" in node else node


def main() -> None:
    schema = json.loads(Path(sys.argv[1]).read_text(), object_hook=close)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in sys.argv[2:]:
        result = json.loads(Path(path).read_text())
        for error in validator.iter_errors(result):
            sys.exit(f"{path}: {error.json_path}: {error.message}")
        print(Path(path).name, result["status"])


if __name__ == "__main__":
    main()
