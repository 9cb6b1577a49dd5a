"""Usage: package.py BUILD. Makes a Debian package in a configured build folder.

DEBFULLNAME and DEBEMAIL name its maintainer, and SOURCE_DATE_EPOCH fixes its date.
"""

import gzip
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from email.utils import formatdate
from pathlib import Path
from typing import Any, Union

ROOT = Path(__file__).resolve().parent.parent
NAME = "gst-snhc"
# The verbs need these for containers, h264parse, x264enc, and decoding H.264 and AAC.
STOCK_PLUGINS = ["gstreamer1.0-libav", "gstreamer1.0-plugins-bad", "gstreamer1.0-plugins-base",
                 "gstreamer1.0-plugins-good", "gstreamer1.0-plugins-ugly"]
DESCRIPTION = """GStreamer plugin for MPEG-4 face and 2D mesh animation
 The elements turn a talking video into a 3D head and a stream of face
 animation parameters, store that in MP4 or send it over RTP, and draw it again.
 They also pin a picture to a moving object, and make talking heads from text.
 .
 This package has the plugins, the snhc command, the face landmark model and a
 C header for the buffers."""


def output_of(*words: Union[str, Path], folder: Union[Path, None] = None) -> str:
    return subprocess.check_output(words, cwd=folder, text=True).strip()


def introspect(build: Path, subject: str) -> Any:
    return json.loads((build / "meson-info" / f"intro-{subject}.json").read_text())


def option_of(build: Path, name: str) -> Any:
    return next(row["value"] for row in introspect(build, "buildoptions") if row["name"] == name)


def stage(build: Path, tree: Path) -> None:
    """Installs what is built into `tree`, and keeps the record that `ninja uninstall` goes by."""
    record = build / "meson-logs" / "install-log.txt"
    kept = record.read_bytes() if record.exists() else None
    try:
        output_of("meson", "install", "-C", build, "--no-rebuild", "--quiet", "--destdir", tree)
    finally:
        record.unlink(missing_ok=True)
        if kept is not None:
            record.write_bytes(kept)


def files_in(tree: Path) -> list[Path]:
    return sorted(path for path in tree.rglob("*") if path.is_file() and not path.is_symlink())


def write_gzip(path: Path, content: bytes) -> None:
    path.write_bytes(gzip.compress(content, mtime=0))


def library_packages(programs: list[Path]) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        # The tool reads a source package's control file, though it needs nothing from it.
        Path(scratch, "debian").mkdir()
        Path(scratch, "debian", "control").touch()
        found = output_of("dpkg-shlibdeps", "-O", "--warnings=0", *programs, folder=Path(scratch))
    return found.removeprefix("shlibs:Depends=")


def follow_policy(share: Path, changelog: str) -> None:
    """Gives the documents the places and forms that Debian expects."""
    docs = share / "doc" / NAME
    (docs / "copyright").write_bytes((ROOT / "install" / "copyright").read_bytes())
    (docs / "LICENSE").unlink()
    (docs / "LICENSE").symlink_to("copyright")  # for the README's link
    write_gzip(docs / "changelog.gz", changelog.encode())
    for page in share.glob("man/man1/*.1"):
        write_gzip(page.with_suffix(".1.gz"), page.read_bytes())
        page.unlink()
    (share / "zsh" / "site-functions").rename(share / "zsh" / "vendor-completions")


def make_deb(tree: Path, version: str, folder: Path) -> Path:
    """Packs a tree that has only usr/, which it changes, into a file in `folder`."""
    maintainer = (f"{os.environ.get('DEBFULLNAME', 'The gst-snhc contributors')} "
                  f"<{os.environ.get('DEBEMAIL', 'gst-snhc@example.org')}>")
    date = formatdate(int(os.environ.get("SOURCE_DATE_EPOCH", time.time()))).replace(" -0", " +0")
    architecture = output_of("dpkg", "--print-architecture")
    follow_policy(tree / "usr" / "share",
                  f"{NAME} ({version}) unstable; urgency=medium\n\n  * Package version {version}."
                  f"\n\n -- {maintainer}  {date}\n")
    programs = [path for path in files_in(tree) if path.read_bytes().startswith(b"\x7fELF")]
    output_of("strip", "--strip-unneeded", "--remove-section=.comment", *programs)

    files = files_in(tree)
    control = tree / "DEBIAN"  # by which dpkg-shlibdeps knows the top of the package
    control.mkdir()
    fields = {"Package": NAME, "Version": version, "Architecture": architecture,
              "Maintainer": maintainer,
              "Installed-Size": sum(path.stat().st_size // 1024 + 1 for path in files),
              "Depends": ", ".join([library_packages(programs), *STOCK_PLUGINS]),
              "Recommends": "gstreamer1.0-tools",
              "Suggests": "espeak-ng, gir1.2-gstreamer-1.0, python3-gi",
              "Section": "video", "Priority": "optional", "Description": DESCRIPTION}
    (control / "control").write_text("".join(f"{key}: {text}\n" for key, text in fields.items()))
    (control / "md5sums").write_text("".join(
        f"{hashlib.md5(path.read_bytes()).hexdigest()}  {path.relative_to(tree)}\n"
        for path in files))
    for path in (tree, *tree.rglob("*")):
        is_run = path.is_dir() or (os.access(path, os.X_OK) and path.suffix != ".so")
        path.chmod(0o755 if is_run else 0o644)
    package = folder / f"{NAME}_{version}_{architecture}.deb"
    output_of("dpkg-deb", "--root-owner-group", "--build", tree, package)
    return package


def build_for(build: Path, prefix: str) -> None:
    """Builds only what is installed. Two objects hold the prefix, so little is done again."""
    output_of("meson", "configure", build, f"--prefix={prefix}")
    subprocess.run(["ninja", "-C", build, "-j", output_of("nproc"), "product"], check=True)


def main(build: Path) -> None:
    if option_of(build, "b_sanitize") != "none":
        sys.exit(f"{build} is set up with a sanitizer, which no package should have")
    prefix = option_of(build, "prefix")
    with tempfile.TemporaryDirectory() as tree:
        try:
            build_for(build, "/usr")
            stage(build, Path(tree))
        finally:
            output_of("meson", "configure", build, f"--prefix={prefix}")
        print(make_deb(Path(tree), introspect(build, "projectinfo")["version"], build))


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]).resolve())
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.output or ''}{error.cmd[0]} failed, so there is no package")
