// Players find our text formats, and leave other text alone.

#include <gst/base/gsttypefindhelper.h>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

const std::string kMeshLines =
    "\n{\"time\": 0, \"nodes\": [[0, 0], [200, 0], [200, 200]]}\n"
    "{\"time\": 0.04, \"nodes\": [[9, 9], [200, 0], [200, 200]]}\n";
const std::string kPhoLines = "; hello\n_ 40\nh 40\ne 80 50 120\nl 40\no 120\n";

std::string type_of_text(const std::string& text) {
  const CapsPtr caps(gst_type_find_helper_for_buffer(nullptr, buffer_of(text).get(), nullptr));
  return caps ? to_string(caps) : "";
}

std::string as_utf16(const std::string& text) {
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide += {letter, '\0'};
  return wide;
}

TEST(TextType, IsFoundInAnyEncodingAndAtAnyLength) {
  std::string long_line = R"({"time":0,"key":true,"nodes":[)";
  std::string long_speech;
  for (int n = 0; n < 4000; ++n) {
    long_line += "[10.5,20.5],";
    long_speech += "a: 125\r\n";
  }
  for (const std::string& text : {kMeshLines, as_utf16(kMeshLines), long_line}) {
    EXPECT_EQ(type_of_text(text), "application/x-mesh2d-text");
  }
  for (const std::string& text : {kPhoLines, as_utf16(kPhoLines), long_speech}) {
    EXPECT_EQ(type_of_text(text), "application/x-pho-text");
  }
}

TEST(TextType, IsNotFoundInOtherText) {
  for (const char* text :
       {R"({"asset": {"version": "2.0"}, "nodes": [], "scenes": []})",
        R"({"nodes": [{"id": 1}, {"id": 2}], "links": []})", "{\"time\": 0, \"open_jaw\": 120}\n",
        "1 10\n2 20\n3 30\n4 40\n5 50\n", "apples 3\npears 4\nplums 5\nfigs 6\n",
        "a 1\nb 2\n; and no more\n", "1\n00:00:01,000 --> 00:00:02,000\nHello\n\n"}) {
    const std::string type = type_of_text(text);
    EXPECT_TRUE(type != "application/x-mesh2d-text" && type != "application/x-pho-text") << text;
  }
}

using TextPlayback = InTempFolder;

TEST_F(TextPlayback, PlayersDrawMeshesAndPhonemes) {
  SNHC_SKIP_WITHOUT_MODEL();
  for (const auto& [text, frames] : {std::pair{kMeshLines, 2}, {kPhoLines, 8}}) {
    write_file("text", Bytes(text.begin(), text.end()));
    for (const char* player : {"playbin", "playbin3"}) {
      Pipeline pipeline(playing(player, "text"));
      ASSERT_EQ(pipeline.play_to_end(), "") << player << text;
      EXPECT_EQ(times_of(pipeline.output()), frame_times(0, frames)) << player << text;
    }
  }
}

}  // namespace
}  // namespace snhc::test
