"""The FAP codec's benchmarks: the core's speed, and rate against error on real animations."""

import csv
import math
import os
import re
import statistics
import subprocess
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Union

from clips import Failed, snhc
from plot import Curve, log_log_svg

# The name, the entropy coder, and the options of `snhc convert`.
SCHEMES = [("PC", "MPEG-4's", "--syntax iso --two-pass true"),
           ("DCT", "ours", "--transform dct"),
           ("PCA+PC", "ours", "--pca true"),
           ("PCA+DCT", "ours", "--pca true --transform dct"),
           ("extended", "ours", "")]
QUANTS = (1, 2, 4, 9, 18, 31)
PLOTTED_ERRORS = (0.5, 0.7, 1, 1.4, 2, 3, 4, 6)
TABLED_ERRORS = (1, 3)
MIN_FRAMES = 100  # a shorter file measures little but headers
MAX_FILES = 9
Columns = dict[str, list[int]]


@dataclass
class Animation:
    path: Path
    columns: Columns  # of the FAPs that are ever non-zero
    times: list[str]
    seconds: float

    def moving(self) -> int:
        return sum(len(set(values)) > 1 for values in self.columns.values())


def codec_speed() -> None:
    print("## The core's speed\n\nFrames of 66 moving FAPs a second of CPU time, on one core, at "
          "quant 4.\n\n| Mode | Encode | Decode | Peak MB |\n|---|--:|--:|--:|")
    for mode in ("iso", "extended", "dct"):
        result = subprocess.run(["codec-speed", mode], capture_output=True, text=True)
        if result.returncode != 0:
            raise Failed(result.stderr.strip() or "codec-speed failed")
        encode, decode, megabytes = map(float, result.stdout.split())
        print(f"| {mode} | {round(encode, -2):,.0f} | {round(decode, -2):,.0f} | {megabytes:.0f} |")


def fap_files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.absolute().rglob("*")
                  if path.suffix.lower() in (".fap", ".fba") and path.is_file())


def quantiser_steps() -> dict[str, int]:
    """Each low-level FAP's QP, from the codec's own table."""
    table = (Path(__file__).resolve().parent.parent / "codec" / "fap_table.h").read_text()
    rows = re.findall(r'\{(\d+), "(\w+)",.*?(?:true|false),\s+(\d+),', table, re.DOTALL)
    return {name: int(step) for number, name, step in rows if int(number) > 2}


STEPS = quantiser_steps()


def read_animation(path: Path, work: Path) -> Animation:
    """A FAP that a frame does not send keeps its value."""
    table = work / "read.csv"
    seconds = snhc("convert", path, "-o", table).figures["seconds"]
    with table.open(newline="") as text:
        cells = {name: column for name, *column in zip(*csv.reader(text))}
    columns = {}
    for name in STEPS:
        values = [0]
        for cell in cells[name]:
            values.append(values[-1] if cell in ("", "released") else int(cell))
        if any(values):
            columns[name] = values[1:]
    return Animation(path, columns, cells["time"], seconds)


def error(source: Animation, decoded: Animation) -> float:
    """RMS per moving FAP, in units of each FAP's QP."""
    frames = len(source.times)
    if len(decoded.times) != frames:
        raise Failed(f"{frames} frames came back as {len(decoded.times)}")
    squares = sum((math.dist(values, decoded.columns.get(name, [0] * frames)) / STEPS[name]) ** 2
                  for name, values in source.columns.items())
    return math.sqrt(squares / frames / source.moving())


def measure(source: Animation, work: Path) -> Union[dict[str, Curve], str]:
    """The points (error, bit/s) of each scheme, or why there are none."""
    work.mkdir()
    table = work / "source.csv"
    with table.open("w", newline="") as text:
        csv.writer(text).writerows([["time", *source.columns],
                                    *zip(source.times, *source.columns.values())])
    curves: dict[str, Curve] = {name: [] for name, _, _ in SCHEMES}
    for name, _, options in SCHEMES:
        coded = work / ("coded.fba" if "iso" in options else "coded.snhc")
        for quant in QUANTS:
            try:
                size = snhc("convert", table, "-o", coded, "--key-interval", "0",
                            "--quant", str(quant), *options.split()).figures["bytes"]
                curves[name].append((error(source, read_animation(coded, work)),
                                     8 * size / source.seconds))
            except Failed as failure:
                return f"{source.path}: {name} at quant {quant}: {failure}"
    return curves


