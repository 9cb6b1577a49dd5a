"""How fast faprender draws heads at 720p."""

import math
import resource
import subprocess
from pathlib import Path

from clips import Failed

FRAMES = 400


def write_motion(path: Path, frames: int) -> None:
    """Moves every low-level FAP, each at its own pace."""
    lines = [f"0.0 motion 25 {frames}"]
    for frame in range(frames):
        values = [round((8000 if fap in (23, 24, 25, 26, 48, 49, 50) else 80)
                        * math.sin(frame * (0.1 + fap / 200))) for fap in range(3, 69)]
        lines += ["0 0" + " 1" * 66, " ".join(map(str, [frame, *values]))]
    path.write_text("\n".join(lines) + "\n")


def cpu_seconds(scratch: Path, frames: int, properties: list[str]) -> float:
    write_motion(scratch / "motion.fap", frames)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run(
        ["gst-launch-1.0", "--quiet", "filesrc", "location=motion.fap", "!", "faptextdec", "!",
         "faprender", *properties, "!", "video/x-raw,width=1280,height=720", "!", "fakesink"],
        cwd=scratch, stderr=subprocess.PIPE, text=True)
    if result.returncode != 0:
        raise Failed(result.stderr.splitlines()[0])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def head_speed(scratch: Path, models: list[Path]) -> None:
    heads: dict[str, list[str]] = {
        "built-in": [], "built-in, `subdivision=1`": ["subdivision=1"],
        "built-in, `skin=muscles`": ["skin=muscles"]}
    heads |= {model.name: [f"model={model.absolute()}"] for model in models}
    print("## Heads at 720p\n\n"
          "CPU time on one core, with every FAP moving. The start includes the first frame.\n\n"
          "| Head | Start s | Frames a second |\n|---|--:|--:|")
    for name, properties in heads.items():
        start = cpu_seconds(scratch, 1, properties)
        rate = FRAMES / (cpu_seconds(scratch, FRAMES + 1, properties) - start)
        print(f"| {name} | {start:.1f} | {rate:.0f} |", flush=True)
