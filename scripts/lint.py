"""Usage: lint.py BUILD [FILE...]. Runs each linter on the named files, or on all of them."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable

import tidy

ROOT = Path(__file__).resolve().parent.parent
Linter = Callable[[list[Path]], bool]


def project_files() -> list[Path]:
    """Tracked files, and new ones that are not ignored."""
    listing = subprocess.run(["git", "ls-files", "-z", "--cached", "--others",
                              "--exclude-standard"], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    paths = [ROOT / os.fsdecode(name) for name in listing.stdout.split(b"\0")]
    return [path for path in paths if path.is_file()]


def is_shell(path: Path) -> bool:
    return path.suffix == ".sh" or (not path.suffix and path.read_bytes().startswith(b"#!/bin/"))


def program(*command: str) -> Linter:
    return lambda files: subprocess.run([*command, *files], cwd=ROOT).returncode == 0


def main(build: Path, named: list[Path]) -> int:
    for path in named:
        if not path.is_file():
            sys.exit(f"lint: {path}: no such file")
    files = named or project_files()
    cpp = [path for path in files if path.suffix in (".c", ".cpp", ".h")]
    python = [path for path in files if path.suffix == ".py"]
    typed = [path for path in python if not path.is_relative_to(ROOT / "tests")]
    steps: list[tuple[str, list[Path], Linter]] = [
        ("clang-format", cpp, program("clang-format-14", "--dry-run", "--Werror")),
        ("shellcheck", list(filter(is_shell, files)), program("shellcheck", "--external-sources")),
        ("flake8", python, program(sys.executable, "-m", "flake8", "--max-line-length=100")),
        ("mypy", typed, program(sys.executable, "-m", "mypy", "--strict", "--no-error-summary",
                                f"--cache-dir={build / 'mypy'}")),
        ("clang-tidy", cpp, lambda paths: tidy.check(build, paths)),
    ]
    status = 0
    for name, paths, linter in steps:
        if paths:
            start = time.monotonic()
            clean = linter(paths)
            print(f"{name}: {'clean' if clean else 'FAILED'} "
                  f"({len(paths)} files, {time.monotonic() - start:.0f} s)", flush=True)
            status |= not clean
    return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(name).resolve() for name in sys.argv[2:]]))
