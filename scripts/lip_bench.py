"""How well faplipsync's lips agree with those that faptrack sees, beside loudness alone."""

import csv
import itertools
import resource
import subprocess
import wave
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clips import Failed

Array = NDArray[Any]
FRAME_RATE = 25
# Each is a power of the amplitude (0: decibels), a window and how far its middle lies ahead.
# None needs more than the 90 ms of sound that faplipsync gets.
LOUDNESS_FORMS = [(power, window, lead) for power, window, lead in itertools.product(
    (0, 0.5, 1), (0.04, 0.08, 0.12, 0.18), (0, 0.02, 0.04, 0.07)) if lead + window / 2 < 0.091]


@dataclass
class Lips:
    """Of one clip. Each array has a row for each frame, of the opening and the width."""
    name: str
    seen: Array
    heard: Array
    loudness: Array  # a column for each of LOUDNESS_FORMS instead
    cpu_share: float


def lips_in(rows: list[dict[str, str]]) -> Array:
    def total(*names: str) -> Array:
        return np.array([sum(float(row.get(name) or "nan") for name in names) for row in rows])
    return np.column_stack([-total("lower_t_midlip", "raise_b_midlip"),
                            total("stretch_l_cornerlip", "stretch_r_cornerlip")])


def rows_from(pipeline: str, scratch: Path, source: Any = None) -> list[dict[str, str]]:
    words = f"gst-launch-1.0 --quiet {pipeline} ! faptextenc format=csv ! fdsink".split()
    result = subprocess.run(words, cwd=scratch, stdin=source, capture_output=True, text=True)
    if result.returncode != 0:
        raise Failed(result.stderr.partition("\n")[0])
    return list(csv.DictReader(result.stdout.splitlines()))


def seen_lips(clip: Path, scratch: Path) -> Array:
    """Also writes sound.wav, which starts with the first frame."""
    with subprocess.Popen(
            ["ffmpeg", "-v", "fatal", "-nostdin", "-y", "-i", clip.absolute(), "-ac", "1", "-af",
             "aresample=first_pts=0", "sound.wav", "-vf", f"fps={FRAME_RATE}:start_time=0",
             "-pix_fmt", "yuv420p", "-f", "yuv4mpegpipe", "-"],
            cwd=scratch, stdout=subprocess.PIPE) as decoder:
        return lips_in(rows_from("fdsrc blocksize=1000000 ! y4mdec ! faptrack", scratch,
                                 decoder.stdout))


def heard_lips(scratch: Path) -> Array:
    shapes = lips_in(list(csv.DictReader(
        subprocess.check_output(["viseme-lips"], text=True).splitlines())))
    rows = rows_from(f"filesrc location=sound.wav ! wavparse ! faplipsync framerate={FRAME_RATE}",
                     scratch)
    first, second, blend = (np.array([int(row[f"viseme_{part}"]) for row in rows])
                            for part in ("select1", "select2", "blend"))
    lips: Array = shapes[second] + (shapes[first] - shapes[second]) * blend[:, None] / 63
    return lips


def loudness(sound: Path, count: int) -> Array:
    with wave.open(str(sound)) as file:
        rate = file.getframerate()
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2").astype(float)
    energy = np.cumsum((samples - samples.mean()) ** 2)
    columns = []
    for power, window, lead in LOUDNESS_FORMS:
        middles = np.arange(count) / FRAME_RATE + lead
        before, after = (energy[np.clip((middles + side) * rate, 0, len(energy) - 1).astype(int)]
                         for side in (-window / 2, window / 2))
        amplitude = np.sqrt(after - before + 1)
        floored = np.maximum(amplitude, amplitude.max() / 100)
        columns.append(amplitude ** power if power else np.log(floored))
    return np.column_stack(columns)


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(clip: Path, scratch: Path) -> Lips:
    seen = seen_lips(clip, scratch)
    before = cpu_seconds()
    heard = heard_lips(scratch)
    cpu_share = (cpu_seconds() - before) * FRAME_RATE / len(heard)
    count = min(len(seen), len(heard))
    known = np.flatnonzero(np.isfinite(seen[:count]).all(axis=1))
    return Lips(clip.name, seen[known], heard[known],
                loudness(scratch / "sound.wav", count)[known], cpu_share)


def correlations(columns: Array, seen: Array) -> Array:
    """0 for a column that never changes."""
    columns, seen = columns - columns.mean(axis=0), seen - seen.mean()
    found: Array = seen @ columns / (np.linalg.norm(columns, axis=0) * np.linalg.norm(seen) + 1e-9)
    return found


def has_audio(clip: Path) -> bool:
    if not clip.is_file():
        raise Failed(f"{clip}: is not a file")
    return bool(subprocess.run(["ffprobe", "-v", "quiet", "-select_streams", "a", "-show_entries",
                                "stream=index", "-of", "csv", clip.absolute()],
                               stdout=subprocess.PIPE).stdout.strip())


def lip_sync(clips: list[Path], scratch: Path) -> None:
    measured = [measure(clip, scratch) for clip in clips if has_audio(clip)]
    # A silent sound track, or a clip with no face, has nothing to correlate.
    measured = [lips for lips in measured
                if len(lips.seen) and np.ptp(lips.seen) > 0 and np.ptp(lips.loudness[:, 0]) > 0]
    if not measured:
        raise Failed("no clip has both a face and sound")
    columns = []
    for part in range(2):
        columns.append([correlations(lips.heard, lips.seen[:, part])[part] for lips in measured])
        # Loudness gets the form and the sign that suit these very clips best.
        forms = np.array([correlations(lips.loudness, lips.seen[:, part]) for lips in measured])
        means = forms.mean(axis=0)
        best = np.abs(means).argmax()
        columns.append(list(forms[:, best] * np.sign(means[best])))
    print("## Lip sync\n\nCorrelation with the lips that `faptrack` sees.\n\n"
          "| Clip | Opening | by loudness | Width | by loudness | CPU ms a second |\n"
          "|---|--:|--:|--:|--:|--:|")
    rows = np.column_stack([*columns, [1000 * lips.cpu_share for lips in measured]])
    for name, row in zip([*(lips.name for lips in measured), "mean"], [*rows, rows.mean(axis=0)]):
        print("|", name, *(f"| {value:.2f}" for value in row[:-1]), f"| {row[-1]:.0f} |")
