"""Runs the tests of the elements' life under ThreadSanitizer.

Only gst/ is compiled again, since the core shares nothing between threads but constant tables.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TESTS = "*Rough*:Seek.*:*/Life.*"
LOCKS = "tests/support/libvisible-locks.so"
# It sees only part of the locking inside GStreamer, and so misjudges the order there.
OPTIONS = "report_mutex_bugs=0 detect_deadlocks=0"
CORE = ["codec", "mesh2d", "face", "tracker"]
# Their atomics and private locks are hidden from the sanitizer.
LIBRARIES = ["libglib-2.0.so", "libgobject-2.0.so", "libgstreamer-1.0.so", "libgstbase-1.0.so",
             "libgstvideo-1.0.so", "libgstaudio-1.0.so", "libgstcoreelements.so", "liborc-0.4.so",
             "gst-tests"]


def output_of(*words: str) -> str:
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout.strip()


def build_plugins(build: Path, twin: Path) -> None:
    """Repeats the build's commands for gst/ in `twin`, whose surroundings are links."""
    for folder in [*CORE, "gst", "include", "pch"]:
        (twin.parent / folder).symlink_to(ROOT / folder)
    (twin / "gst").mkdir(parents=True)
    headers = [f"gst/{path.name}" for path in build.glob("gst/*.h")]
    for name in [*CORE, "gst/snhc-voice", *headers]:
        (twin / name).symlink_to(build / name)
    plugins = [str(path.relative_to(build)) for path in build.glob("gst/libgstsnhc*.so")]
    stages: dict[str, list[str]] = {".gch": [], ".o": [], ".a": [], ".so": []}
    for line in output_of("ninja", "-C", str(build), "-t", "commands", *plugins).splitlines():
        if made := re.search(r"(?: -o|^rm -f) (gst/\S+)", line):
            target = twin / made[1]
            target.parent.mkdir(exist_ok=True)
            if target.suffix in stages:
                flags = "" if target.suffix == ".a" else " -fsanitize=thread -O1 -g1 -Wno-error"
                stages[target.suffix].append(line + flags)
    run = partial(subprocess.check_call, shell=True, cwd=twin)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for lines in stages.values():
            list(pool.map(run, lines))


def main(build: Path, tests: str = TESTS) -> int:
    with tempfile.TemporaryDirectory(prefix="snhc-threads-") as scratch:
        twin = Path(scratch, "build")
        build_plugins(build, twin)
        output_of("ninja", "-C", str(build), LOCKS)
        (twin / "ignored").write_text("".join(f"called_from_lib:{name}\n" for name in LIBRARIES))
        # So that GStreamer's plugins are not scanned under the sanitizer.
        output_of("gst-inspect-1.0", "fakesink")
        settings = [
            "G_SLICE=always-malloc",
            f"LD_PRELOAD={output_of('c++', '-print-file-name=libtsan.so')} {build / LOCKS}",
            f"TSAN_OPTIONS=suppressions={twin / 'ignored'} {OPTIONS}",
            f"SNHC_TEST_PLUGIN={twin / 'gst/libgstsnhc.so'}"]
        # The sanitizer needs its usual addresses.
        return subprocess.run(["setarch", "-R", "env", *settings, build / "tests/gst/gst-tests",
                               "--gtest_brief=1", f"--gtest_filter={tests}"]).returncode


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), *sys.argv[2:]))
