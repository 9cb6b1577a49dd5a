#!/usr/bin/python3
"""Serves one live face track to many receivers, with gst-rtsp-server. See docs/calls.md."""

import argparse
import sys
from typing import Any

import gi  # type: ignore

gi.require_version("Gst", "1.0")
gi.require_version("GstRtspServer", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import GLib, Gst, GstRtspServer, GstVideo  # type: ignore # noqa: E402


def ask_for_head(_client: Any, _context: Any, media: list[Any]) -> None:
    """Spares a new receiver the wait for `head-interval`."""
    request = GstVideo.video_event_new_upstream_force_key_unit(Gst.CLOCK_TIME_NONE, True, 0)
    media[-1].get_element().get_by_name("pay0").get_static_pad("sink").push_event(request)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--address", default="127.0.0.1",
                        help="to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8554,
                        help="0 takes a free one (default: %(default)s)")
    parser.add_argument("pipeline", help="ends in payloaders: pay0 for the face, pay1 for sound")
    options = parser.parse_args()

    Gst.init(None)
    try:
        if Gst.parse_launch(f"( {options.pipeline} )").get_by_name("pay0") is None:
            sys.exit("the pipeline has no element named pay0")
    except GLib.Error as error:
        sys.exit(error.message)

    factory = GstRtspServer.RTSPMediaFactory()
    factory.set_launch(f"( {options.pipeline} )")
    factory.set_shared(True)  # one tracker and one encoder for all
    media: list[Any] = []

    def keep(_factory: Any, newest: Any) -> None:
        media[:] = [newest]

    factory.connect("media-configure", keep)
    server = GstRtspServer.RTSPServer(address=options.address, service=str(options.port))
    server.set_backlog(128)
    server.get_mount_points().add_factory("/face", factory)
    server.connect("client-connected",
                   lambda _, client: client.connect("play-request", ask_for_head, media))
    if server.attach(None) == 0:
        sys.exit(f"cannot listen on {options.address}, port {options.port}")
    # Receivers that vanish without a word are dropped once their sessions time out.
    GLib.timeout_add_seconds(5, lambda: server.get_session_pool().cleanup() >= 0)
    print(f"rtsp://{options.address}:{server.get_bound_port()}/face", flush=True)
    try:
        GLib.MainLoop().run()
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
