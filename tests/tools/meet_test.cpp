#include <fstream>
#include <map>
#include <regex>
#include <sstream>

#include "tests/support/sample_clip.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

class Meet : public Command {
 protected:
  void SetUp() override {
    Command::SetUp();
    SNHC_SKIP_WITHOUT_MODEL();
    if (IsSkipped()) return;
    provide("face.mp4");
    for (const char* name : {"ann.mp4", "bob.mp4", "cy.mp4", "di.mp4"})
      write(name, read("face.mp4"));
    write("brief.csv", "time,head_yaw\n0,0\n0.04,20000\n");
  }

  /// The commands in the manual that start with this word.
  static std::vector<std::string> documented(const std::string& word) {
    std::ostringstream text;
    text << std::ifstream(SNHC_SOURCE_DIR "/docs/conference.md").rdbuf();
    const std::string page = std::regex_replace(text.str(), std::regex(R"(\\\n)"), "");
    const std::regex command("\n    (" + word + " .*)");
    std::vector<std::string> found;
    for (std::sregex_iterator at(page.begin(), page.end(), command), end; at != end; ++at)
      found.push_back((*at)[1]);
    return found;
  }

  Outcome shell(const std::string& line) {
    const std::filesystem::path command = SNHC_COMMAND;
    return run({"env",
                "GST_PLUGIN_PATH=" + std::filesystem::path(SNHC_PLUGIN).parent_path().string(),
                "sh", "-c", "PATH=\"$0:$PATH\"; " + line, command.parent_path()});
  }

  /// The luma of the last frame of a Y4M file.
  std::string last_luma(const std::string& name, std::size_t pixels) {
    const std::string video = read(name);
    return video.substr(video.size() - pixels * 3 / 2, pixels);
  }
};

TEST_F(Meet, KeepsTheOrderRoundTheTableFromEverySeat) {
  for (int seat = 0; seat <= 4; ++seat) {
    nlohmann::json places =
        figures({"meet", "brief.csv", "brief.csv", "brief.csv", "brief.csv", "--seat",
                 std::to_string(seat), "--height", "90", "-o", "room.png"})["places"];
    ASSERT_EQ(places.size(), 4U);
    if (seat != 0) {
      EXPECT_EQ(places[3]["own"], true);
      EXPECT_EQ(places[3]["seat"], seat);
      places.erase(3);
    }
    std::map<int, nlohmann::json> from_left;
    for (const auto& place : places) from_left[place["xpos"]] = place;
    int next = seat;
    for (const auto& entry : from_left) EXPECT_EQ(entry.second["seat"], next++ % 4 + 1);
    EXPECT_LT(from_left.begin()->second["yaw"], -10);
    EXPECT_GT(from_left.rbegin()->second["yaw"], 10);
  }
}

TEST_F(Meet, LastsAsLongAsItsLongestTrackAndKeepsTheOthersSeated) {
  const Words small{"--height", "180", "--framerate", "30"};
  const auto meet = [&](Words words) {
    words.insert(words.begin(), "meet");
    words.insert(words.end(), small.begin(), small.end());
    return figures(words);
  };
  std::string nodding = "time,head_pitch\n";
  for (int frame = 0; frame < 10; ++frame)
    nodding += std::to_string(4 * frame) + "e-2," + std::to_string(4000 * frame) + "\n";
  write("long.csv", nodding);
  EXPECT_EQ(meet({"brief.csv", "long.csv", "-o", "long.y4m"})["frames"], 12);
  meet({"brief.csv", "brief.csv", "-o", "short.y4m"});
  const std::string mixed = last_luma("long.y4m", 320 * 180);
  const std::string alike = last_luma("short.y4m", 320 * 180);
  int left_changes = 0;
  int right_changes = 0;
  for (std::size_t at = 0; at < mixed.size(); ++at)
    (at % 320 < 156 ? left_changes : right_changes) += mixed[at] != alike[at] ? 1 : 0;
  EXPECT_EQ(left_changes, 0);
  EXPECT_GT(right_changes, 300);

  meet({"brief.csv", "ann.mp4", "--seat", "2", "-o", "own.mp4"});
  EXPECT_EQ(tracks("own.mp4").size(), 1U) << "the viewer's own voice is left out";
}

TEST_F(Meet, TheManualsCommandsWork) {
  launch(speaker() + "! pngenc snapshot=true ! filesink location=cy.png");
  std::string places;
  ASSERT_EQ(documented("snhc").size(), 3U);
  for (const std::string& line : documented("snhc")) {
    const Outcome outcome = shell(line);
    ASSERT_EQ(outcome.status, 0) << line << outcome.err;
    places = outcome.out;
  }
  const nlohmann::json written = tracks("meeting.mp4");
  ASSERT_EQ(written.size(), 2U);
  EXPECT_GE(written[0]["frames"], 2 * tracks("ann.mp4")[0]["frames"].get<int>());

  const std::string pipeline = documented("gst-launch-1.0").at(0);
  const std::regex setting(R"([a-z]+=-?[0-9]+)");
  for (std::sregex_iterator at(places.begin(), places.end(), setting), end; at != end; ++at)
    EXPECT_NE(pipeline.find(at->str()), std::string::npos) << at->str();
  const Outcome outcome =
      shell(std::regex_replace(pipeline, std::regex("autovideosink"),
                               "video/x-raw,format=GRAY8 ! filesink location=frames"));
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(file_size(path("frames")), 1280 * 720 * written[0]["frames"].get<std::size_t>());
}

TEST_F(Meet, RefusesWhatItCannotSeat) {
  provide("talk.mp4");
  expect_refusal({"meet", "ann.mp4", "talk.mp4", "-o", "out.mp4"}, "talk.mp4", "has no face track");
  expect_refusal({"meet", "ann.mp4", "-o", "out.mp4", "--model", "1=no.glb"}, "no.glb", "");
  expect_refusal({"meet", "ann.mp4", "bob.mp4", "-o", "bob.mp4"}, "bob.mp4", "");
  for (const Words& wrong : {Words{"--seat", "2"},
                             {"--height", "101"},
                             {"--framerate", "fast"},
                             {"--model", "me.glb"},
                             {"--model", "2=me.glb"},
                             {"bob.mp4", "bob.mp4", "cy.mp4", "di.mp4"}}) {
    Words words{"meet", "ann.mp4", "-o", "out.mp4"};
    words.insert(words.end(), wrong.begin(), wrong.end());
    EXPECT_EQ(snhc(words).status, 2) << wrong[0];
  }
}

}  // namespace
}  // namespace snhc
