"""How long a seek takes in a long file, and whether memory grows in a long run."""

import ctypes
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import gi  # type: ignore

from clips import Failed, write_speaker

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # type: ignore # noqa: E402

FRAME = 40_000_000  # nanoseconds
LONG_RUN = 100_000  # frames
SMALL = "video/x-raw,format=I420,width=64,height=48"
STORES = {"MP4": ("mp4mux ! ", "qtdemux"), "Matroska": ("matroskamux ! ", "matroskademux"),
          "bare": ("", "snhcparse")}


@dataclass
class Clip:
    caps: Gst.Caps
    frames: list[bytes]


class HeapFigures(ctypes.Structure):
    """glibc's struct mallinfo2."""
    _fields_ = [(name, ctypes.c_size_t) for name in (
        "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost".split())]


MALLINFO = ctypes.CDLL(None).mallinfo2
MALLINFO.restype = HeapFigures


def heap_megabytes() -> float:
    figures = MALLINFO()
    return float(figures.uordblks + figures.hblkhd) / 1e6


@contextmanager
def pipeline_of(description: str, file: Optional[Path] = None) -> Iterator[Gst.Pipeline]:
    """`file` is for the element of that name."""
    pipeline = Gst.parse_launch(description)
    if file:
        pipeline.get_by_name("file").set_property("location", str(file))
    try:
        yield pipeline
    finally:
        pipeline.set_state(Gst.State.NULL)


def wait_for(pipeline: Gst.Pipeline, kind: Gst.MessageType) -> None:
    message = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE,
                                                    kind | Gst.MessageType.ERROR)
    if message.type == Gst.MessageType.ERROR:
        raise Failed(message.parse_error()[0].message)


def clip_of(speaker: Path, chain: str) -> Clip:
    """What `chain` makes of the speaker's first two seconds."""
    with pipeline_of("filesrc name=file ! qtdemux ! h264parse ! avdec_h264 ! videorate ! "
                     f"video/x-raw,framerate=25/1 ! identity eos-after=51 ! {chain} ! "
                     "appsink name=out sync=false", speaker) as pipeline:
        pipeline.set_state(Gst.State.PLAYING)
        wait_for(pipeline, Gst.MessageType.ASYNC_DONE)
        frames = []
        while sample := pipeline.get_by_name("out").emit("pull-sample"):
            caps, buffer = sample.get_caps(), sample.get_buffer()
            frames.append(buffer.extract_dup(0, buffer.get_size()))
        return Clip(caps, frames)


def to_and_fro(clip: Clip, count: int) -> Iterator[bytes]:
    """The first frame, which has the head or the texture, comes only once."""
    yield clip.frames[0]
    swing = clip.frames[1:] + clip.frames[-2:1:-1]
    for index in range(count - 1):
        yield swing[index % len(swing)]


def feed(pipeline: Gst.Pipeline, caps: Gst.Caps, frames: Iterator[bytes]) -> None:
    source = pipeline.get_by_name("in")
    source.set_property("caps", caps)
    numbered = enumerate(frames)

    def give(*_: object) -> None:
        index, data = next(numbered, (0, None))
        if data is None:
            source.emit("end-of-stream")
            return
        buffer = Gst.Buffer.new_wrapped(data)
        buffer.pts, buffer.duration = index * FRAME, FRAME
        source.emit("push-buffer", buffer)

    source.connect("need-data", give)


def play(pipeline: Gst.Pipeline) -> None:
    pipeline.set_state(Gst.State.PLAYING)
    wait_for(pipeline, Gst.MessageType.EOS)


def time_seeks(description: str, file: Path, count: int) -> list[float]:
    """Milliseconds of CPU time to open the file, for a first seek, and for a second."""
    marks = [time.process_time()]
    with pipeline_of(f"filesrc name=file ! {description} ! fakesink", file) as pipeline:
        pipeline.set_state(Gst.State.PAUSED)
        wait_for(pipeline, Gst.MessageType.ASYNC_DONE)
        marks.append(time.process_time())
        for frame in count - 125, count - 1125:  # halfway between two keys
            pipeline.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE,
                                 frame * FRAME)
            wait_for(pipeline, Gst.MessageType.ASYNC_DONE)
            marks.append(time.process_time())
    return [1000 * (after - before) for before, after in zip(marks, marks[1:])]


