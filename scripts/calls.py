"""Runs the commands of docs/calls.md on the loopback interface, for its tests and benchmarks."""

import os
import random
import re
import selectors
import shlex
import socket
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple

import gi  # type: ignore

from clips import SAMPLE, Failed

gi.require_version("Gst", "1.0")
from gi.repository import Gio, Gst as Gst  # type: ignore # noqa: E402

Gst.init(None)

ROOT = Path(__file__).resolve().parent.parent
LOOPBACK = "127.0.0.1"
HANG_SECONDS = 120
MICROPHONE = "audiotestsrc is-live=true wave=pink-noise samplesperbuffer=960"


class Recipes(NamedTuple):
    sender: str
    receiver: str
    server: str
    player: str
    rtsp_receiver: str
    relay: str


def read_recipes() -> Recipes:
    page = re.sub(r"\\\n *", "", (ROOT / "docs" / "calls.md").read_text())
    return Recipes(*re.findall(r"^    (?:gst-launch-1.0|examples/rtsp_server.py) (.*)", page, re.M))


def replaced(text: str, old: str, new: str) -> str:
    if old not in text:
        raise Failed(f"docs/calls.md: a command no longer has '{old}'")
    return text.replace(old, new)


def parse(command: str) -> Any:
    """As gst-launch-1.0 does, but with stand-ins for the devices."""
    for device, stand_in in {"autovideosrc": "appsrc name=camera is-live=true format=time",
                             "autoaudiosrc": MICROPHONE,
                             "autovideosink": "appsink name=screen",
                             "autoaudiosink": "appsink name=speaker"}.items():
        command = command.replace(device, stand_in)
    return Gst.parse_launchv(shlex.split(command))


@contextmanager
def playing(*pipelines: Any) -> Iterator[None]:
    try:
        for pipeline in pipelines:
            pipeline.set_state(Gst.State.PLAYING)
        yield
        check(*pipelines)
    finally:
        for pipeline in pipelines:
            pipeline.set_state(Gst.State.NULL)


def check(*pipelines: Any) -> None:
    """Raises the first error, and shares out latency as any application does."""
    for pipeline in pipelines:
        while message := pipeline.get_bus().pop():
            if message.type == Gst.MessageType.ERROR:
                raise Failed(f"{message.src.name}: {message.parse_error()}")
            if message.type == Gst.MessageType.LATENCY:
                pipeline.recalculate_latency()


def wait_for(what: str, has_happened: Callable[[], bool], *pipelines: Any) -> None:
    deadline = time.monotonic() + HANG_SECONDS
    while not has_happened():
        check(*pipelines)
        if time.monotonic() > deadline:
            raise Failed(f"waited in vain for {what}")
        time.sleep(0.05)


def wait_seconds(seconds: float, *pipelines: Any) -> None:
    end = time.monotonic() + seconds
    wait_for("the clock", lambda: time.monotonic() >= end, *pipelines)


def take_buffers(appsink: Any) -> list[Any]:
    """Those that have arrived since the last call."""
    buffers = []
    while sample := appsink.emit("try-pull-sample", 0):
        buffers.append(sample.get_buffer())
    return buffers


def bytes_of(buffer: Any) -> bytes:
    return bytes(buffer.extract_dup(0, buffer.get_size()))


def run_to_end(pipeline: Any) -> list[Any]:
    """Returns the buffers that reached the appsink named out."""
    sink = pipeline.get_by_name("out")
    buffers: list[Any] = []

    def has_ended() -> bool:
        buffers.extend(take_buffers(sink))
        return bool(buffers and sink.get_property("eos"))

    with playing(pipeline):
        wait_for("the end of a pipeline", has_ended, pipeline)
    return buffers


class Clip:
    """The demo's speaker, as raw frames."""

    def __init__(self, width: int, height: int, rate: int) -> None:
        self.width, self.height, self.rate = width, height, rate
        self.caps = f"video/x-raw,format=I420,width={width},height={height},framerate={rate}/1"
        self.source = (f"filesrc location={SAMPLE} ! qtdemux ! h264parse ! avdec_h264 ! "
                       "videorate ! videocrop left=120 top=90 right=920 bottom=450 ! "
                       f"videoscale ! {self.caps}")
        self.frames = run_to_end(parse(self.source + " ! appsink name=out sync=false"))


