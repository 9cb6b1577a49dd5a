// The verbs with the file names and the files that people really have.

#include <algorithm>
#include <array>
#include <utility>

#include "tests/support/sample_clip.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

class AnyInput : public Command {
 protected:
  static constexpr const char* kRegion = "84,35 130,35 130,90 84,90";

  void SetUp() override {
    Command::SetUp();
    if (IsSkipped()) return;
    SNHC_SKIP_WITHOUT_MODEL();
    provide("talk.mp4");
    // Bright in the second of four columns and the first of two rows.
    write("mask.pgm", "P5 4 2 255\n\1\xFF\1\1\1\1\1\1");
  }
};

TEST_F(AnyInput, VerbsTakeAnyName) {
  provide("face.mp4");
  // The last letter is Latin-1, as on an old disk.
  const std::string odd = "-\"it's\" ! #1 100%s %41 a=b:c,d Привет \xE9";
  for (const char* name : {"talk.mp4", "face.mp4", "mask.pgm"}) write(odd + name, read(name));
  const std::string to = "--output=" + odd;
  const std::vector<Words> commands{
      {"encode", to + "mesh.mkv", "--mask=" + odd + "mask.pgm", "--", odd + "talk.mp4"},
      {"decode", to + "mesh.jsonl", "--", odd + "mesh.mkv"},
      {"decode", "-o", odd + "drawn.y4m", "--", odd + "face.mp4"},
      {"overlay", to + "pinned.y4m", "--picture", odd + "mask.pgm", "--track", odd + "mesh.jsonl",
       "--", odd + "talk.mp4"},
      {"convert", to + "face.fap", "--", odd + "face.mp4"},
      {"convert", to + "head.glb", "--", odd + "face.fap"},
      {"info", "--", odd + "mesh.mkv"},
      {"search", "--", odd + "mesh.mkv", odd + "mesh.jsonl"},
      {"compare", to + "sheet.png", "--", odd + "talk.mp4", odd + "drawn.y4m"},
      {"meet", to + "room.y4m", "--height=90", "--framerate=5", "--", odd + "face.fap",
       odd + "face.mp4"}};
  for (const Words& words : commands) {
    const Outcome outcome = snhc(words);
    EXPECT_EQ(outcome.status, 0) << words[0];
    EXPECT_EQ(outcome.err, "") << words[0];
    EXPECT_NE(outcome.out.find(odd), std::string::npos) << outcome.out;
  }
  figures({"decode", "face.mp4", "-o", "drawn.y4m"});
  EXPECT_TRUE(read(odd + "drawn.y4m") == read("drawn.y4m"));
}

TEST_F(AnyInput, AListOfFilesIsTakenAsItIsTyped) {
  const std::string line = "{\"time\": 0, \"nodes\": [[0, 0], [200, 0], [200, 200]]}\n";
  write("example.jsonl", line);
  for (const std::string folder : {"[a,b]", "[]", "info"}) {
    create_directory(path(folder));
    write(folder + "/one.jsonl", line);
    const auto matches = figures({"search", "example.jsonl", folder, "--by", "shape"})["matches"];
    ASSERT_EQ(matches.size(), 1U) << folder;
    EXPECT_EQ(matches[0]["file"], folder + "/one.jsonl");
  }
}

TEST_F(AnyInput, AnErrorStartsWithTheFileAtFault) {
  provide("face.mp4");
  write("bad.obj", "v 0 nan 0\n");
  write("bad.png", "no picture");
  write("bad.txt", "nonsense\n");
  const auto expect = [&](Words words, const std::string& option, const std::string& file,
                          const std::string& cause) {
    words.insert(words.end(),
                 {option, option == "--model" && words[0] == "meet" ? "1=" + file : file});
    expect_refusal(words, file, cause);
  };
  const Words decode{"decode", "face.mp4", "-o", "out.y4m"};
  const Words encode{"encode", "talk.mp4", "-o", "out.mp4"};
  for (const Words& words : {decode, encode, Words{"convert", "face.mp4", "-o", "out.glb"},
                             Words{"meet", "face.mp4", "-o", "out.y4m"}}) {
    expect(words, "--model", "bad.obj", "line 1");
    expect(words, "--model", "bad.png", "cannot be decoded");
    expect(words, "--model", "none.glb", "No such file");
    expect(words, "--model", "mask.pgm", "face");
  }
  expect(encode, "--track-model", "bad.obj", "line 1");
  expect(encode, "--mask", "bad.png", "cannot be decoded");
  expect(encode, "--fit", "bad.txt", "line 1");
  expect({"encode", "talk.mp4", "-o", "out.mp4", "--method=pbvd"}, "--units", "bad.txt", "line 1");
  expect({"overlay", "talk.mp4", "-o", "out.y4m"}, "--picture", "bad.png", "cannot be decoded");
}

