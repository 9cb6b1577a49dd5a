"""Codes a real clip, draws it again, pins a logo to it, and writes the results into demo/."""

import os
import sys
from pathlib import Path

from clips import CREDIT, Failed, snhc, write_speaker
from logo import write_logo

FOREHEAD = "86,35 128,35 130,57 84,57"


def pin_logo(source: Path, logo: Path, pinned: Path, sheet: Path) -> None:
    write_logo(logo)
    snhc("overlay", source, "-o", pinned, "--picture", logo, "--region", FOREHEAD,
         show_progress=True)
    snhc("compare", source, pinned, "-o", sheet, show_progress=True)


def main() -> None:
    folder = Path(os.path.relpath(Path(__file__).resolve().parent.parent / "demo"))
    folder.mkdir(exist_ok=True)
    source, face, drawn, both, sheet = (folder / name for name in (
        "source.mp4", "face.mp4", "decoded.mp4", "side-by-side.mp4", "demo.png"))
    logo, pinned, pinned_sheet = (folder / name for name in (
        "logo.png", "overlay.mp4", "overlay.png"))
    write_speaker(source)
    encoding = snhc("encode", source, "-o", face, show_progress=True).figures
    decoding = snhc("decode", face, "-o", drawn, show_progress=True).figures
    psnr = snhc("compare", source, face, "-o", both, show_progress=True).figures["psnr"]
    snhc("compare", source, face, "-o", sheet, show_progress=True)
    pin_logo(source, logo, pinned, pinned_sheet)

    track = encoding["track"]
    print(f"""
Clip        {track['width']}x{track['height']}, {track['frames']} frames, {track['seconds']:.1f} s
Face track  {track['setup_bytes'] / 1000:.1f} kB of set-up, \
then {track['bit_rate'] / 1000:.2f} kbit/s
Luma PSNR   face {psnr['face']:.1f} dB, mouth {psnr['mouth']:.1f} dB, frame {psnr['frame']:.1f} dB
Speed       encode {encoding['speed']:.1f}x real time, decode to H.264 {decoding['speed']:.1f}x
""")
    for path, content in ((source, "the speaker, as ordinary video"),
                          (face, "the face track, and the audio as it was"),
                          (drawn, "drawn from face.mp4 alone"),
                          (both, "source on the left, face track on the right"),
                          (sheet, "source above, face track below"),
                          (pinned, "logo.png, pinned to the forehead by a mesh"),
                          (pinned_sheet, "source above, overlay below")):
        print(f"{str(path):{len(str(both))}}  {content}")
    print(f"\n{CREDIT}")


if __name__ == "__main__":
    try:
        main()
    except Failed as failure:
        sys.exit(str(failure))
