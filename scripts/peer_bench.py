"""Rate against picture quality, beside AV1 and x264."""

import csv
import hashlib
import json
import math
import shutil
import statistics
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Iterable, Optional, Union

from clips import Failed, snhc
from plot import Curve, quality_svg

FRAMES = 300
DEFAULT = "default"
# Like the peers, the points under a bitrate have no regular keys.
OURS = {DEFAULT: ""} | {f"bitrate={rate}": f"bitrate={rate} key-interval=0"
                        for rate in (600, 5000, 20000)}
AV1 = "-c:v libaom-av1 -usage realtime -cpu-used 7 -b:v 0 -lag-in-frames 0 -crf"
X264 = "-c:v libx264 -preset medium -tune zerolatency,psnr -qp"
PEERS = {"AV1": {f"crf {crf}": f"{AV1} {crf}" for crf in (63, 56, 48)},
         "x264": {f"qp {qp}": f"{X264} {qp}" for qp in (51, 44, 37)}}
PAPER_HERTZ, PAPER_BITRATE, PAPER_DECIBELS = 12.5, 580, 31.6
FRONTAL_DEGREES = 15


@dataclass
class Point:
    face: float  # dB, like the next two
    mouth: float
    frame: float
    setup_bytes: int
    total_bytes: int
    bit_rate: float  # after the set-up


Points = dict[tuple[str, str], Point]  # by system and setting


def run(*words: Union[str, Path, int], folder: Optional[Path] = None) -> str:
    result = subprocess.run(list(map(str, words)), cwd=folder, capture_output=True, text=True)
    if result.returncode != 0:
        raise Failed(result.stderr.strip() or f"{words[0]} failed")
    return result.stdout


def ffmpeg(source: Path, options: str, target: Path) -> Path:
    run("ffmpeg", "-v", "error", "-y", "-i", source, "-an", *options.split(), target)
    return target


def plain_y4m(source: Path, options: str, output: Path) -> Path:
    """Without FFmpeg's own header fields, which can make the line too long for y4mdec."""
    written = ffmpeg(source, options, output.with_name("ffmpeg.y4m"))
    with written.open("rb") as whole, output.open("wb") as plain:
        fields = whole.readline().split()
        plain.write(b" ".join(field for field in fields if not field.startswith(b"X")) + b"\n")
        shutil.copyfileobj(whole, plain)
    written.unlink()
    return output


def measure(source: Path, coded: Path, setup_bytes: Optional[int] = None) -> Point:
    """`setup_bytes` is for a video, whose first frame is its set-up."""
    figures = snhc("compare", source, coded).figures
    psnr, track = figures["psnr"], figures["track"]
    if psnr["face"] is None or track["frames"] < 2 or track["bit_rate"] is None:
        raise Failed("it has no face, or is too short")
    if setup_bytes is None:
        return Point(**psnr, setup_bytes=track["setup_bytes"], total_bytes=track["bytes"],
                     bit_rate=track["bit_rate"])
    seconds = track["seconds"] * (1 - 1 / track["frames"])
    return Point(**psnr, setup_bytes=setup_bytes, total_bytes=track["bytes"],
                 bit_rate=8 * (track["bytes"] - setup_bytes) / seconds)


def encode_ours(source: Path, settings: Iterable[str]) -> list[Path]:
    """Tracks once, for all the settings of fapenc."""
    pipeline = f"filesrc location={source.name} ! y4mdec ! videoconvert ! faptrack ! tee name=t"
    files = []
    for index, setting in enumerate(settings):
        files.append(source.with_name(f"{source.stem}-{index}.mp4"))
        pipeline += f" t. ! queue ! fapenc {setting} ! mp4mux ! filesink location={files[-1].name}"
    run("gst-launch-1.0", "--quiet", *pipeline.split(), folder=source.parent)
    return files


def measure_peer(source: Path, options: str, cache: Path, stamp: str) -> Point:
    saved = cache / f"{hashlib.sha256((stamp + options).encode()).hexdigest()}.json"
    if saved.exists():
        return Point(**json.loads(saved.read_text()))
    coded = ffmpeg(source, f"{options} -g {FRAMES}", source.with_name("peer.mp4"))
    first = run("ffprobe", "-v", "error", "-read_intervals", "%+#1", "-show_entries", "packet=size",
                "-of", "csv=p=0", coded)
    point = measure(source, coded, int(first.split(",")[0]))
    cache.mkdir(parents=True, exist_ok=True)
    saved.write_text(json.dumps(asdict(point)))
    return point


