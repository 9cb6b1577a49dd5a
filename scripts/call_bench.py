"""Measures the figures of docs/calls.md."""

import os
import shlex
import statistics
import time
from contextlib import ExitStack, chdir
from itertools import groupby
from pathlib import Path
from typing import Any

import calls
from calls import Gst, parse, playing, replaced, take_buffers

RATE = 30
PACKINGS = [(1, 0), (1, 2), (2, 0), (2, 2), (4, 0), (4, 2), (8, 0), (8, 2), (15, 0), (15, 2)]
CALL_ENCODER = "fapenc redundancy=2"
FEEDBACK = "rtcp-fb-nack-pli=true, rtcp-fb-ccm-fir=true, "
LOSS_SECONDS = 100
FAP_VALUES = slice(12, 12 + 4 * 69)  # of an SnhcFapFrame


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print_row(*names)
    print("|---|" + "--:|" * (len(names) - 1))


class Stopwatch:
    """Notes the time, and the CPU time of its thread, as each buffer enters an element."""

    def __init__(self, element: Any) -> None:
        self.times: list[float] = []
        self.cpu_times: list[float] = []
        element.get_static_pad("sink").add_probe(Gst.PadProbeType.BUFFER, self.note)

    def note(self, _pad: Any, _info: Any) -> Any:
        self.times.append(time.monotonic())
        self.cpu_times.append(time.thread_time())
        return Gst.PadProbeReturn.OK

    def cpu_for(self, later: int) -> float:
        return self.cpu_times[later] - self.cpu_times[later - 1]


def camera_to_screen(clip: calls.Clip) -> None:
    steady = range(3 * RATE, 23 * RATE)
    print(f"\n## Delay\n\nFrom a camera's buffer to the drawn frame at {clip.width}x{clip.height}, "
          f"over {len(steady)} frames after the first {steady.start}.\n")
    caps = next(word for word in shlex.split(calls.read_recipes().receiver) if "MPEG4" in word)
    with calls.free_socket() as bound:
        sender = parse(f"autovideosrc ! videoconvert ! queue ! faptrack name=in ! {CALL_ENCODER} ! "
                       f"rtpmp4gpay ! {calls.sending_to(bound)} sync=false async=false")
        receiver = parse(f"udpsrc name=in '{caps}' ! rtpmp4gdepay ! fapdec ! faprender ! "
                         "fakesink name=screen sync=false")
        calls.listen_on(receiver.get_by_name("in"), bound)
        camera = calls.Camera(sender, clip)
        tracker = Stopwatch(sender.get_by_name("in"))
        screen = Stopwatch(receiver.get_by_name("screen"))
        with playing(receiver, sender):
            calls.wait_for("frames", lambda: len(screen.times) > steady.stop, sender, receiver)
    rows = {"By the clock": [screen.times[n] - camera.shot_at[n] for n in steady],
            "CPU time of both ends": [tracker.cpu_for(n + 1) + screen.cpu_for(n) for n in steady]}
    print_header("ms", "Median", "95 %", "99 %", "Most")
    for name, seconds in rows.items():
        ranks = statistics.quantiles(seconds, n=100)
        print_row(name, *(f"{1000 * value:.1f}"
                          for value in (ranks[49], ranks[94], ranks[98], max(seconds))))
    print(f"\nThe first frame took {screen.times[0] - camera.shot_at[0]:.2f} s. "
          f"The load average was {os.getloadavg()[0]:.1f}.")


def wire_rates(clip: calls.Clip, track: Path) -> None:
    print("\n## Rate on the wire\n\nAll after the first head, with RTP, UDP and IPv4.\n")
    run = f"{clip.source} ! faptrack ! fapenc ! tee name=coded ! queue ! filesink location={track}"
    calls.run_to_end(parse(run + " coded. ! queue ! appsink name=out sync=false"))
    rates = {}
    for frames, redundancy in PACKINGS:
        packets = calls.run_to_end(parse(
            f"filesrc location={track} ! snhcparse ! fapdec ! fapenc redundancy={redundancy} "
            f"frames-per-packet={frames} ! rtpmp4gpay ! appsink name=out sync=false"))
        size = sum(packet.get_size() + calls.Network.HEADERS for packet in packets
                   if packet.pts > packets[0].pts)
        rates[frames, redundancy] = 8 * size * RATE / (len(clip.frames) - frames) / 1000
    print_header("`frames-per-packet`", "Added delay ms", "kbit/s", "With `redundancy=2`")
    for frames in sorted({frames for frames, _ in PACKINGS}):
        print_row(frames, round(1000 * (frames - 1) / RATE), f"{rates[frames, 0]:.1f}",
                  f"{rates[frames, 2]:.1f}")


def replaying(command: str, track: Path) -> str:
    """Plays a coded track over and over in place of the camera and the tracker."""
    tracking = command[command.index("autovideosrc"):command.index("fapenc")]
    return command.replace(
        tracking, f"multifilesrc location={track} loop=true ! snhcparse ! fapdec ! clocksync ! ")


