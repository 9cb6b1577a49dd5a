"""Counts the single test cases in Meson's testlog.json, and says which were skipped and why."""

import json
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

CASE_START = re.compile(r"^\[ RUN      \] (\S+)\n", re.MULTILINE)
CASE_END = re.compile(r"\[ +(OK|SKIPPED|FAILED) +\] ")
SKIP_PLACE = re.compile(r"^.*:\d+: Skipped$", re.MULTILINE)


@dataclass
class Tally:
    passed: int = 0
    failed: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def add_case(self, name: str, output: str, program_result: str) -> None:
        end = CASE_END.search(output)
        if end is None:
            cause = "timed out" if program_result == "TIMEOUT" else "crashed"
            self.failed.append(f"{name}: {cause}, and the program's later cases did not run")
        elif end[1] == "OK":
            self.passed += 1
        elif end[1] == "SKIPPED":
            reason = " ".join(SKIP_PLACE.split(output[:end.start()])[-1].split())
            self.skipped.append(f"{name}: {reason or 'no reason given'}")
        else:
            self.failed.append(name)

    def add_program(self, name: str, result: str, output: str) -> None:
        """A program that prints no GoogleTest cases counts as one."""
        failed_before = len(self.failed)
        _, *cases = CASE_START.split(output)
        for case, case_output in zip(cases[::2], cases[1::2]):
            self.add_case(f"{name}: {case}", case_output, result)
        if result == "SKIP":
            self.skipped.append(f"{name}: {' '.join(output.split()) or 'no reason given'}")
        elif result != "OK":
            if len(self.failed) == failed_before:
                self.failed.append(f"{name}: the program ended with {result}")
        elif not cases:
            self.passed += 1


def main(log: Path) -> int:
    tally = Tally()
    lines = log.read_text(errors="replace").splitlines() if log.exists() else []
    for program in map(json.loads, lines):
        tally.add_program(program["name"], program["result"], program.get("stdout") or "")
    if not lines:
        tally.failed.append("no test program ran")
    for case in tally.skipped:
        print(f"SKIPPED {case}")
    for case in tally.failed:
        print(f"FAILED {case}")
    skipped = f", {len(tally.skipped)} skipped" if tally.skipped else ""
    print(f"{tally.passed} passed, {len(tally.failed)} failed{skipped}")
    return 1 if tally.failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