def is_frontal(track: Path) -> bool:
    """Whether the head is turned towards the camera in nine frames of ten."""
    text = track.with_suffix(".csv")
    snhc("convert", track, "-o", text)
    with text.open() as file:
        turns = [abs(int(row.get("head_yaw") or 0)) for row in csv.DictReader(file)]
    return math.degrees(sorted(turns)[len(turns) * 9 // 10] * 1e-5) <= FRONTAL_DEGREES


def measure_clip(clip: Path, scratch: Path, cache: Path) -> tuple[Points, Optional[Point]]:
    """The second is at the paper's operating point, if the clip is frontal."""
    source = plain_y4m(clip, f"-frames:v {FRAMES} -pix_fmt yuv420p", scratch / "source.y4m")
    tracks = encode_ours(source, OURS.values())
    points = {("gst-snhc", name): measure(source, track) for name, track in zip(OURS, tracks)}
    with source.open("rb") as file:
        stamp = hashlib.file_digest(file, "sha256").hexdigest() + run("ffmpeg", "-version")
    points |= {(system, name): measure_peer(source, options, cache, stamp)
               for system, settings in PEERS.items() for name, options in settings.items()}
    if not is_frontal(tracks[0]):
        return points, None
    slow = plain_y4m(source, f"-vf fps={PAPER_HERTZ}", scratch / "slow.y4m")
    return points, measure(slow, encode_ours(slow, [f"bitrate={PAPER_BITRATE} key-interval=0"])[0])


def break_even(ours: Point, peer: Point) -> float:
    """The length in seconds from which we take fewer bytes in all."""
    saving = (peer.bit_rate - ours.bit_rate) / 8
    return max(0, ours.setup_bytes - peer.setup_bytes) / saving if saving > 0 else math.inf


def median_of(points: list[Point], field: str) -> float:
    return float(statistics.median(getattr(point, field) for point in points))


def print_row(system: str, setting: str, points: list[Point], even: str = "") -> None:
    cells = [f"{median_of(points, field):.1f}" for field in ("face", "mouth", "frame")]
    cells += [f"{median_of(points, field) / 1000:.{decimals}f}"
              for field, decimals in (("setup_bytes", 1), ("bit_rate", 2), ("total_bytes", 1))]
    print("|", " | ".join([system, setting, *cells, even]), "|")


def print_results(clips: list[Points], frontal: dict[str, Point]) -> None:
    print("| System | Setting | Face dB | Mouth dB | Frame dB | Set-up kB | kbit/s | Total kB | "
          "Break-even s |\n|---|---|" + "--:|" * 7)
    for key in clips[0]:
        even = statistics.median(break_even(clip["gst-snhc", DEFAULT], clip[key]) for clip in clips)
        print_row(*key, [clip[key] for clip in clips],
                  "" if key[0] not in PEERS else "never" if math.isinf(even) else f"{even:.1f}")
    if not frontal:
        return print("\nNo clip is frontal, so there is no figure at the paper's operating point.")
    print_row("gst-snhc", f"{PAPER_HERTZ} Hz, bitrate={PAPER_BITRATE}", list(frontal.values()))
    each = ", ".join(f"{name} {point.face:.1f}" for name, point in frontal.items())
    print(f"\nThe last row is the operating point at which the dense paper has {PAPER_DECIBELS} dB."
          f"\nIts face dB on each frontal clip: {each}.")


def curves_of(clips: list[Points], region: str) -> dict[str, Curve]:
    curves: dict[str, Curve] = {}
    for key in clips[0]:
        points = [clip[key] for clip in clips]
        curves.setdefault(f"{key[0]}, {region}", []).append(
            (median_of(points, "bit_rate") / 1000, median_of(points, region)))
    return {name: sorted(curve) for name, curve in curves.items()}


def beside_peers(clips: list[Path], scratch: Path, cache: Path, plot: Path) -> list[str]:
    """Prints the table and writes the plot. Returns why clips were left out."""
    measured, frontal, failures = [], {}, []
    for clip in clips:
        try:
            points, slow = measure_clip(clip, scratch, cache)
        except Failed as failure:
            failures.append(f"{clip}: {failure}")
            continue
        measured.append(points)
        if slow:
            frontal[clip.stem] = slow
    if measured:
        title = f"Medians over {len(measured)} clips"
        print(f"## Beside AV1 and x264\n\n{title}, of up to {FRAMES} frames each.\n")
        print_results(measured, frontal)
        plot.write_text(quality_svg(curves_of(measured, "face"), curves_of(measured, "frame"),
                                    title, "kbit/s after the set-up"))
        print(f"\nThe plot is {plot}.")
    return failures
