"""Measures mesh tracking on a made clip whose motion is known, and the speed of an overlay."""

import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Optional

import numpy as np
from numpy.typing import NDArray

from clips import Failed, snhc
from logo import write_logo

Array = NDArray[np.float64]
Row = dict[str, Optional[float]]
FRAMES, RATE = 100, 25
REGION = ((0.28, 0.25), (0.72, 0.25), (0.72, 0.75), (0.28, 0.75))  # shares of the frame


class MadeClip:
    """Seeded noise with a photograph's spectrum, which ripples, turns, zooms and sways."""

    def __init__(self, folder: Path, width: int, height: int) -> None:
        self.path = folder / f"{width}x{height}.y4m"
        self.width, self.height = width, height
        self.region = " ".join(f"{x * width:g},{y * height:g}" for x, y in REGION)
        # A command's peak memory counts that of the process which starts it, so keep ours low.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(self.write).result()

    def write(self) -> None:
        width, height = self.width, self.height
        random = np.random.default_rng(1)
        frequency = np.hypot(*np.meshgrid(np.fft.rfftfreq(width, 1), np.fft.fftfreq(height, 1)))
        spectrum = np.fft.rfft2(random.normal(size=(height, width)))
        texture = np.fft.irfft2(spectrum * np.exp(-20 * frequency ** 2) / (frequency + 0.01))
        texture = 128 + 40 * texture / texture.std()
        with self.path.open("wb") as file:
            file.write(f"YUV4MPEG2 W{width} H{height} F{RATE}:1 Ip A1:1 C420jpeg\n".encode())
            for index in range(FRAMES):
                luma = self.draw(texture, index) + random.normal(0, 2, (height, width))
                file.write(b"FRAME\n" + luma.round().clip(16, 235).astype(np.uint8).tobytes()
                           + bytes([128]) * (width * height // 2))

    def origin(self, x: Array, y: Array, index: int) -> tuple[Array, Array]:
        """Where points of a frame were in the first one."""
        time, unit = index / RATE, self.height / 480
        x = x - self.width / 2 - 60 * unit * np.sin(1.4 * time)
        y = y - self.height / 2 - 25 * unit * np.sin(2 * time)
        ripple = 8 * unit * min(time, 1)
        x = x + ripple * np.sin(y / (60 * unit) + 2 * time)
        y = y + ripple * np.sin(x / (75 * unit) - 1.5 * time)
        angle, zoom = 0.25 * np.sin(time), 1 + 0.12 * np.sin(1.6 * time)
        cos, sin = zoom * np.cos(angle), zoom * np.sin(angle)
        return cos * x - sin * y + self.width / 2, sin * x + cos * y + self.height / 2

    def draw(self, texture: Array, index: int) -> Array:
        x, y = self.origin(np.arange(0.5, self.width)[None], np.arange(0.5, self.height)[:, None],
                           index)
        (left, across), (top, down) = np.divmod(x - 0.5, 1), np.divmod(y - 0.5, 1)
        corner = top.astype(int) * self.width + left.astype(int)
        a, b, c, d = (texture.take(corner + step, mode="wrap")
                      for step in (0, 1, self.width, self.width + 1))
        return np.asarray((a + (b - a) * across) * (1 - down) + (c + (d - c) * across) * down)


def measure_track(clip: MadeClip) -> Row:
    coded, text = clip.path.with_suffix(".mp4"), clip.path.with_suffix(".jsonl")
    encoding = snhc("encode", clip.path, "-o", coded, "--region", clip.region, "--texture", "false")
    snhc("decode", coded, "-o", text)
    errors, node_count = [], 0
    for index, frame in enumerate(map(json.loads, text.read_text().splitlines())):
        if not frame["nodes"]:
            raise Failed(f"{clip.path.name}: the object is lost in frame {index}")
        if frame["key"]:
            triangles = np.array(frame["triangles"])
            origins = np.array(frame["origins"])[triangles].mean(axis=1)
        centres = np.array(frame["nodes"])[triangles].mean(axis=1)
        x, y = clip.origin(centres[:, 0], centres[:, 1], index)
        errors.append(np.hypot(x - origins[:, 0], y - origins[:, 1]).mean())
        node_count += len(frame["nodes"])
    return {"nodes": node_count / FRAMES, "error px": float(np.mean(errors)),
            "bit/node": 8 * encoding.figures["track"]["bytes"] / node_count,
            "enc ms": 1000 * encoding.cpu_seconds / FRAMES}


def measure_overlay(clip: MadeClip) -> Row:
    logo, drawn = clip.path.with_name("logo.png"), clip.path.with_name("overlay.y4m")
    write_logo(logo)
    run = snhc("overlay", clip.path, "-o", drawn, "--picture", logo, "--region", clip.region)
    drawn.unlink()
    return {"overlay ms": 1000 * run.cpu_seconds / FRAMES,
            "overlay frames/s": run.figures["speed"] * RATE, "overlay MB": run.peak_megabytes}


def measure_meshes(scratch: Path, width: int, height: int) -> Row:
    clip = MadeClip(scratch, width, height)
    return measure_track(clip) | measure_overlay(clip)
