#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

using nlohmann::json;

/// A rectangle that travels for a second.
struct Glide {
  double width = 40;
  double height = 40;
  double right = 0;
  double down = 0;
  int rate = 25;  ///< what a bare iso stream has if it is given none
};

std::string lines_of(const Glide& glide) {
  std::string text;
  for (int i = 0; i <= glide.rate; ++i) {
    const double time = 1. * i / glide.rate;
    const double x = 100 + glide.right * time;
    const double y = 100 + glide.down * time;
    const json nodes{
        {x, y}, {x + glide.width, y}, {x + glide.width, y + glide.height}, {x, y + glide.height}};
    text += json{{"time", time}, {"nodes", nodes}}.dump() + "\n";
  }
  return text;
}

Words files_of(const json& result) {
  Words files;
  for (const json& match : result["matches"]) files.push_back(match["file"]);
  return files;
}

void expect_glide(const json& track) {
  EXPECT_EQ(track["type"], "mesh");
  EXPECT_EQ(track["frames"], 26);
  EXPECT_EQ(track["keys"], 1);
  EXPECT_EQ(track["nodes"], 4);
  EXPECT_EQ(track["outline"], json::parse("[[100, 100], [140, 100], [140, 140], [100, 140]]"));
  ASSERT_EQ(track["trajectory"].size(), 26);
  const json& last = track["trajectory"].back();
  EXPECT_NEAR(last["x"], 200, 0.1);
  EXPECT_NEAR(last["y"], 100, 0.1);
  EXPECT_NEAR(last["scale"], 1, 0.01);
  EXPECT_NEAR(last["rotation"], 0, 0.1);
}

TEST_F(Command, GivesAMeshsOutlineAndTrajectory) {
  write("glide.jsonl", lines_of({.right = 80, .down = -20}));
  const json track = tracks("glide.jsonl").at(0);
  expect_glide(track);
  EXPECT_EQ(track["trajectory"].back()["time"], 1);
  EXPECT_NE(snhc({"info", "glide.jsonl"}).out.find("2D mesh"), std::string::npos);
}

TEST_F(Command, DescribesAndFindsCodedMeshTracks) {
  write("glide.jsonl", lines_of({.right = 80, .down = -20}));
  const std::string plugin = std::filesystem::path(SNHC_PLUGIN).parent_path();
  for (const auto& [name, syntax, muxer] : {std::tuple{"a.mp4", "extended", "! mp4mux"},
                                            {"b.mkv", "extended", "! matroskamux"},
                                            {"c.snhc", "extended", ""},
                                            {"d.mp4", "iso", "! mp4mux"},
                                            {"e.m2d", "iso", ""}}) {
    SCOPED_TRACE(name);
    environment = {"GST_PLUGIN_PATH=" + plugin};
    launch(std::string("filesrc location=glide.jsonl ! mesh2dtextdec ! mesh2denc syntax=") +
           syntax + " " + muxer + " ! filesink location=" + name);
    environment.clear();
    const json track = tracks(name).at(0);
    expect_glide(track);
    EXPECT_EQ(track["codec"], std::string("2D mesh (") + syntax + ")");
  }
  const json found = figures({"search", "a.mp4", "."});
  ASSERT_EQ(found["matches"].size(), 6);
  EXPECT_GT(found["matches"].back()["likeness"], 0.99);
}

TEST_F(Command, RanksTracksByMotionOrShape) {
  std::filesystem::create_directories(path("store/deeper"));
  write("example.jsonl", lines_of({.right = 80}));
  write("store/a_square_back.jsonl", lines_of({.width = 90, .height = 90, .right = -90}));
  write("store/b_bar_askew.jsonl", lines_of({.width = 10, .height = 60, .right = 60, .down = 60}));
  write("store/deeper/c_same.jsonl",
        lines_of({.width = 24, .height = 16, .right = 40, .rate = 30}));
  write("store/broken.jsonl", lines_of({}) + "{\"time\": 9, \"nodes\": [[1, 2]]}\n");
  write("store/notes.txt", "not a track");

  const json motion = figures({"search", "example.jsonl", "store"});
  EXPECT_EQ(files_of(motion), (Words{"store/deeper/c_same.jsonl", "store/b_bar_askew.jsonl",
                                     "store/a_square_back.jsonl"}));
  EXPECT_GT(motion["matches"][0]["likeness"], 0.95);
  ASSERT_EQ(motion["skipped"].size(), 1);
  EXPECT_TRUE(motion["skipped"][0].get<std::string>().starts_with("store/broken.jsonl: "));

  const json shape = figures({"search", "example.jsonl", "store/b_bar_askew.jsonl", "store/deeper",
                              "./store/a_square_back.jsonl", "store", "--by", "shape"});
  EXPECT_EQ(files_of(shape), (Words{"store/a_square_back.jsonl", "store/deeper/c_same.jsonl",
                                    "store/b_bar_askew.jsonl"}));
}

TEST_F(Command, RefusesASearchThatCannotBeMade) {
  write("example.jsonl", lines_of({}));
  launch("videotestsrc num-buffers=2 ! jpegenc ! matroskamux ! filesink location=video.mkv");
  expect_refusal({"search", "video.mkv", "."}, "video.mkv", "has no mesh track");
  expect_refusal({"search", "example.jsonl", "absent"}, "absent", "No such file");
  EXPECT_EQ(snhc({"search", "example.jsonl", ".", "--by", "colour"}).status, 2);
  EXPECT_EQ(snhc({"search", "example.jsonl"}).status, 2);
}

}  // namespace
}  // namespace snhc
