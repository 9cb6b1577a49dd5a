"""What gst-inspect-1.0 says is complete, keeps GStreamer's habits, and is in docs/elements.md."""

import os
import re
import subprocess
import unittest

from element_reference import PAGE, filled
from inspection import PLUGINS, details_in, elements_of, inspect

BUILT = PLUGINS if os.environ["SNHC_HAS_SPEECH"] == "true" else PLUGINS[:1]
ELEMENTS = [element for plugin in BUILT for element in elements_of(plugin)]
PROPERTIES = [(f"{element.name} {spec.name}", spec)
              for element in ELEMENTS for spec in element.properties]
CLASS_WORDS = {"Analyzer", "Audio", "Codec", "Converter", "Decoder", "Effect", "Encoder", "Filter",
               "Metadata", "Parser", "Text", "Video"}
# A number without a unit says instead what a value of it means.
UNIT = re.compile(r"\b(frames|seconds|bits|degrees|words|packets|threads|nodes|times|0xAARRGGBB"
                  r"|[01] is)\b", re.IGNORECASE)


class Inspection(unittest.TestCase):
    maxDiff = None

    def test_the_report_is_read_rightly(self) -> None:
        quant = dict(PROPERTIES)["fapenc quant"]
        self.assertEqual((quant.type, quant.range, quant.default), ("integer", ("1", "31"), "8"))
        syntax = dict(PROPERTIES)["fapenc syntax"]
        self.assertEqual((list(syntax.choices), syntax.default), (["extended", "iso"], "extended"))

    def test_plugins_state_their_licence_and_source(self) -> None:
        for plugin, licence in zip(BUILT, ("MIT/X11", "GPL")):
            details = details_in(inspect(plugin), "Plugin Details")
            self.assertEqual(details["License"], licence)
            self.assertEqual(details["Source module"], "gst-snhc")
            self.assertRegex(details["Version"], r"^\d+\.\d+\.\d+$")
            self.assertRegex(details["Origin URL"], "^(https?://|Unknown package origin$)")

    def test_plugins_export_only_their_entry_points(self) -> None:
        for plugin in BUILT:
            path = details_in(inspect(plugin), "Plugin Details")["Filename"]
            names = subprocess.check_output(["nm", "-Dj", "--defined-only", path], text=True)
            self.assertEqual(names.split(), [f"gst_plugin_{plugin}_get_desc",
                                             f"gst_plugin_{plugin}_register"])

    def test_elements_are_described(self) -> None:
        for key in ("Long-name", "Description"):
            self.assertEqual(len({element.details[key] for element in ELEMENTS}), len(ELEMENTS))
        for element in ELEMENTS:
            with self.subTest(element.name):
                self.assertEqual(element.details["Author"], "The gst-snhc contributors")
                self.assertLessEqual(set(element.details["Klass"].split("/")), CLASS_WORDS)
                self.assertLessEqual({"sink", "src"}, {pad.name for pad in element.pads})
                for pad in element.pads:
                    self.assertTrue(pad.caps and "ANY" not in pad.caps, pad.name)

    def test_only_what_players_can_plug_has_a_rank(self) -> None:
        for element in ELEMENTS:
            if not element.details["Rank"].startswith("none"):
                self.assertRegex(element.details["Klass"], "Decoder|Parser", element.name)

    def test_properties_say_what_they_are_and_when_they_may_change(self) -> None:
        for name, spec in PROPERTIES:
            with self.subTest(name):
                self.assertRegex(spec.name, "^[a-z]+(-[a-z]+)*$")
                self.assertRegex(spec.blurb, r"^[A-Z]\S* \S.*[^ ]$")
                self.assertRegex(spec.flags, "^readable, writable, .*changeable")
                if "controllable" in spec.flags:
                    self.assertIn("PLAYING", spec.flags)
                for choice, meaning in spec.choices.items():
                    self.assertRegex(choice, "^[a-z0-9]+(-[a-z0-9]+)*$")
                    self.assertNotEqual(meaning, choice)

    def test_numbers_have_a_range_and_a_unit(self) -> None:
        for name, spec in PROPERTIES:
            if spec.type not in ("boolean", "enum", "string"):
                self.assertEqual(len(spec.range), 2, name)
                self.assertRegex(spec.blurb, UNIT, name)

    @unittest.skipUnless(BUILT == PLUGINS, "the page has fapspeak, which is not built")
    def test_the_manual_is_current(self) -> None:
        page = PAGE.read_text("utf-8")
        self.assertEqual(page, filled(page, ELEMENTS), "bring it up to date with ./run docs")


if __name__ == "__main__":
    unittest.main()
