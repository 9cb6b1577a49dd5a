"""How long each plugin takes to load, with the libraries that it brings."""

import ctypes
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from inspection import PLUGINS, details_in, inspect

RUNS = 21


def load(path: str) -> None:
    """Uses ctypes, since the bindings would have loaded some of those libraries already."""
    gstreamer = ctypes.CDLL("libgstreamer-1.0.so.0")
    gstreamer.gst_plugin_load_file.restype = ctypes.c_void_p
    gstreamer.gst_init(None, None)
    wall, cpu = time.perf_counter(), time.process_time()
    if not gstreamer.gst_plugin_load_file(os.fsencode(path), None):
        sys.exit(f"{path} cannot be loaded")
    print(time.perf_counter() - wall, time.process_time() - cpu)


def plugin_loading(scratch: Path) -> None:
    print(f"## Loading\n\nThe median of {RUNS} new processes.\n\n"
          "| Plugin | ms | CPU ms |\n|---|--:|--:|")
    alone = os.environ | {"GST_PLUGIN_PATH": "", "GST_PLUGIN_SYSTEM_PATH": "",
                          "GST_REGISTRY": str(scratch / "registry.bin")}
    for plugin in PLUGINS:
        if path := details_in(inspect(plugin), "Plugin Details").get("Filename"):
            runs = [subprocess.check_output([sys.executable, __file__, path], env=alone).split()
                    for _ in range(RUNS)]
            wall, cpu = (1000 * statistics.median(map(float, times)) for times in zip(*runs))
            print(f"| {plugin} | {wall:.1f} | {cpu:.1f} |")


if __name__ == "__main__":
    load(sys.argv[1])
