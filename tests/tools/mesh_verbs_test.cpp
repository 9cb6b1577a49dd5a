#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

class MeshVerbs : public Command {
 protected:
  static constexpr const char* kRegion = "84,35 130,35 130,90 84,90";

  void SetUp() override {
    Command::SetUp();
    if (IsSkipped()) return;
    provide("talk.mp4");
    write("red.ppm", std::string("P6 1 1 255\n\xFF\x01\x01"));
  }

  /// A Cr sample of the last frame of a 240x180 Y4M file, by its place in luma pixels.
  [[nodiscard]] int last_redness(const std::string& name, int x, int y) const {
    const std::string video = read(name);
    return static_cast<std::uint8_t>(video.at(video.size() - (90 - y / 2) * 120UL + x / 2));
  }

  void expect_audio_kept(const std::string& name, const std::string& first_type) {
    const auto written = tracks(name);
    ASSERT_EQ(written.size(), 2U);
    EXPECT_EQ(written[0]["type"], first_type);
    EXPECT_EQ(written[0]["frames"], 20);
    EXPECT_EQ(written[1]["bytes"], tracks("talk.mp4")[1]["bytes"]);
  }
};

TEST_F(MeshVerbs, EncodeAndDecodeKeepTheAudio) {
  figures({"encode", "talk.mp4", "-o", "mesh.mp4", "--region", kRegion, "--nodes", "30"});
  expect_audio_kept("mesh.mp4", "mesh");
  figures({"decode", "mesh.mp4", "-o", "drawn.mp4"});
  expect_audio_kept("drawn.mp4", "video");
  figures({"decode", "mesh.mp4", "-o", "mesh.jsonl"});
  EXPECT_EQ(std::ranges::count(read("mesh.jsonl"), '\n'), 20);
}

TEST_F(MeshVerbs, OverlayPinsThePictureLiveOrByAStoredTrack) {
  figures({"overlay", "talk.mp4", "-o", "live.mp4", "--picture", "red.ppm", "--region", kRegion});
  expect_audio_kept("live.mp4", "video");
  figures({"encode", "talk.mp4", "-o", "mesh.mkv", "--region", kRegion});
  figures({"decode", "mesh.mkv", "-o", "mesh.jsonl"});
  for (const auto& [option, value] :
       {std::pair{"--region", kRegion}, {"--track", "mesh.mkv"}, {"--track", "mesh.jsonl"}}) {
    figures({"overlay", "talk.mp4", "-o", "out.y4m", "--picture", "red.ppm", option, value});
    EXPECT_GT(last_redness("out.y4m", 106, 50), 180) << value;
    EXPECT_LT(last_redness("out.y4m", 200, 50), 140) << value;
  }
}

TEST_F(MeshVerbs, RefuseAndLeaveNothing) {
  const auto overlay = [](const std::string& picture, const std::string& option,
                          const std::string& value) {
    return Words{"overlay", "talk.mp4", "-o", "out.mp4", "--picture", picture, option, value};
  };
  write("text.png", "This is no picture.");
  expect_refusal(overlay("absent.png", "--region", kRegion), "absent.png", "No such file");
  expect_refusal(overlay("text.png", "--region", kRegion), "text.png", "cannot be decoded");
  expect_refusal(overlay("red.ppm", "--region", "0,0 90,70 90,0 0,90"), "talk.mp4", "crosses");
  expect_refusal(overlay("red.ppm", "--track", "talk.mp4"), "talk.mp4", "no mesh track");
  EXPECT_EQ(
      snhc({"overlay", "talk.mp4", "-o", "out.mp4", "--track", "a.mp4", "--nodes", "9"}).status, 2);
  EXPECT_EQ(snhc({"encode", "talk.mp4", "-o", "out.mp4", "--nodes", "30"}).status, 2);
}

}  // namespace
}  // namespace snhc
