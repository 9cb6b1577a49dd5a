"""Runs clang-tidy on many files at a time.

Nearly all of clang-tidy's time goes into the headers of Eigen, GoogleTest and the standard library.
So files that are compiled with the same flags are included into one unit, which reads those headers
once. Files whose private names clash with another's are moved to a further unit.
"""

import json
import os
import re
import shlex
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parent.parent
Flags = tuple[str, ...]
PARSING_FLAGS = ("-I", "-D", "-U", "-isystem", "-std=", "-pthread")
ERROR_PLACE = re.compile(r"^(.+?):\d+:\d+: (?:fatal )?error: ", re.MULTILINE)


def compile_flags(build: Path) -> dict[Path, Flags]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[(build / entry["file"]).resolve()] = tuple(
            word for word in words if word.startswith(PARSING_FLAGS))
    return flags


def flags_of(path: Path, known: dict[Path, Flags]) -> Flags:
    """A file that is not compiled, such as a header, takes the flags of its nearest neighbour."""
    def nearness(other: Path) -> tuple[int, bool, bool]:
        shared = len(os.path.commonpath([path, other]))
        return shared, other.parent == path.parent, other.stem == path.stem

    return known.get(path) or known[max(known, key=nearness)]


@dataclass
class Unit:
    build: Path
    flags: Flags
    files: list[Path]

    def run(self, before: list[str], after: list[str]) -> subprocess.CompletedProcess[str]:
        suffix = ".cpp" if any(flag.startswith("-std=c++") for flag in self.flags) else ".c"
        with tempfile.NamedTemporaryFile("w", suffix=suffix, dir=self.build) as source:
            source.writelines(f'#include "{path}"  // NOLINT\n' for path in self.files)
            source.flush()
            return subprocess.run([*before, source.name, *after, *self.flags, "-w"], text=True,
                                  cwd=self.build, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def split(self) -> Iterator["Unit"]:
        """Parts that compile, and single files that do not."""
        if len(self.files) > 1:
            parse = self.run(["clang-14"], ["-fsyntax-only", "-ferror-limit=0"])
            if parse.returncode != 0:
                blamed = {(self.build / name).resolve()
                          for name in ERROR_PLACE.findall(parse.stdout)}
                later = [path for path in self.files if path in blamed]
                if len(later) in (0, len(self.files)):
                    later = self.files[len(self.files) // 2:]
                for files in ([path for path in self.files if path not in later], later):
                    yield from Unit(self.build, self.flags, files).split()
                return
        yield self

    def check(self) -> bool:
        result = self.run(["clang-tidy-14", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"],
                          ["--"])
        if result.returncode != 0:
            print(result.stdout, end="", flush=True)
        return result.returncode == 0


def check(build: Path, files: list[Path]) -> bool:
    known = compile_flags(build)
    groups: dict[Flags, list[Path]] = {}
    for path in files:
        groups.setdefault(flags_of(path, known), []).append(path)
    largest_first = sorted(groups.items(), key=lambda group: -len(group[1]))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        splits = pool.map(lambda group: list(Unit(build, *group).split()), largest_first)
        return all(list(pool.map(Unit.check, [unit for units in splits for unit in units])))
