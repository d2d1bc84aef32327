#!/usr/bin/python3
"""usage: validate.py FOLDER RESULT...    Fails unless each result fits its format's schema, with no other field."""
import json
import sys
from pathlib import Path
from typing import Any

import jsonschema  # type: ignore


def close(node: dict[str, Any]) -> dict[str, Any]:
    """The published schema lets later releases add fields; this one must describe all of its own."""
    return {**node, "additionalProperties": False} if "required" in node else node


def main() -> None:
    for path in sys.argv[2:]:
        result = json.loads(Path(path).read_text())
        schema = json.loads(Path(sys.argv[1], f"result-{result['format']}.schema.json").read_text(), object_hook=close)
        jsonschema.Draft202012Validator.check_schema(schema)
        for error in jsonschema.Draft202012Validator(schema).iter_errors(result):
            sys.exit(f"{path}: {error.json_path}: {error.message}")
        print(Path(path).name, result["status"])


if __name__ == "__main__":
    main()
