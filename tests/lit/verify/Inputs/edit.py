"""usage: edit.py FILE COPY STATEMENT    Copies a result `r`, or a bundle's members `m`, changed by the statement."""
import json
import sys
import zipfile
from pathlib import Path


def main() -> None:
    source, copy, statement = sys.argv[1:]
    if not zipfile.is_zipfile(source):
        result = json.loads(Path(source).read_text())
        exec(statement, {"r": result})
        Path(copy).write_text(json.dumps(result))
        return
    with zipfile.ZipFile(source) as bundle:
        members = {name: bundle.read(name) for name in bundle.namelist()}
    exec(statement, {"m": members})
    with zipfile.ZipFile(copy, "w") as bundle:
        for name, content in members.items():
            bundle.writestr(name, content)


if __name__ == "__main__":
    main()