def rate_at(curve: Curve, wanted: float) -> float:
    """Interpolated on log scales; infinite if no point is as exact as `wanted`."""
    points = sorted((max(error, 1e-3), rate) for error, rate in curve)
    if wanted < points[0][0]:
        return math.inf
    for (low, low_rate), (high, high_rate) in zip(points, points[1:]):
        if wanted < high:
            share = math.log(wanted / low) / math.log(high / low)
            return low_rate * math.pow(high_rate / low_rate, share)
    return points[-1][1]


def choose(files: list[Path], scratch: Path, failures: list[str]) -> list[Animation]:
    """The animations with the most moving values, each only once."""
    animations: list[Animation] = []
    for path in files:
        try:
            read = read_animation(path, scratch)
        except Failed as failure:
            failures.append(str(failure))
            continue
        if (len(read.times) >= MIN_FRAMES and read.moving()
                and all(read.columns != other.columns for other in animations)):
            animations.append(read)
    return sorted(animations, key=lambda read: -read.moving() * len(read.times))[:MAX_FILES]


def print_rates(measured: dict[Path, dict[str, Curve]]) -> None:
    print("## Rate against error\n\nMedians over " + ", ".join(path.name for path in measured)
          + ".\nThe error is RMS per moving FAP, in QPs. Rates count every byte of a bare stream "
          "with one key\nframe. PCA is the built-in basis. Only PC is MPEG-4's bitstream: the "
          "paper's other schemes\nare built on our prediction and entropy coder.\n\n"
          "| Scheme | Entropy coder |"
          + "".join(f" bit/s at error {wanted} | of PC |" for wanted in TABLED_ERRORS)
          + "\n|---|---|" + "--:|--:|" * len(TABLED_ERRORS))
    for name, coder, _ in SCHEMES:
        row = f"| {name} | {coder} |"
        for wanted in TABLED_ERRORS:
            rates = [rate_at(curves[name], wanted) for curves in measured.values()]
            shares = [rate / rate_at(curves["PC"], wanted)
                      for rate, curves in zip(rates, measured.values())]
            row += "".join(f" {value:.{places}f} |" if math.isfinite(value) else " not reached |"
                           for value, places in ((statistics.median(rates), 0),
                                                 (statistics.median(shares), 2)))
        print(row)


def rate_distortion(files: list[Path], scratch: Path, plot: Path) -> list[str]:
    """Prints the table and writes the plot. Returns a line for each file that failed."""
    failures: list[str] = []
    animations = choose(files, scratch, failures)
    folders = [scratch / f"animation{index}" for index in range(len(animations))]
    measured = {}
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for animation, result in zip(animations, pool.map(measure, animations, folders)):
            if isinstance(result, str):
                failures.append(result)
            else:
                measured[animation.path] = result
    if not measured:
        return [*failures, f"no animation that moves and has {MIN_FRAMES} frames was measured"]
    print_rates(measured)
    lines = {}
    for name, coder, _ in SCHEMES:
        medians = [(wanted, statistics.median(rate_at(curves[name], wanted)
                                              for curves in measured.values()))
                   for wanted in PLOTTED_ERRORS]
        label = f"{name} ({'our coder' if coder == 'ours' else 'MPEG-4 stream'})"
        lines[label] = [point for point in medians if math.isfinite(point[1])]
    plot.write_text(log_log_svg(lines, f"FAP coding: the median of {len(measured)} animations",
                                "RMS error per moving FAP, in QPs", "bit/s"))
    print(f"\nThe plot is {plot.name}.")
    return failures
