"""Usage: fuzz.py BUILD [--seconds N] [--jobs N] [TARGET...]. See docs/fuzzing.md."""

import argparse
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent / "tests" / "fuzz"
LIMITS = ["--timed", "-max_len=8192", "-malloc_limit_mb=256", "-rss_limit_mb=2048",
          "-report_slow_units=1200"]


def fuzz(program: Path, work: Path, target: str, seconds: int) -> bool:
    """Runs one target until its time is over or it finds a fault, and prints its row."""
    grown = work / target
    grown.mkdir(parents=True, exist_ok=True)
    log = work / f"{target}.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            ["nice", "-n", "19", program, f"--target={target}", *LIMITS, "-print_final_stats=1",
             f"-max_total_time={seconds}", f"-dict={TESTS / 'words.dict'}",
             f"-artifact_prefix={work / target}-", grown, TESTS / "corpus" / target],
            stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
    runs = re.findall(r"number_of_executed_units: (\d+)", log.read_text(errors="replace"))
    cpu_seconds = usage.ru_utime + usage.ru_stime
    print(f"| `{target}` | {int(runs[-1]) if runs else 0:,} | {cpu_seconds:.0f} "
          f"| {'nothing' if status == 0 else f'see {log}'} |", flush=True)
    return status == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run fuzz")
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="all, if none is named")
    parser.add_argument("--seconds", type=int, default=600, help="for each target")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        help="targets that run at once")
    options = parser.parse_intermixed_args()
    program = options.build / "tests" / "fuzz" / "snhc-fuzz"
    if not program.exists():
        sys.exit("fuzz: this build has no fuzzer; it needs clang with libFuzzer")
    known = subprocess.check_output([program, "--list"], text=True).split()
    for target in options.targets:
        if target not in known:
            sys.exit(f"fuzz: there is no target {target}; there are: {' '.join(known)}")
    print("| Target | Executions | CPU seconds | Found |\n|---|---|---|---|", flush=True)
    with ThreadPoolExecutor(options.jobs) as pool:
        clean = list(pool.map(
            lambda target: fuzz(program, options.build / "fuzz", target, options.seconds),
            options.targets or known))
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
