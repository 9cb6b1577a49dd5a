#!/usr/bin/python3
"""Prints a line for each frame of a track: its time, then the FAPs that it sends or its nodes."""

import argparse
import struct
import sys
from typing import Any, Iterator

import gi  # type: ignore

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst  # type: ignore # noqa: E402

# The layouts of snhc.h. Each frame starts with its magic, version, flags and size.
FAP_FRAME = struct.Struct("=4sHHI 276s 4s 6s 69s 69s")  # values, viseme, expression, sent, released
MESH_FRAME = struct.Struct("=4sHHI I")  # the count of the nodes that follow
POINT = struct.Struct("=ff")
NO_FACE = 1


def faps_in(data: bytes) -> list[str]:
    magic, version, flags, _, packed, _, _, sent, _ = FAP_FRAME.unpack_from(data)
    if (magic, version) != (b"SFAP", 1):
        raise ValueError("a frame has an unknown layout")
    values = struct.unpack("=69i", packed)
    words = [f"{number}={values[number]}" for number in range(3, 69) if sent[number]]
    return ["no-face", *words] if flags & NO_FACE else words


def nodes_in(data: bytes) -> list[str]:
    magic, version, _, _, count = MESH_FRAME.unpack_from(data)
    if (magic, version) != (b"SM2D", 1):
        raise ValueError("a frame has an unknown layout")
    nodes = data[MESH_FRAME.size:][:count * POINT.size]
    return [f"{x:g},{y:g}" for x, y in POINT.iter_unpack(nodes)]


def buffers_of(path: str, decoder: str) -> Iterator[Any]:
    pipeline = Gst.parse_launch(
        f"filesrc name=source ! parsebin ! {decoder} ! appsink name=sink sync=false max-buffers=8")
    pipeline.get_by_name("source").set_property("location", path)
    sink = pipeline.get_by_name("sink")
    pipeline.set_state(Gst.State.PLAYING)
    try:
        while True:
            if sample := sink.emit("try-pull-sample", 50 * Gst.MSECOND):
                yield sample.get_buffer()
            elif error := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
                raise ValueError(error.parse_error()[0].message)
            elif sink.get_property("eos"):
                return
    finally:
        pipeline.set_state(Gst.State.NULL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["faps", "nodes"])
    parser.add_argument("file")
    options = parser.parse_args()
    decoder, read = {"faps": ("fapdec", faps_in),
                     "nodes": ("mesh2ddec ! video/x-mesh2d", nodes_in)}[options.kind]
    Gst.init(None)
    try:
        for buffer in buffers_of(options.file, decoder):
            print(f"{buffer.pts / Gst.SECOND:.3f}", *read(buffer.extract_dup(0, buffer.get_size())))
    except (GLib.Error, ValueError) as error:
        sys.exit(f"{options.file}: {error}")


if __name__ == "__main__":
    main()
