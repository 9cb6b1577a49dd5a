"""Usage: check_layers.py ROOT STAMP FOLDER=USED,USED...

Fails if a file in a folder includes a header of a folder that it may not use. meson.build has the
table, and runs this in every build.
"""

import re
import sys
from pathlib import Path
from typing import Iterator

INCLUDE = re.compile(r'\s*#\s*include\s*"([^"/]+)/')


def faults(root: Path, folder: str, allowed: set[str]) -> Iterator[str]:
    for path in sorted((root / folder).rglob("*")):
        if path.suffix not in (".cpp", ".h") or not path.is_file():
            continue
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if (found := INCLUDE.match(line)) and found[1] not in allowed:
                yield f"{path}:{number}: error: {folder}/ may not use {found[1]}/"


def main(root: Path, stamp: Path, rules: list[str]) -> int:
    found: list[str] = []
    for folder, _, used in (rule.partition("=") for rule in rules):
        found += faults(root, folder, {folder, *used.split(",")})
    for fault in found:
        print(fault)
    stamp.touch()
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]))
