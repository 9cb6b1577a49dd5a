"""Makes the docs' contact sheets of the built-in head from what build/tools/builtin-views draws."""

import subprocess
import tempfile
from io import BytesIO
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COLUMNS = {"stock-faces": 7, "builtin-heads": 4}
LABEL_HEIGHT = 28


def write_sheet(name: str, width: int, height: int, cells: list[tuple[str, bytes]]) -> None:
    """`cells` are labels with their I420 pictures."""
    with tempfile.TemporaryDirectory() as folder:
        filters = [f"pad=iw:ih+{LABEL_HEIGHT}:color=0x303030"]
        for index, (label, _) in enumerate(cells):
            # In a file, a label needs no escaping.
            Path(folder, str(index)).write_text(label or " ")
            filters.append(f"drawtext=textfile={index}:enable='eq(n,{index})':font=Sans:"
                           f"fontsize=18:fontcolor=white:x=(w-tw)/2:y={height + 20}-ascent")
        filters.append(f"tile={COLUMNS[name]}x{len(cells) // COLUMNS[name]}")
        subprocess.run(
            ["ffmpeg", "-v", "error", "-y", "-f", "rawvideo", "-s", f"{width}x{height}", "-i", "-",
             "-vf", ",".join(filters), "-q:v", "2", ROOT / "docs" / "images" / f"{name}.jpg"],
            input=b"".join(picture for _, picture in cells), cwd=folder, check=True)


def main() -> None:
    views = BytesIO(subprocess.check_output([ROOT / "build" / "tools" / "builtin-views"]))
    sheets: dict[tuple[str, int, int], list[tuple[str, bytes]]] = {}
    while line := views.readline():
        name, width, height, label = line.decode().rstrip("\n").split(",")
        picture = views.read(int(width) * int(height) * 3 // 2)
        sheets.setdefault((name, int(width), int(height)), []).append((label, picture))
    for sheet, cells in sheets.items():
        write_sheet(*sheet, cells)


if __name__ == "__main__":
    main()
