"""Prints the project's benchmarks as Markdown."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from clips import Failed, snhc, write_speaker
from conference_bench import conference
from fap_bench import codec_speed, fap_files_in, rate_distortion
from head_bench import head_speed
from lip_bench import lip_sync
from load_bench import plugin_loading
from peer_bench import beside_peers
from speech_bench import speech_figures

VIDEO_SUFFIXES = {".3gp", ".avi", ".flv", ".m4v", ".mkv", ".mov", ".mp4", ".mpeg", ".mpg", ".mts",
                  ".ogv", ".ts", ".webm", ".wmv", ".y4m"}
ROOT = Path(__file__).resolve().parent.parent
Row = dict[str, Optional[float]]
DECIMALS = {"kbit/s": 2, "enc ms": 2, "dec ms": 2, "enc MB": 0, "dec MB": 0,
            "nodes": 0, "error px": 2, "overlay frames/s": 0, "overlay MB": 0}


@dataclass
class Bench:
    clips: list[Path]
    scratch: Path
    failures: list[str] = field(default_factory=list)


def print_table(rows: dict[str, Row], with_median: bool = True) -> None:
    columns = list(next(iter(rows.values())))
    if with_median and len(rows) > 1:
        known = {column: [value for row in rows.values() if (value := row[column]) is not None]
                 for column in columns}
        rows = rows | {"**median**": {column: statistics.median(values) if values else None
                                      for column, values in known.items()}}
    print("| clip |", " | ".join(columns), "|")
    print("|---|" + "--:|" * len(columns))
    for name, row in rows.items():
        cells = ("-" if value is None else f"{value:.{DECIMALS.get(column, 1)}f}"
                 for column, value in row.items())
        print("|", name.replace("|", "\\|"), "|", " | ".join(cells), "|")


def measure_face_track(clip: Path, scratch: Path) -> Row:
    coded, drawn = scratch / "coded.mp4", scratch / "drawn.y4m"
    encoding = snhc("encode", clip, "-o", coded)
    decoding = snhc("decode", coded, "-o", drawn)
    drawn.unlink()
    psnr = snhc("compare", clip, coded).figures["psnr"]
    track = encoding.figures["track"]
    return {**{f"{region} dB": value for region, value in psnr.items()},
            "set-up kB": track["setup_bytes"] / 1000,
            "kbit/s": track["bit_rate"] and track["bit_rate"] / 1000,
            "enc ms": 1000 * encoding.cpu_seconds / track["frames"],
            "dec ms": 1000 * decoding.cpu_seconds / track["frames"],
            "enc x": encoding.figures["speed"], "dec x": decoding.figures["speed"],
            "enc MB": encoding.peak_megabytes, "dec MB": decoding.peak_megabytes}


def talking_video(bench: Bench) -> None:
    print("## Talking video\n\n"
          "dB is mean luma PSNR, in model-labelled regions. kbit/s counts all after the set-up.\n"
          "ms is the CPU time a frame of the whole command: `snhc encode`, which also decodes the\n"
          "clip, and `snhc decode` to Y4M. x is speed over real time, and MB is peak memory.\n")
    rows = {}
    for clip in bench.clips:
        try:
            rows[clip.name] = measure_face_track(clip, bench.scratch)
        except Failed as failure:
            bench.failures.append(str(failure))
    if rows:
        print_table(rows)


def high_definition(bench: Bench) -> None:
    print("## 720p\n\nThe demo's speaker, enlarged to the height of a 1280x720 picture.\n")
    clip = bench.scratch / "720p.mp4"
    write_speaker(clip, (1280, 720))
    print_table({clip.name: measure_face_track(clip, bench.scratch)})


def meshes(bench: Bench) -> None:
    # Imported last, since NumPy's memory would count in the peak of every command started after it.
    from mesh_bench import measure_meshes

    print("## Meshes\n\n"
          "On made clips of seeded noise that ripples, turns and zooms. The error is the mean\n"
          "distance of the decoded triangles' centres from the truth, in first-frame pixels.\n"
          "bit/node counts the whole track, without a texture. ms is the CPU time a frame of\n"
          "`snhc encode --region`, and of `snhc overlay` from Y4M to Y4M. MB is peak memory.\n")
    print_table({f"{width}x{height}": measure_meshes(bench.scratch, width, height)
                 for width, height in ((640, 480), (1280, 720))}, with_median=False)


SECTIONS = [talking_video, high_definition, meshes]


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"{len(os.sched_getaffinity(0))} cores of {names[0] if names else os.uname().machine}"


def clips_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise Failed(f"{folder}: is not a folder")
    return sorted(path for path in folder.absolute().iterdir()
                  if path.suffix.lower() in VIDEO_SUFFIXES)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path,
                        help="of clips, or of .fap and .fba files; default: the demo's clip")
    parser.add_argument("--plots", type=Path, default=ROOT / "docs" / "images",
                        help="the folder for the rate-distortion plots (default: %(default)s)")
    parser.add_argument("--cache", type=Path, default=ROOT / "build" / "bench-cache",
                        help="the folder that keeps the peers' figures (default: %(default)s)")
    parser.add_argument("--peers", action="store_true", help="only compare with AV1 and x264")
    parser.add_argument("--meshes", action="store_true", help="measure only the meshes")
    parser.add_argument("--calls", action="store_true",
                        help="measure only live calls: delay, rate, loss and the RTSP server")
    parser.add_argument("--scaling", action="store_true",
                        help="measure only readers and codecs, at ten times the usual size")
    parser.add_argument("--speech", action="store_true", help="measure only text to speech")
    parser.add_argument("--loading", action="store_true",
                        help="measure only how long the plugins take to load")
    parser.add_argument("--seeks", action="store_true", help="measure only seeks in long files")
    parser.add_argument("--memory", action="store_true", help="measure only memory in long runs")
    parser.add_argument("--heads", nargs="*", type=Path, metavar="MODEL",
                        help="measure only how fast heads are drawn: the built-in one, and these")
    parser.add_argument("--conference", nargs="*", type=Path, metavar="CLIP",
                        help="measure only a conference of four: of these clips, or of the sample")
    parser.add_argument("--lips", nargs="*", type=Path, metavar="CLIP",
                        help="measure only lip sync, on these clips or else the folder's")
    options = parser.parse_args()
    folder = options.folder
    if options.peers and not folder:
        parser.error("--peers needs a folder")
    if not options.plots.is_dir():
        raise Failed(f"{options.plots}: is not a folder")
    with tempfile.TemporaryDirectory(prefix="snhc-bench-") as scratch:
        if options.heads is not None:
            return head_speed(Path(scratch), options.heads)
        if options.conference is not None:
            return conference(Path(scratch), options.conference)
        if options.calls:
            # Imported here, since only this needs GStreamer's bindings.
            from call_bench import measure_calls
            return measure_calls(Path(scratch))
        if options.seeks or options.memory:
            from life_bench import memory_figures, seek_figures
            return (seek_figures if options.seeks else memory_figures)(Path(scratch))
        if options.lips:
            return lip_sync(options.lips, Path(scratch))
        if options.loading:
            return plugin_loading(Path(scratch))
        if options.scaling:
            sys.exit(subprocess.call([ROOT / "build" / "tests" / "formats" / "format-scaling"]))
        if options.speech:
            return speech_figures(Path(scratch))
        if options.meshes:
            return meshes(Bench([], Path(scratch)))
        bench = Bench(clips_in(folder) if folder else [Path(scratch, "demo.mp4")], Path(scratch))
        animations = fap_files_in(folder) if folder and not options.peers else []
        if not folder:
            write_speaker(bench.clips[0])
        elif not bench.clips and not animations:
            raise Failed(f"{folder}: has no video, .fap or .fba files")
        if options.lips is not None:
            return lip_sync(bench.clips, bench.scratch)
        print(f"# Benchmarks\n\nMeasured on {processor()}.\n", flush=True)
        if folder and bench.clips:
            bench.failures += beside_peers(bench.clips, bench.scratch, options.cache,
                                           options.plots / "video-rate-distortion.svg")
            print(flush=True)
        if not options.peers:
            codec_speed()
        if animations:
            print(flush=True)
            bench.failures += rate_distortion(animations, bench.scratch,
                                              options.plots / "fap-rate-distortion.svg")
        for section in SECTIONS if bench.clips and not options.peers else []:
            print(flush=True)
            section(bench)
    if bench.failures:
        raise Failed("\n".join(["These files are left out:", *bench.failures]))


if __name__ == "__main__":
    try:
        main()
    except Failed as failure:
        sys.exit(str(failure))