def remedies(track: Path) -> dict[str, tuple[str, str]]:
    """The sender and the receiver of each, without retouches, which would dictate the keys."""
    recipes = calls.read_recipes()
    asking = replaced(recipes.receiver, "faprender ! videoconvert ! queue ! autovideosink",
                      "appsink name=screen sync=false async=false")
    asking = asking[:asking.index("rtpopusdepay")] + "rtpopusdepay ! fakesink async=false"
    silent = replaced(asking, FEEDBACK, "")

    def sending(properties: str = "", after: str = "") -> str:
        return replaced(
            replaying(recipes.sender, track), f"{CALL_ENCODER} ! rtpmp4gpay pt=96",
            f"fapenc retouch=false {properties} ! tee name=coded coded. ! fapdec ! "
            f"appsink name=truth sync=false async=false coded. ! rtpmp4gpay pt=96 {after}")

    return {
        "None": (sending(), silent),
        "`key-interval=10`": (sending("key-interval=10"), silent),
        "Key requests": (sending(), asking),
        "Key requests, `rtpredenc distance=1`": (
            sending(after="! rtpredenc pt=98 distance=1 allow-no-red-blocks=true"),
            replaced(asking, "rtp.recv_rtp_sink_0", "rtpreddec pt=98 ! rtp.recv_rtp_sink_0")),
        "Key requests, NACK with `rtprtxqueue`": (
            sending(after="! rtprtxqueue"),
            replaced(asking, "do-lost=true", "do-lost=true do-retransmission=true")),
        "`redundancy=2`": (sending("redundancy=2"), silent),
        "Key requests, `redundancy=1`": (sending("redundancy=1"), asking),
        "Key requests, `redundancy=2`": (sending("redundancy=2"), asking),
        "The same, `frames-per-packet=4`": (sending("redundancy=2 frames-per-packet=4"), asking)}


def timed_frames(appsink: Any) -> list[tuple[float, bytes]]:
    return [(buffer.pts / Gst.SECOND, calls.bytes_of(buffer)[FAP_VALUES])
            for buffer in take_buffers(appsink)]


def compare_ends(network: calls.Network, start: float) -> tuple[float, list[float], int]:
    """Returns the share of the moving frames that arrived, each freeze's seconds, and how many
    frames came out that were never sent."""
    shown: dict[bytes, list[float]] = {}
    for when, frame in timed_frames(network.receiver.get_by_name("screen")):
        shown.setdefault(frame, []).append(when)
    sent = timed_frames(network.sender.get_by_name("truth"))
    # The clip repeats, so a frame is looked for near its own time.
    moves = [(when, any(abs(other - when) < 2 for other in shown.get(frame, [])))
             for (_, before), (when, frame) in zip(sent, sent[1:])
             if frame != before and start < when < start + LOSS_SECONDS]
    runs = [(has_arrived, next(run)[0])
            for has_arrived, run in groupby(moves, lambda move: move[1])]
    freezes = [end - begin for (has_arrived, begin), (_, end) in zip(runs, runs[1:])
               if not has_arrived]
    share = statistics.mean(has_arrived for _, has_arrived in moves)
    return share, freezes, len(shown.keys() - {frame for _, frame in sent})


def under_loss(track: Path) -> None:
    start = 3
    print(f"\n## Loss\n\n{LOSS_SECONDS} s with 5 % of all packets lost, and 25 ms each way.\n")
    with ExitStack() as stack:
        networks = {name: stack.enter_context(calls.Network(*commands, loss=0))
                    for name, commands in remedies(track).items()}
        pipelines = [end for each in networks.values() for end in (each.receiver, each.sender)]
        stack.enter_context(playing(*pipelines))
        calls.wait_seconds(start, *pipelines)
        for network in networks.values():
            network.loss = 0.05
            network.sent_bytes["5000"] = 0
        calls.wait_seconds(LOSS_SECONDS, *pipelines)
        sizes = {name: network.sent_bytes["5000"] for name, network in networks.items()}
        calls.wait_seconds(start, *pipelines)
        print_header("Remedy", "Frames that move, %", "Freezes", "Mean freeze s", "Longest",
                     "Wrong frames", "kbit/s")
        for name, network in networks.items():
            share, freezes, wrong = compare_ends(network, start)
            print_row(name, f"{100 * share:.1f}", len(freezes),
                      f"{statistics.mean(freezes or [0]):.2f}", f"{max(freezes or [0]):.2f}", wrong,
                      f"{8 * sizes[name] / LOSS_SECONDS / 1000:.1f}")


def usage_of(pid: int) -> tuple[float, float]:
    """Seconds of CPU so far, and megabytes resident."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return ((int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"),
            int(fields[21]) * os.sysconf("SC_PAGESIZE") / 1e6)


def count_of(sink: Any) -> int:
    return int(sink.get_property("stats").get_value("rendered"))


def server_cost(track: Path) -> None:
    seconds = 10
    print("\n## The RTSP server\n\nFace and sound over TCP, without the tracker.\n")
    print_header("Receivers", "% of a core", "MB", "Face packets a second, at least")
    for count in (1, 50, 100):
        with calls.serving(replaying(calls.read_recipes().server, track)) as server:
            receivers = parse(" ".join(
                f"rtspsrc location={server.url} latency=150 name=in{n} in{n}. ! "
                f"application/x-rtp,media=video ! fakesink name=face{n} async=false"
                for n in range(count)))
            sinks = [receivers.get_by_name(f"face{n}") for n in range(count)]
            with playing(receivers):
                calls.wait_for("all receivers", lambda: all(
                    sink.get_property("last-sample") for sink in sinks), receivers)
                calls.wait_seconds(3, receivers)
                (before, _), start = usage_of(server.pid), list(map(count_of, sinks))
                calls.wait_seconds(seconds, receivers)
                (after, megabytes), end = usage_of(server.pid), list(map(count_of, sinks))
        least = min(last - first for first, last in zip(start, end))
        print_row(count, f"{100 * (after - before) / seconds:.1f}", f"{megabytes:.0f}",
                  round(least / seconds))


def measure_calls(scratch: Path) -> None:
    print(f"# Calls\n\nThe demo's speaker at {RATE} frames a second.")
    # The track's name goes into pipeline descriptions, where the folder's might not be safe.
    with chdir(scratch):
        clip, track = calls.Clip(640, 480, RATE), Path("speaker.snhc")
        camera_to_screen(clip)
        wire_rates(clip, track)
        under_loss(track)
        server_cost(track)
