#include <fstream>

#include "codec/fap_buffer.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr int kSide = 240;

/// Pictures of faprender in RGBA.
class AnyHead : public InTempFolder {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    if (!has_elements({"pngenc"})) GTEST_SKIP() << "needs pngenc";
  }

  static std::string wanted(int width, int height) {
    return "video/x-raw, format=RGBA, width=" + std::to_string(width) +
           ", height=" + std::to_string(height);
  }

  static BufferPtr posed(std::initializer_list<std::pair<int, int>> faps) {
    FaceFrame frame;
    for (const auto& [number, value] : faps) frame.faps.set(number, value);
    return buffer_of(write_fap_buffer(frame));
  }

  static Bytes drawn(const std::string& properties,
                     std::initializer_list<std::pair<int, int>> faps = {}, int width = kSide,
                     const std::string& caps = "video/x-fap") {
    Harness harness("faprender " + properties, caps, wanted(width, kSide));
    EXPECT_EQ(harness.push(posed(faps)), GST_FLOW_OK);
    return joined(harness.finish());
  }

  /// The built-in head on a red wall, as a file.
  static void make_photo() {
    std::ofstream("still.fap") << "0.0 still 25 1\n" << flags() << "\n0\n";
    ASSERT_EQ(run("filesrc location=still.fap ! faptextdec ! faprender zoom=0.8 "
                  "background=0xffc02020 ! video/x-raw,format=RGB,width=480,height=400 ! pngenc ! "
                  "filesink location=\"my photo.png\""),
              "");
  }

  static std::string flags() {
    std::string line;
    for (int number = 0; number < kFapCount; ++number) line += "0 ";
    return line;
  }

  static int covered(const Bytes& rgba) {
    int count = 0;
    for (std::size_t at = 3; at < rgba.size(); at += 4) count += rgba[at] > 127 ? 1 : 0;
    return count;
  }

  static int changed(const Bytes& a, const Bytes& b, int least = 24) {
    int count = 0;
    for (std::size_t at = 0; at < a.size(); ++at)
      count += std::abs(a[at] - b.at(at)) > least ? 1 : 0;
    return count;
  }
};

TEST_F(AnyHead, TheBackgroundIsAColourOrClear) {
  const Bytes blue = drawn("background=0xff0000ff");
  EXPECT_NEAR(blue[0], 0, 3);
  EXPECT_NEAR(blue[2], 255, 3);
  EXPECT_EQ(covered(blue), kSide * kSide);
  EXPECT_EQ(covered(drawn("")), kSide * kSide);
  const Bytes clear = drawn("background=0");
  EXPECT_EQ(clear[3], 0);
  EXPECT_EQ(clear[4 * (kSide / 2 * kSide + kSide / 2) + 3], 255);
}

TEST_F(AnyHead, TheHeadKeepsItsShapeAtAnySize) {
  const auto head_width = [](const Bytes& rgba, int width) {
    const auto row = rgba.begin() + std::ptrdiff_t{4} * width * (kSide / 3);
    return covered(Bytes(row, row + std::ptrdiff_t{4} * width));
  };
  const int square = head_width(drawn("background=0"), kSide);
  EXPECT_NEAR(head_width(drawn("background=0", {}, 3 * kSide), 3 * kSide), square, 2);
  // This track's shape is kept by pixels that are twice as wide.
  EXPECT_NEAR(
      head_width(drawn("background=0", {}, kSide, "video/x-fap, width=200, height=100"), kSide),
      square / 2.0, 2);
}

TEST_F(AnyHead, ColoursAreTheSameWhateverTheTracksColorimetry) {
  const Bytes usual = drawn("");
  for (const char* colours : {"bt709", "1:4:7:1", "bt2020"}) {
    const std::string caps = std::string("video/x-fap, colorimetry=(string)\"") + colours + "\"";
    EXPECT_LT(changed(drawn("", {}, kSide, caps), usual, 5), 100) << colours;
  }
}

