"""How fast four heads are drawn round a table, and what their tracks cost."""

import resource
import subprocess
import time
from pathlib import Path
from typing import Any

from clips import Failed, snhc, write_speaker
from head_bench import write_motion

SEATS = 4
FRAMES = 300


def pipeline(scenery: Any, sources: list[str], frames: int) -> list[str]:
    """That of docs/conference.md, into a sink that does not wait for the clock."""
    still = "! pngdec ! videoconvert ! video/x-raw,format=BGRA ! mix."
    pads = "sink_0::operator=source sink_0::repeat-after-eos=true"
    chains = f"filesrc location=room.png {still}"
    for pad, place in enumerate(scenery["places"], 1):
        pads += f" sink_{pad}::xpos={place['xpos']} sink_{pad}::ypos={place['ypos']}"
        pads += f" sink_{pad}::repeat-after-eos=true"
        chains += f""" {sources[place['seat'] - 1]} ! faprender framing=bust interpolate=true
            background=0 yaw={place['yaw']} pitch={place['pitch']} !
            video/x-raw,format=BGRA,width={place['width']},height={place['height']},framerate=60/1
            ! queue max-size-buffers=4 ! mix."""
    pads += f" sink_5::ypos={scenery['table']['ypos']} sink_5::repeat-after-eos=true"
    return f"""compositor name=mix background=black max-threads=1 {pads} !
        video/x-raw,format=BGRA,framerate=60/1 ! fakesink num-buffers={frames}
        {chains} filesrc location=room-table.png {still}""".split()


def seconds_to_draw(scratch: Path, words: list[str]) -> tuple[float, float]:
    """Of the processor and of the clock."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
    result = subprocess.run(["gst-launch-1.0", "--quiet", *words], cwd=scratch,
                            stderr=subprocess.PIPE, text=True)
    if result.returncode != 0:
        raise Failed(result.stderr.splitlines()[0])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime,
            time.monotonic() - start)


def conference(scratch: Path, clips: list[Path]) -> None:
    if not clips:
        clips = [scratch / "demo.mp4"]
        write_speaker(clips[0])
    clips = clips[:SEATS]
    print("## A conference of four\n\n| Clip | Seconds | Set-up kB | kbit/s |\n|---|--:|--:|--:|")
    tracks = []
    for number, clip in enumerate(clips):
        snhc("encode", clip, "-o", scratch / f"{number}.mp4")
        track = snhc("info", scratch / f"{number}.mp4").figures["tracks"][0]
        if track["seconds"] * 60 < FRAMES:
            raise Failed(f"{clip}: is under {FRAMES // 60} s long")
        tracks.append(track)
        print(f"| {clip.name} | {track['seconds']:.1f} | {track['setup_bytes'] / 1000:.1f} "
              f"| {track['bit_rate'] / 1000:.2f} |", flush=True)
    seated = [seat % len(clips) for seat in range(SEATS)]
    print(f"| Four seats | | | {sum(tracks[n]['bit_rate'] for n in seated) / 1000:.2f} |")

    write_motion(scratch / "motion.fap", FRAMES)
    scenery = snhc("meet", *[scratch / "motion.fap"] * SEATS, "-o", scratch / "room.png").figures
    heads = {"Tracked people": [f"filesrc location={n}.mp4 ! qtdemux ! fapdec" for n in seated],
             "Built-in heads": ["filesrc location=motion.fap ! faptextdec"] * SEATS}
    print("\nDecoded, drawn and composed at 1280x720, after the start.\n\n"
          "| Four | CPU ms a frame | Cores at 60 Hz | Frames a second |\n|---|--:|--:|--:|")
    for name, sources in heads.items():
        start = seconds_to_draw(scratch, pipeline(scenery, sources, 1))
        whole = seconds_to_draw(scratch, pipeline(scenery, sources, FRAMES + 1))
        cpu, clock = [(all_ - first) / FRAMES for all_, first in zip(whole, start)]
        print(f"| {name} | {1000 * cpu:.1f} | {60 * cpu:.2f} | {1 / clock:.0f} |", flush=True)
