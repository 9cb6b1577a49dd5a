"""Without the landmark model, each element and each verb works or says what to install."""

import os
import unittest
from pathlib import Path

from command_help import described
from inspection import PLUGINS, elements_of
from scratch import HAS_SPEECH, InScratch

COMMAND = Path(os.environ["SNHC_COMMAND"])
VIDEO = "videotestsrc num-buffers=2 ! video/x-raw,format=I420,width=64,height=48"
FAPS = "filesrc location=face.csv ! faptextdec format=csv"
MESHES = "filesrc location=mesh.jsonl ! mesh2dtextdec"
FACE_TRACK = "filesrc location=face.mp4 ! qtdemux ! snhcparse"
MESH_TRACK = "filesrc location=mesh.mp4 ! qtdemux ! snhcparse"

WORKING_PIPELINES = [
    f"{FAPS} ! fapenc ! snhcparse ! fapdec complete=true ! faptextenc",
    f"{FAPS} ! fapenc syntax=iso ! fapdec",
    f"{FAPS} ! fapblendenc",
    "filesrc location=word.pho ! fapphodec",
    "audiotestsrc num-buffers=4 ! faplipsync",
    f"{VIDEO} ! mesh2dtrack ! mesh2denc ! mesh2ddec ! mesh2dtextenc",
    f"{VIDEO} ! mesh2doverlay",
    f"{MESHES} ! mesh2drender",
    f"{MESH_TRACK} ! mesh2dvideodec",
    *["filesrc location=word.txt ! fapspeak"] * HAS_SPEECH]
REFUSED_PIPELINES = [f"{VIDEO} ! faptrack", f"{VIDEO} ! fapoverlay", f"{FAPS} ! faprender",
                     f"{FACE_TRACK} ! fapvideodec"]
WORKING_VERBS = [
    "convert face.mp4 -o out.fba", "decode face.mp4 -o out.fap", "info face.mp4",
    "encode clip.mkv -o out.mp4 --region ''", "decode out.mp4 -o out.y4m",
    "overlay clip.mkv -o out.y4m", "search mesh.mp4 out.mp4",
    "tables flat.obj -o out.glb --pose 3=100:bent.obj",
    *["say Hi -o out.wav"] * HAS_SPEECH]
REFUSED_VERBS = [
    "encode clip.mkv -o no.mp4", "decode face.mp4 -o no.y4m", "convert face.mp4 -o no.glb",
    "compare clip.mkv clip.mkv", "meet face.mp4 -o no.y4m", "adapt bent.obj -o no.glb",
    "deform head.obj -o no.obj --points head.points --set left_blink=1",
    *["say Hi -o no.y4m"] * HAS_SPEECH]
ADVICE = "/nowhere/model.data .*install .* from the npm package @mediapipe/face_mesh"


def write_rough_head(folder: Path) -> None:
    """Only the points that `snhc deform` needs."""
    points: dict[str, tuple[float, float]]
    points = {"hairline_middle": (0, 8), "nose_bottom": (0, -1), "outer_top_midlip": (0, -2),
              "inner_top_midlip": (0, -2.5), "inner_bottom_midlip": (0, -3),
              "outer_bottom_midlip": (0, -3.5), "chin_bottom": (0, -7)}
    for name, (x, y) in {"%s_inner_eyebrow": (1, 5), "%s_middle_eyebrow": (3, 5.5),
                         "%s_outer_eyebrow": (5, 5), "%s_eye_inner_corner": (2, 3),
                         "%s_eye_outer_corner": (4, 3), "%s_top_eyelid": (3, 3.5),
                         "%s_bottom_eyelid": (3, 2.5), "inner_%s_lip_corner": (2, -3),
                         "outer_%s_lip_corner": (2.5, -3), "%s_jaw_corner": (6, -4)}.items():
        points |= {name % "left": (x, y), name % "right": (-x, y)}
    (folder / "head.obj").write_text(
        "".join(f"v {x} {y} {-abs(x) / 2}\n" for x, y in points.values()) + "f 1 7 8\n")
    (folder / "head.points").write_text(
        "".join(f"{name} {number}\n" for number, name in enumerate(points, 1)))


class WithoutModel(InScratch):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        write_rough_head(cls.folder)
        cls.output("%s convert face.csv -o face.mp4", COMMAND)
        cls.output(f"gst-launch-1.0 {MESHES} ! mesh2denc ! mp4mux ! filesink location=mesh.mp4 "
                   f"{VIDEO} ! matroskamux ! filesink location=clip.mkv")

    def test_no_element_or_verb_is_left_out(self) -> None:
        tried = " ".join(WORKING_PIPELINES + REFUSED_PIPELINES).split()
        for element in (element for plugin in PLUGINS for element in elements_of(plugin)):
            self.assertIn(element.name, tried)
        self.assertEqual({line.split()[0] for line in WORKING_VERBS + REFUSED_VERBS} | {"say"},
                         {verb.name for verb in described(str(COMMAND)).verbs})

    def test_codecs_and_meshes_work(self) -> None:
        for pipeline in WORKING_PIPELINES:
            with self.subTest(pipeline):
                self.output(f"gst-launch-1.0 {pipeline} ! filesink location=out.raw")
                self.assertGreater((self.folder / "out.raw").stat().st_size, 0)
        for words in WORKING_VERBS:
            with self.subTest(words):
                self.assertNotEqual(self.output(f"%s {words}", COMMAND), "")

    def test_elements_say_what_to_install(self) -> None:
        for pipeline in REFUSED_PIPELINES:
            with self.subTest(pipeline):
                refusal = self.attempt(f"gst-launch-1.0 {pipeline} ! fakesink")
                self.assertNotEqual(refusal.returncode, 0)
                self.assertRegex(refusal.stderr, ADVICE)

    def test_verbs_say_what_to_install(self) -> None:
        for words in REFUSED_VERBS:
            with self.subTest(words):
                refusal = self.attempt(f"%s {words}", COMMAND)
                self.assertEqual(refusal.returncode, 1)
                self.assertRegex(refusal.stderr, f"^snhc: .*{ADVICE}.*\n$")
                self.assertEqual(list(self.folder.glob("*no.*")), [])


if __name__ == "__main__":
    unittest.main()
