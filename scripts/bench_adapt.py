#!/usr/bin/env python3
"""Measure the CPU time and memory of `snhc adapt` on ever finer copies of a scan."""

import argparse
import json
import os
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

Point = tuple[float, ...]
Corner = tuple[int, int]  # a position's number and a texture coordinate's, from 1


def read_obj(path: Path) -> tuple[list[Point], list[Point], list[list[Corner]]]:
    """Read an OBJ file whose faces all have texture coordinates."""
    lists: dict[str, list[Point]] = {"v": [], "vt": []}
    triangles = []
    for kind, *words in filter(None, map(str.split, path.read_text().splitlines())):
        if kind in lists:
            lists[kind].append(tuple(map(float, words[:3])))
        elif kind == "f":
            corners = [(int(word.split("/")[0]), int(word.split("/")[1])) for word in words]
            triangles += [[corners[0], *pair] for pair in zip(corners[1:], corners[2:])]
    return lists["v"], lists["vt"], triangles


def write_finer(source: Path, target: Path, cuts: int) -> int:
    """Cut each edge into `cuts` pieces, and return the number of vertices."""
    positions, texels, triangles = read_obj(source)
    numbers: list[dict[frozenset[tuple[int, int]], int]] = [{}, {}]
    with target.open("w") as file:

        def number(kind: int, corners: list[Corner], shares: tuple[int, int, int]) -> int:
            key = frozenset((c[kind], share) for c, share in zip(corners, shares) if share)
            if key not in numbers[kind]:
                numbers[kind][key] = len(numbers[kind]) + 1
                points = [(positions, texels)[kind][c[kind] - 1] for c in corners]
                mean = [sum(v * s for v, s in zip(axis, shares)) / cuts for axis in zip(*points)]
                print(("v", "vt")[kind], *(f"{value:.6g}" for value in mean), file=file)
            return numbers[kind][key]

        for corners in triangles:
            names = {
                (i, j): "/".join(str(number(k, corners, (cuts - i - j, i, j))) for k in (0, 1))
                for i in range(cuts + 1)
                for j in range(cuts + 1 - i)
            }
            for i, j in names:
                if i + j < cuts:
                    print("f", names[i, j], names[i + 1, j], names[i, j + 1], file=file)
                if i + j < cuts - 1:
                    print("f", names[i + 1, j], names[i + 1, j + 1], names[i, j + 1], file=file)
    return len(numbers[0])


def measure(scan: Path, texture: Path) -> str:
    """Run the command, and return its cells of the table."""
    output = scan.with_suffix(".glb")
    command = ["snhc", "adapt", str(scan), "--texture", str(texture), "-o", str(output), "--json"]
    with tempfile.TemporaryFile() as report:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=report).pid, 0)
        if status != 0:
            raise SystemExit("snhc adapt failed")
        report.seek(0)
        distance = json.load(report)["face_distance"]
    seconds = usage.ru_utime + usage.ru_stime
    return f"{seconds:.1f} | {usage.ru_maxrss * 1024e-6:.0f} | {100 * distance:.2f} %"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scan", type=Path, help="an OBJ file with texture coordinates")
    parser.add_argument("texture", type=Path)
    parser.add_argument("cuts", type=int, nargs="+", help="pieces to cut each edge into")
    options = parser.parse_args()
    print("| Vertices | CPU s | Peak MB | Face distance |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        scan = Path(folder, "scan.obj")
        for cuts in options.cuts:
            # The command would inherit this process's peak memory, so another does the writing.
            with ProcessPoolExecutor(1) as writer:
                count = writer.submit(write_finer, options.scan, scan, cuts).result()
            print(f"| {count:,} | {measure(scan, options.texture)} |", flush=True)


if __name__ == "__main__":
    main()