TEST_F(AnyInput, AMaskOutlinesTheObject) {
  figures({"encode", "talk.mp4", "-o", "mesh.mp4", "--mask", "mask.pgm"});
  const auto outline = tracks("mesh.mp4")[0]["outline"];
  const auto [left, right] =
      std::ranges::minmax(outline, {}, [](auto& at) -> double { return at[0]; });
  const auto [top, bottom] =
      std::ranges::minmax(outline, {}, [](auto& at) -> double { return at[1]; });
  EXPECT_NEAR(left[0], 60, 4);
  EXPECT_NEAR(right[0], 120, 4);
  EXPECT_NEAR(top[1], 0, 4);
  EXPECT_NEAR(bottom[1], 90, 4);
}

TEST_F(AnyInput, AMeshBesideVideoInMatroskaPinsAsTrackingDoes) {
  figures({"encode", "talk.mp4", "-o", "both.mkv", "--region", kRegion, "--keep-video"});
  const auto written = tracks("both.mkv");
  ASSERT_EQ(written.size(), 3U);
  EXPECT_EQ(written[0]["type"], "video");
  EXPECT_EQ(written[1]["frames_with_object"], 20);
  const Words overlay{"overlay", "both.mkv", "--picture", "mask.pgm", "--sizing", "stretch", "-o"};
  for (const Words& rest :
       {Words{"stored.y4m", "--track", "both.mkv"}, {"live.y4m", "--region", kRegion}}) {
    Words words = overlay;
    words.insert(words.end(), rest.begin(), rest.end());
    figures(words);
  }
  EXPECT_GT(figures({"compare", "live.y4m", "stored.y4m"})["psnr"]["frame"], 38);
  EXPECT_LT(figures({"compare", "talk.mp4", "stored.y4m"})["psnr"]["frame"], 30);
}

TEST_F(AnyInput, WhatPipelinesMakeOfAPhoneClipIsUpright) {
  environment = {"GST_PLUGIN_PATH=" + std::filesystem::path(SNHC_PLUGIN).parent_path().string()};
  const std::string encode = " ! x264enc speed-preset=ultrafast ! mp4mux ! filesink location=";
  // The track header's matrix starts a, b, u, c, d, in 16.16 bits.
  using Matrix = std::array<int, 5>;
  for (const auto& [direction, matrix] : {std::pair{"90l", Matrix{0, 1, 0, -1, 0}},
                                          {"180", {-1, 0, 0, 0, -1}},
                                          {"90r", {0, -1, 0, 1, 0}}}) {
    SCOPED_TRACE(direction);
    launch("filesrc location=talk.mp4 ! decodebin ! videoflip video-direction=" +
           (direction + encode) + "phone.mp4");
    std::string bytes = read("phone.mp4");
    std::size_t at = bytes.rfind("tkhd") + 44;
    for (const int entry : matrix) {
      bytes.replace(std::exchange(at, at + 4), 2,
                    {entry < 0 ? '\xFF' : '\0', static_cast<char>(entry)});
    }
    write("phone.mp4", bytes);
    launch(
        "filesrc location=phone.mp4 ! decodebin ! tee name=t ! queue ! faptrack method=landmarks ! "
        "fapenc ! "
        "mp4mux ! filesink location=face.mp4 t. ! queue ! fapoverlay alpha=0.1" +
        encode + "painted.mp4");
    EXPECT_EQ(tracks("face.mp4")[0]["frames_with_face"], 20);
    for (const char* made : {"face.mp4", "painted.mp4"}) {
      EXPECT_GT(figures({"compare", "talk.mp4", made})["psnr"]["frame"], 28) << made;
    }
  }
}

}  // namespace
}  // namespace snhc