def seek_figures(scratch: Path) -> None:
    Gst.init(None)
    write_speaker(speaker := scratch / "speaker.mp4")
    print("## Seeks\n\nMilliseconds of CPU time, the median of 5.\n\n"
          "| Track | File | Minutes | Opening | First seek | Later seek |\n"
          "|---|---|--:|--:|--:|--:|")
    for kind, tracker, coder, player in (
            ("face", "faptrack ! fapenc retouch=false ! fapdec", "fapenc retouch=false",
             "fapdec ! faprender"),
            ("mesh", "mesh2dtrack nodes=36", "mesh2denc", "mesh2ddec ! video/x-raw")):
        halves = [clip_of(speaker, f"videoflip method={flip} ! {tracker}")
                  for flip in ("none", "horizontal-flip")]
        for count in 9_000, 90_000:
            with pipeline_of(f"appsrc name=in format=time ! {coder} ! filesink name=file",
                             bare := scratch / "bare") as pipeline:
                feed(pipeline, halves[0].caps,
                     (frame for half in halves for frame in to_and_fro(half, count // 2)))
                play(pipeline)
            for name, (muxer, demuxer) in STORES.items():
                file = scratch / name
                if muxer:
                    with pipeline_of(f"filesrc name=bare ! snhcparse ! {muxer}filesink name=file",
                                     file) as pipeline:
                        pipeline.get_by_name("bare").set_property("location", str(bare))
                        play(pipeline)
                runs = [time_seeks(f"{demuxer} ! {player}", file, count) for _ in range(5)]
                cells = " | ".join(f"{statistics.median(each):.0f}" for each in zip(*runs))
                print(f"| {kind} | {name} | {count // 1500} | {cells} |", flush=True)


def print_growth(chain: str, source: str, file: Optional[Path] = None, clip: Optional[Clip] = None,
                 cpu_seconds: float = 600) -> None:
    """Runs until LONG_RUN frames have come out, or the time is up."""
    heap: list[float] = []
    count = 0
    deadline = time.process_time() + cpu_seconds
    with pipeline_of(f"{source} ! {chain} ! fakesink name=out", file) as pipeline:
        def note(*_: object) -> Gst.PadProbeReturn:
            nonlocal count
            count += 1
            if count % 100 == 0:
                heap.append(heap_megabytes())
            if count < LONG_RUN and time.process_time() < deadline:
                return Gst.PadProbeReturn.OK
            pipeline.get_bus().post(Gst.Message.new_eos(pipeline))
            return Gst.PadProbeReturn.REMOVE

        pipeline.get_by_name("out").get_static_pad("sink").add_probe(Gst.PadProbeType.BUFFER, note)
        if clip:
            feed(pipeline, clip.caps, to_and_fro(clip, 2 * LONG_RUN))
        before = heap_megabytes()
        play(pipeline)
    tenth = max(len(heap) // 10, 1)
    early, late = (statistics.median(part) - before
                   for part in (heap[tenth:2 * tenth], heap[-tenth:]))
    print(f"| `{chain.replace(SMALL, '64x48')}` | {count} | {early:.2f} | {late:.2f} |", flush=True)


def memory_figures(scratch: Path) -> None:
    Gst.init(None)
    write_speaker(speaker := scratch / "speaker.mp4")
    print("## Memory in a long run\n\nMB of heap in use, as the median of a tenth of the run.\n\n"
          "| Elements | Frames | Second tenth | Last tenth |\n|---|--:|--:|--:|")
    fed = "appsrc name=in format=time"
    face = clip_of(speaker, "faptrack ! fapenc retouch=false ! fapdec")
    for chain in (f"fapenc ! fapdec ! faprender ! {SMALL}", "fapenc transform=dct ! fapdec",
                  "fapenc syntax=iso ! snhcparse ! fapdec",
                  "faptextenc ! faptextdec ! fapblendenc"):
        print_growth(chain, fed, clip=face)
    mesh = clip_of(speaker, "mesh2dtrack nodes=36")
    for chain in (f"mesh2denc ! mesh2ddec ! mesh2drender ! {SMALL}",
                  "mesh2dtextenc ! mesh2dtextdec"):
        print_growth(chain, fed, clip=mesh)
    print_growth("faplipsync", "audiotestsrc wave=pink-noise ! audio/x-raw,rate=16000")
    (text := scratch / "text").write_text("a 200\nm 100\no 200\n" * 9000)
    print_growth("fapphodec", "filesrc name=file", text)
    if Gst.ElementFactory.find("fapspeak"):
        text.write_text("Please keep to the marked path.\n" * 4000)
        print_growth("fapspeak", "filesrc name=file", text)
    video = clip_of(speaker, "videoscale ! video/x-raw,format=I420,width=176,height=132")
    for chain, cpu_seconds in (("faptrack ! fapenc", 60), ("fapoverlay", 30),
                               ("mesh2doverlay nodes=36", 30)):
        print_growth(chain, fed, clip=video, cpu_seconds=cpu_seconds)
