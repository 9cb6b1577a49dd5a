"""Runs the commands of docs/calls.md. Each step waits for its result, however long that takes."""

import statistics
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

try:
    import numpy

    import calls
    from calls import Gst, parse, playing, replaced, serving, take_buffers, wait_for
    from clips import SAMPLE
    calls.gi.require_version("GstRtspServer", "1.0")  # type: ignore
except (ImportError, ValueError) as lack:
    print(f"needs NumPy, and GStreamer and its RTSP server for Python: {lack}")
    sys.exit(77)

RATE = 15


def luma(buffer: Any) -> Any:
    return numpy.frombuffer(buffer.extract_dup(0, 240 * 180), numpy.uint8)[::7].astype(int)


class Viewer:
    """Checks that all which a receiver shows is the speaker."""

    def __init__(self, pipeline: Any, clip: calls.Clip) -> None:
        self.pipeline = pipeline
        self.screen, self.speaker = (pipeline.get_by_name(name) for name in ("screen", "speaker"))
        if self.screen is None:
            self.screen, self.speaker = (Gst.ElementFactory.make("appsink") for _ in range(2))
            pipeline.set_property("video-sink", self.screen)
            pipeline.set_property("audio-sink", self.speaker)
        self.sources = numpy.array([luma(frame) for frame in clip.frames[::4]])
        self.pictures: set[bytes] = set()
        self.sounds = 0

    def has_seen_and_heard(self, count: int) -> bool:
        """Whether that many different pictures have come, and as many buffers of sound."""
        for picture in map(luma, take_buffers(self.screen)):
            error = numpy.abs(self.sources - picture).mean(axis=1).min()
            assert error < 12, f"a picture is {error:.0f} levels from any of the clip"
            self.pictures.add(picture.tobytes())
        self.sounds += len(take_buffers(self.speaker))
        return min(len(self.pictures), self.sounds) >= count

    def watch(self, count: int, *others: Any) -> None:
        """Waits for that many more."""
        self.has_seen_and_heard(0)
        self.pictures.clear()
        self.sounds = 0
        wait_for("pictures and sound", lambda: self.has_seen_and_heard(count), self.pipeline,
                 *others)


class Delays:
    """From each packet's capture to the time at which the receiver plays it, but for a constant."""

    def __init__(self, receiver: Any, depayloader: str, clock_rate: int) -> None:
        self.seconds: list[float] = []
        self.clock_rate = clock_rate
        pad = receiver.get_by_name(depayloader).get_static_pad("sink")
        pad.add_probe(Gst.PadProbeType.BUFFER, self.add)

    def add(self, _pad: Any, info: Any) -> Any:
        packet = info.get_buffer()
        captured = int.from_bytes(packet.extract_dup(4, 4), "big") / self.clock_rate
        self.seconds.append(packet.pts / Gst.SECOND - captured)
        return Gst.PadProbeReturn.OK


class Calls(unittest.TestCase):
    recipes = calls.read_recipes()
    clip: calls.Clip

    @classmethod
    def setUpClass(cls) -> None:
        cls.clip = calls.Clip(240, 180, RATE)

    def test_a_call_is_in_sync(self) -> None:
        sender, receiver = self.recipes.sender, self.recipes.receiver
        for name in ("rtpmp4g", "rtpopus"):
            sender = replaced(sender, f"{name}pay", f"{name}pay timestamp-offset=0")
            receiver = replaced(receiver, f"{name}depay", f"{name}depay name={name}")
        with calls.Network(sender, receiver, loss=0) as network:
            calls.Camera(network.sender, self.clip)
            viewer = Viewer(network.receiver, self.clip)
            face = Delays(network.receiver, "rtpmp4g", 90000)
            sound = Delays(network.receiver, "rtpopus", 48000)

            def is_in_sync() -> bool:
                if not viewer.has_seen_and_heard(3 * RATE):
                    return False
                lag = statistics.mean(face.seconds[-RATE:]) - statistics.mean(sound.seconds[-50:])
                return abs(lag) < 0.02

            with playing(network.receiver, network.sender):
                wait_for("face and sound to agree", is_in_sync, network.sender, network.receiver)
                query = Gst.Query.new_latency()
                self.assertTrue(network.sender.query(query))
                self.assertLess(query.parse_latency()[1], 100 * Gst.MSECOND)

    def test_a_late_receiver_gets_the_head_through_loss_and_recovers_from_an_outage(self) -> None:
        sender = replaced(self.recipes.sender, "fapenc", "fapenc key-interval=0")
        with calls.Network(sender, self.recipes.receiver, loss=1) as network:
            calls.Camera(network.sender, self.clip)
            viewer = Viewer(network.receiver, self.clip)

            def lose_all(size: int) -> None:
                network.loss = 1
                end = network.sent_bytes["5000"] + size
                wait_for("packets", lambda: network.sent_bytes["5000"] > end, network.sender)

            with playing(network.sender):
                lose_all(1)
                calls.wait_seconds(1, network.sender)
                lose_all(1000)
                network.loss = 0.05
                with playing(network.receiver):
                    viewer.watch(RATE, network.sender)
                    lose_all(1500)
                    network.loss = 0.05
                    viewer.watch(2 * RATE, network.sender)

    def server_command(self, folder: str, head_interval: int) -> str:
        path = Path(folder, "clip.i420")
        path.write_bytes(b"".join(map(calls.bytes_of, self.clip.frames)))
        camera = (f"multifilesrc location={path} loop=true ! "
                  f"rawvideoparse width=240 height=180 framerate={RATE}/1 ! clocksync")
        command = replaced(self.recipes.server, "autovideosrc", camera)
        return replaced(command, "head-interval=10", f"head-interval={head_interval}")

    def test_the_server_gives_the_head_to_each_receiver_that_joins(self) -> None:
        with tempfile.TemporaryDirectory() as folder, \
                serving(self.server_command(folder, head_interval=0)) as server:
            commands = [self.recipes.rtsp_receiver] * 3 + [self.recipes.player]
            first, second, *late = (Viewer(parse(server.named_in(command)), self.clip)
                                    for command in commands)
            with playing(first.pipeline, second.pipeline):
                first.watch(5)
                second.watch(5)
                with playing(*(viewer.pipeline for viewer in late)):
                    for viewer in late:
                        viewer.watch(5)
                first.watch(5)

    def test_a_relay_passes_the_stream_on(self) -> None:
        with tempfile.TemporaryDirectory() as folder, \
                serving(self.server_command(folder, head_interval=1)) as origin, \
                serving(origin.named_in(self.recipes.relay)) as relay:
            viewer = Viewer(parse(relay.named_in(self.recipes.rtsp_receiver)), self.clip)
            with playing(viewer.pipeline):
                viewer.watch(10)


if __name__ == "__main__":
    tracker = Gst.ElementFactory.make("faptrack")
    has_model = tracker.set_state(Gst.State.PAUSED) != Gst.StateChangeReturn.FAILURE
    tracker.set_state(Gst.State.NULL)
    if not has_model or not Path(SAMPLE).exists():
        print("needs the landmark model and the sample clip")
        sys.exit(77)
    unittest.main()