TEST_F(AnyHead, TheCameraMovesWhilePlaying) {
  Harness harness("faprender", "video/x-fap", wanted(kSide, kSide));
  g_object_set(harness.element(), "background", gint64{0}, nullptr);
  harness.push(posed({}));
  g_object_set(harness.element(), "zoom", 0.5, nullptr);
  harness.push(posed({}));
  g_object_set(harness.element(), "zoom", 1.0, "yaw", 180.0, nullptr);
  harness.push(posed({}));
  const Buffers pictures = harness.finish();
  ASSERT_EQ(pictures.size(), 3U);
  const Bytes front = bytes_of(pictures[0]);
  EXPECT_LT(covered(bytes_of(pictures[1])), 0.7 * covered(front));
  EXPECT_NEAR(covered(bytes_of(pictures[2])), covered(front), 0.15 * covered(front));
  EXPECT_GT(changed(bytes_of(pictures[2]), front), kSide * kSide / 10);
}

TEST_F(AnyHead, ACameraThatFollowsTheHeadSeesItsFront) {
  const auto face = [](const std::string& properties, int yaw) {
    return drawn("zoom=3 " + properties, {{fap("head_yaw"), yaw}});
  };
  const Bytes front = face("", 0);
  EXPECT_LT(changed(face("yaw=20", 34907), front), changed(face("yaw=-20", 34907), front) / 10);
}

TEST_F(AnyHead, EyeContactOverridesTheGazeAndFollowsTheCamera) {
  const std::initializer_list<std::pair<int, int>> aside{{23, 40000}, {24, 40000}};
  EXPECT_GT(changed(drawn("zoom=2", aside), drawn("zoom=2")), 200);
  EXPECT_EQ(drawn("zoom=2 eye-contact=true", aside), drawn("zoom=2 eye-contact=true"));
  const Bytes contact = drawn("zoom=2 yaw=23 eye-contact=true");
  EXPECT_LT(changed(contact, drawn("zoom=2 yaw=23", aside)),
            changed(contact, drawn("zoom=2 yaw=23")) / 2);
}

TEST_F(AnyHead, APhotographTalks) {
  make_photo();
  const std::string model = "model=\"my photo.png\"";
  const Bytes shut = drawn(model);
  EXPECT_NEAR(shut[0], 0xC0, 8) << "its own scene";
  EXPECT_NEAR(shut[1], 0x20, 8);
  const Bytes open = drawn(model, {{fap("open_jaw"), 600}, {fap("raise_b_midlip"), -700}});
  const std::ptrdiff_t half = std::ssize(shut) / 2;
  EXPECT_EQ(changed(Bytes(shut.begin(), shut.begin() + half * 4 / 5), open), 0);
  EXPECT_GT(changed(shut, open), 150);
  EXPECT_EQ(drawn(model + " background=0")[3], 0);
}

TEST_F(AnyHead, TheModelChangesWhilePlaying) {
  make_photo();
  Harness harness("faprender", "video/x-fap", wanted(kSide, kSide));
  for (const char* model : {"", "my photo.png", ""}) {
    g_object_set(harness.element(), "model", model, nullptr);
    ASSERT_EQ(harness.push(posed({})), GST_FLOW_OK);
  }
  const Buffers pictures = harness.finish();
  EXPECT_NEAR(bytes_of(pictures.at(1))[0], 0xC0, 8);
  EXPECT_EQ(bytes_of(pictures.at(0)), bytes_of(pictures.at(2)));
}

TEST_F(AnyHead, AFileThatMakesNoHeadIsNamedWithItsCause) {
  ASSERT_EQ(run("videotestsrc num-buffers=1 ! pngenc ! filesink location=bars.png"), "");
  std::ofstream("words.jpg") << "no picture";
  for (const auto& [file, cause] : {std::pair{"bars.png", "shows no face"},
                                    {"words.jpg", "cannot be decoded"},
                                    {"absent.png", "cannot be read"}}) {
    const std::string error = run(std::string("fakesrc ! faprender model=") + file + " ! fakesink");
    EXPECT_NE(error.find(file), std::string::npos) << error;
    EXPECT_NE(error.find(cause), std::string::npos) << error;
  }
}

}  // namespace
}  // namespace snhc::test
