"""Installs into a folder, moves that, and runs from there as docs/install.md says."""

import json
import os
import re
import shutil
import unittest
from pathlib import Path

from clips import SAMPLE
from command_help import described
from package import STOCK_PLUGINS, make_deb, option_of, stage
from scratch import HAS_SPEECH, InScratch

BUILD = Path(os.environ["SNHC_BUILD"])
MODEL = "face_mesh_solution_packed_assets.data"
needs_model = unittest.skipUnless(option_of(BUILD, "landmark_model"), "the build has no model")


class Installed(InScratch):
    prefix: Path
    docs: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        stage(BUILD, cls.folder / "staged")
        cls.prefix = cls.folder / "moved"
        cls.docs = cls.prefix / "share" / "doc" / "gst-snhc"
        (cls.folder / "staged" / option_of(BUILD, "prefix").lstrip("/")).rename(cls.prefix)
        cls.environment = {
            "HOME": str(cls.folder), "LC_ALL": "C.UTF-8",
            "PATH": f"{cls.prefix / 'bin'}:{os.environ['PATH']}",
            "GST_PLUGIN_PATH": str(cls.prefix / option_of(BUILD, "libdir") / "gstreamer-1.0"),
        } | {name: text for name, text in os.environ.items() if "SAN_" in name or "LD_" in name}
        cls.output("snhc convert face.csv -o face.mp4 && gst-launch-1.0 filesrc location=mesh.jsonl"
                   " ! mesh2dtextdec ! mesh2denc ! mp4mux ! filesink location=mesh.mp4")

    @unittest.skipUnless(option_of(BUILD, "prefix") == "/usr/local", "the prefix is another")
    def test_gstreamers_own_folder_gets_links(self) -> None:
        scanned = self.output("pkg-config --variable=pluginsdir gstreamer-1.0").strip()
        links = list((self.folder / "staged" / scanned.lstrip("/")).iterdir())
        self.assertEqual(len(links), 2 if HAS_SPEECH else 1)
        for link in links:
            self.assertTrue((self.prefix / link.readlink().relative_to("/usr/local")).is_file())

    @needs_model
    @unittest.skipUnless(Path(SAMPLE).exists(), "there is no sample clip")
    def test_a_face_is_coded_and_drawn(self) -> None:
        self.output(f"gst-launch-1.0 filesrc location={SAMPLE} ! qtdemux ! h264parse ! avdec_h264"
                    " ! videocrop left=120 top=90 right=920 bottom=450 ! identity eos-after=15"
                    " ! jpegenc ! matroskamux ! filesink location=talk.mkv")
        self.output("env -u GST_PLUGIN_PATH snhc encode talk.mkv -o talk.mp4")
        psnr = json.loads(self.output("snhc compare talk.mkv talk.mp4 --json"))["psnr"]
        self.assertGreater(psnr["face"], 28)
        played = self.output("gst-launch-1.0 -v playbin uri=file://$PWD/talk.mp4"
                             " video-sink=fakesink")
        self.assertRegex(played, r"video/x-raw.*width=\(int\)240, height=\(int\)180")

    @needs_model
    @unittest.skipUnless(HAS_SPEECH, "the build has no speech")
    def test_text_is_spoken(self) -> None:
        self.output("snhc say Hello -o hello.wav")
        self.assertGreater((self.folder / "hello.wav").stat().st_size, 20_000)

    @needs_model
    def test_the_model_is_the_one_beside_the_plugin(self) -> None:
        model = self.prefix / "share" / "gst-snhc" / MODEL
        model.rename(self.folder / MODEL)
        self.addCleanup((self.folder / MODEL).replace, model)
        model.write_text("another file")
        self.assertIn(str(model), self.attempt("snhc decode face.mp4 -o face.y4m").stderr)

    def check_reader(self, program: Path) -> None:
        self.assertEqual(self.output("%s faps face.mp4", program),
                         "0.000 3=120 49=1700\n0.040 3=160 49=-340\n")
        self.assertEqual(self.output("%s nodes mesh.mp4", program),
                         "0.000 0,0 40,0 20,30.5\n0.040 1.25,2 41,0 20,33\n")
        for kind, name in ("faps", "absent.mp4"), ("faps", "mesh.mp4"), ("nodes", "face.mp4"):
            refusal = self.attempt(f"%s {kind} {name}", program)
            self.assertEqual((refusal.returncode, refusal.stdout), (1, ""))
            self.assertRegex(refusal.stderr, f"^{name}: .+\n$")

    def test_the_c_example_reads_faps_and_nodes(self) -> None:
        self.output("cc -std=c99 -Wall -Wextra -Werror %s -o read_track"
                    " $(PKG_CONFIG_PATH=moved/share/pkgconfig pkg-config --define-prefix --cflags"
                    " snhc) $(pkg-config --cflags --libs gstreamer-1.0)",
                    self.docs / "examples" / "read_track.c")
        self.check_reader(self.folder / "read_track")

    def test_the_python_example_reads_faps_and_nodes(self) -> None:
        self.check_reader(self.docs / "examples" / "read_track.py")

    def test_the_man_page_has_all_that_help_has(self) -> None:
        page = self.attempt("groff -man -ww -Tascii -P-cbou -rLL=300n moved/share/man/man1/snhc.1")
        self.assertEqual(page.stderr, "")
        parts = dict(re.findall(r"^   snhc (\w+)\n((?:(?:    .*)?\n)*)", page.stdout, re.MULTILINE))
        self.assertEqual(list(parts), re.findall(r"^  (\w+) ", self.output("snhc --help"), re.M))
        for verb, part in parts.items():
            flags = re.findall(r"^  (?:-\w,)?(--[\w-]+)", self.output(f"snhc {verb} --help"), re.M)
            self.assertEqual(re.findall(r"^ {7}(?:-\w, )?(--[\w-]+)", part, re.M), flags[1:])

    def test_bash_completes_verbs_options_and_choices(self) -> None:
        for typed, expected in {"snhc de": "decode deform", "snhc encode a.mp4 --two": "--two-pass",
                                "snhc encode a.mp4 --method l": "landmarks",
                                "snhc encode --two-pass --pc": "--pca",
                                "snhc encode a.mp4 -o f": ""}.items():
            *_, previous, word = words = typed.split()
            offered = self.output(
                f". moved/share/bash-completion/completions/snhc.bash; COMP_WORDS=({typed}); "
                f"COMP_CWORD={len(words) - 1}; _snhc snhc {word} {previous}; "
                "echo ${COMPREPLY[*]}")
            self.assertEqual(offered.strip(), expected, typed)

    @unittest.skipUnless(shutil.which("zsh"), "there is no zsh")
    def test_zsh_is_given_every_option(self) -> None:
        for verb in described(str(self.prefix / "bin" / "snhc")).verbs:
            specs = self.output(
                f"zsh -fc '_arguments() {{ print -rl -- $@ }}; words=(snhc {verb.name} x); "
                "CURRENT=3; . moved/share/zsh/site-functions/_snhc'")
            flags = [flag for option in verb.options for flag in option.flags]
            self.assertEqual(re.findall(r"^\*?(-[\w-]+)\[", specs, re.M), [*flags, "--help"])

    @needs_model
    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "there is no dpkg-dev")
    def test_the_package_is_whole_and_declares_its_needs(self) -> None:
        shutil.copytree(self.prefix, self.folder / "tree" / "usr")
        os.environ["DPKG_DEB_COMPRESSOR_TYPE"] = "none"
        package = make_deb(self.folder / "tree", "1.2.3", self.folder)
        needs = re.sub(r" \(.*?\)", "", self.output("dpkg-deb -f %s Depends", package)).strip()
        self.assertLessEqual({*STOCK_PLUGINS, "libgstreamer1.0-0", "libxnnpack0",
                              *["libespeak-ng1"] * HAS_SPEECH}, set(needs.split(", ")))
        self.output("dpkg-deb -x %s unpacked", package)
        for name in (f"share/gst-snhc/{MODEL}", "share/gst-snhc/face-template.png",
                     "include/snhc.h", "share/doc/gst-snhc/copyright", "share/doc/gst-snhc/NOTICE",
                     "share/man/man1/snhc.1.gz", "share/zsh/vendor-completions/_snhc"):
            self.assertTrue((self.folder / "unpacked" / "usr" / name).is_file(), name)
        self.output("env -u GST_PLUGIN_PATH unpacked/usr/bin/snhc convert face.mp4 -o back.csv")
        self.assertRegex((self.folder / "back.csv").read_text(), r"\n0\.04\d*,.*160,.*-340")


if __name__ == "__main__":
    unittest.main()