class Camera:
    """Plays a clip to and fro in real time, into the appsrc named camera."""

    def __init__(self, pipeline: Any, clip: Clip) -> None:
        self.shot_at: list[float] = []  # by time.monotonic()
        self.clip = clip
        self.start = 0
        source = pipeline.get_by_name("camera")
        source.set_property("caps", Gst.Caps.from_string(clip.caps))
        source.set_property("min-latency", 0)
        source.connect("need-data", self.shoot)

    def shoot(self, source: Any, _size: int) -> None:
        clock = source.get_clock()
        now = clock.get_time() - source.get_base_time() if clock else 0
        number, last = len(self.shot_at), len(self.clip.frames) - 1
        if number == 0:
            self.start = now
        frame = self.clip.frames[last - abs(number % (2 * last) - last)].copy_deep()
        frame.pts = frame.dts = self.start + number * Gst.SECOND // self.clip.rate
        time.sleep(max(0, frame.pts - now) / Gst.SECOND)
        self.shot_at.append(time.monotonic())
        source.emit("push-buffer", frame)


def free_socket() -> socket.socket:
    bound = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    bound.bind((LOOPBACK, 0))
    return bound


def listen_on(udpsrc: Any, bound: socket.socket) -> None:
    udpsrc.set_property("socket", Gio.Socket.new_from_fd(os.dup(bound.fileno())))


def sending_to(bound: socket.socket) -> str:
    return f"udpsink bind-address={LOOPBACK} host={LOOPBACK} port={bound.getsockname()[1]}"


class Network:
    """Joins a sender and a receiver through free ports, in place of those that they name.

    Every packet, either way, takes 25 ms or is lost. Each port has its own seeded losses.
    """

    DELAY = 0.025
    HEADERS = 28  # bytes of UDP and IPv4

    def __init__(self, sender: str, receiver: str, loss: float, seed: int = 1) -> None:
        ports = re.findall(r"udpsrc port=(\d+)", sender + receiver)
        self.entries = {port: free_socket() for port in ports}
        self.exits = {port: free_socket() for port in ports}
        self.chances = {port: random.Random(f"{seed} {port}") for port in ports}
        self.sent_bytes = dict.fromkeys(ports, 0)
        self.loss = loss
        self.sender, self.receiver = self.connect(sender), self.connect(receiver)
        self.is_running = True
        self.thread = threading.Thread(target=self.carry)

    def connect(self, command: str) -> Any:
        command = re.sub(r"udpsink host=\$PEER port=(\d+)",
                         lambda found: sending_to(self.entries[found[1]]), command)
        pipeline = parse(re.sub(r"udpsrc port=(\d+)", r"udpsrc name=port\1", command))
        for port, bound in self.exits.items():
            if udpsrc := pipeline.get_by_name(f"port{port}"):
                listen_on(udpsrc, bound)
        return pipeline

    def __enter__(self) -> "Network":
        self.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.is_running = False
        self.thread.join()
        for bound in [*self.entries.values(), *self.exits.values()]:
            bound.close()

    def carry(self) -> None:
        on_the_way: deque[tuple[float, str, bytes]] = deque()
        with selectors.DefaultSelector() as selector:
            for port, entry in self.entries.items():
                selector.register(entry, selectors.EVENT_READ, port)
            while self.is_running:
                pause = on_the_way[0][0] - time.monotonic() if on_the_way else 0.1
                for key, _ in selector.select(pause):
                    packet = self.entries[key.data].recv(65536)
                    self.sent_bytes[key.data] += len(packet) + self.HEADERS
                    if self.chances[key.data].random() >= self.loss:
                        on_the_way.append((time.monotonic() + self.DELAY, key.data, packet))
                while on_the_way and on_the_way[0][0] <= time.monotonic():
                    _, port, packet = on_the_way.popleft()
                    self.entries[port].sendto(packet, self.exits[port].getsockname())


class Server(NamedTuple):
    url: str  # for RTP inside the RTSP connection, since rtspsrc binds its UDP to all interfaces
    pid: int

    def named_in(self, command: str) -> str:
        return replaced(command, "rtsp://$HOST:8554/face", self.url)


@contextmanager
def serving(command: str) -> Iterator[Server]:
    pipeline = shlex.split(command.replace("autoaudiosrc", MICROPHONE))[-1]
    words = [sys.executable, str(ROOT / "examples" / "rtsp_server.py"),
             "--address", LOOPBACK, "--port", "0", pipeline]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = process.stdout.readline().strip() if process.stdout else ""
            if not url:
                raise Failed("the RTSP server did not start")
            yield Server(replaced(url, "rtsp:", "rtspt:"), process.pid)
        finally:
            process.kill()
