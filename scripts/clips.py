"""What the demo and the benchmarks share: the sample clip, and measured runs of the command."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union

SAMPLE = "/usr/share/forensics-samples/original-files/movie2/movie-hello.mp4"
CREDIT = "The clip is by Joao Eriberto Mota Filho, under CC BY-SA 4.0."


class Failed(Exception):
    """The command refused, with this line."""


@dataclass
class Run:
    figures: Any  # what --json printed
    cpu_seconds: float
    peak_megabytes: float


def snhc(*words: Union[str, Path], show_progress: bool = False) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(["snhc", *words, "--json"], stdout=output,
                                   stderr=None if show_progress else errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            raise Failed(errors.read().strip() or f"snhc {words[0]} failed")
        return Run(json.load(output), usage.ru_utime + usage.ru_stime,
                   usage.ru_maxrss * 1024 / 1e6)


def write_speaker(path: Path, size: tuple[int, int] = (240, 180)) -> None:
    """Crops the sample, a screen recording, to its speaker. A wider size gets black borders."""
    pipeline = f"""
        filesrc location={SAMPLE} ! qtdemux name=source
        source.video_0 ! queue ! h264parse ! avdec_h264
          ! videocrop left=120 top=90 right=920 bottom=450 ! videoscale
          ! video/x-raw,width={size[0]},height={size[1]},pixel-aspect-ratio=1/1
          ! x264enc pass=quant quantizer=12 speed-preset=veryfast tune=zerolatency ! mux.
        source.audio_0 ! queue max-size-time=0 max-size-buffers=0 ! mux.
        mp4mux name=mux ! filesink"""
    command = ["gst-launch-1.0", "--quiet", *pipeline.split(), f"location={path.name}"]
    if subprocess.run(command, cwd=path.parent).returncode != 0:
        sys.exit(f"{SAMPLE} could not be cropped")
