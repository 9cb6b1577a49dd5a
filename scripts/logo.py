"""Draws the logo that the demo and the benchmarks pin to a video."""

import struct
import zlib
from pathlib import Path

import numpy as np

WIDTH, HEIGHT = 384, 192
COLOURS = np.array([(255, 200, 40), (20, 170, 220), (235, 70, 110), (255, 255, 255)])


def png_chunk(tag: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + tag + body + struct.pack(">I", zlib.crc32(tag + body))


def write_logo(path: Path) -> None:
    """A strip of five coloured triangles, on a transparent ground."""
    x, y = np.meshgrid(np.arange(0.5, WIDTH), np.arange(0.5, HEIGHT))
    side = WIDTH / 3.2
    down = (y - HEIGHT / 2) / (HEIGHT * 0.7) + 0.5
    along = (x - WIDTH / 2) / side + 1.5
    rising, falling = along - (1 - down) / 2, along - down / 2 + 0.5
    index = (np.floor(rising) + np.floor(falling)).astype(int)
    edge = np.minimum(*(np.abs(part - np.round(part)) for part in (rising, falling))) * side
    inside = (index >= 0) & (index < 5) & (down > 0) & (down < 1)
    alpha = 255 * inside * np.clip(edge - 3, 0, 1)
    pixels = np.dstack([COLOURS[index % len(COLOURS)], alpha]).astype(np.uint8)
    rows = b"".join(b"\0" + row.tobytes() for row in pixels)
    path.write_bytes(b"\x89PNG\r\n\x1a\n"
                     + png_chunk(b"IHDR", struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 6, 0, 0, 0))
                     + png_chunk(b"IDAT", zlib.compress(rows)) + png_chunk(b"IEND", b""))
