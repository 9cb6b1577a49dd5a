// A full disk or Ctrl-C loses no file.

#include <csignal>
#include <fstream>
#include <map>
#include <regex>
#include <sstream>
#include <thread>

#include "face/volume_lattice.h"
#include "tests/face/plain_head.h"
#include "tests/support/sample_clip.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

class SafeOutput : public Command {
 protected:
  void SetUp() override {
    Command::SetUp();
    SNHC_SKIP_WITHOUT_MODEL();
  }

  [[nodiscard]] std::map<std::string, std::string> contents() const {
    std::map<std::string, std::string> files;
    for (const std::string& name : listing()) files[name] = read(name);
    return files;
  }

  /// Runs a verb three times: to its end, with room for all but its last byte, and with Ctrl-C.
  void expect_safe(Words words) {
    SCOPED_TRACE(testing::PrintToString(words));
    const std::set<std::string> inputs = listing();
    words.insert(words.begin(), SNHC_COMMAND);
    const Outcome whole = run(words);
    ASSERT_EQ(whole.status, 0) << whole.err;
    std::map<std::string, std::size_t> sizes;
    std::size_t largest = 0;
    for (const auto& [name, bytes] : contents()) {
      if (inputs.contains(name)) continue;
      largest = std::max(largest, sizes[name] = bytes.size());
      write(name, "precious");
    }
    const auto before = contents();

    Words limited{"prlimit", "--fsize=" + std::to_string(largest - 1)};
    limited.insert(limited.end(), words.begin(), words.end());
    const Outcome full = run(limited);
    EXPECT_EQ(full.status, 1);
    EXPECT_TRUE(full.err.ends_with(": cannot be written: File too large\n")) << full.err;
    EXPECT_TRUE(contents() == before);

    const pid_t process = spawn(words);
    const auto is_early = [&] {
      return listing().size() == before.size() && read("../out").empty() && read("../err").empty();
    };
    while (is_early()) std::this_thread::yield();
    kill(process, SIGINT);
    const Outcome stopped = wait_for(process);
    EXPECT_EQ(listing().size(), before.size());
    // A quick verb may have finished by then.
    if (stopped.err.empty()) {
      for (const auto& [name, size] : sizes) EXPECT_EQ(read(name).size(), size) << name;
    } else {
      EXPECT_EQ(stopped.status, 128 + SIGINT) << stopped.err;
      EXPECT_TRUE(contents() == before);
    }
  }
};

TEST_F(SafeOutput, OfTheVerbsForVideo) {
  launch(speaker() + "! identity eos-after=4 ! y4menc ! filesink location=talk.y4m");
  figures({"encode", "talk.y4m", "-o", "face.mp4"});
  write("red.ppm", "P6 1 1 255 \xFF\x01\x01");
  expect_safe({"encode", "talk.y4m", "-o", "a.mkv"});
  expect_safe({"decode", "face.mp4", "-o", "b.y4m"});
  expect_safe({"decode", "face.mp4", "-o", "b.fap"});
  expect_safe({"convert", "face.mp4", "-o", "c.csv"});
  expect_safe({"convert", "face.mp4", "-o", "c.glb"});
  expect_safe({"compare", "talk.y4m", "face.mp4", "-o", "d.png"});
  expect_safe({"overlay", "talk.y4m", "-o", "e.mp4", "--picture", "red.ppm"});
  expect_safe({"meet", "face.mp4", "face.mp4", "-o", "f.png"});
}

TEST_F(SafeOutput, OfTheVerbsForModels) {
  const Head head = test::plain_head();
  std::ostringstream mesh;
  for (const Vec3& at : head.vertices)
    mesh << "v " << at.x() << ' ' << at.y() << ' ' << at.z() << '\n';
  for (const auto& [a, b, c] : head.triangles)
    mesh << "f " << a + 1 << ' ' << b + 1 << ' ' << c + 1 << '\n';
  write("head.obj", mesh.str());
  std::ostringstream points;
  for (const FeaturePoint point : lattice_features())
    points << kFeaturePoints[feature_index(point)].name << ' ' << head.vertex_of(point) + 1 << '\n';
  write("head.points", points.str());
  expect_safe(
      {"deform", "head.obj", "-o", "a.obj", "--points", "head.points", "--set", "left_blink=1"});
  expect_safe({"adapt", "head.obj", "-o", "b.obj", "--points", "head.points"});
  write("flat.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  write("bent.obj", "v 0 0 0\nv 1 0 0\nv 0 2 1\nf 1 2 3\n");
  expect_safe({"tables", "flat.obj", "-o", "c.glb", "--pose", "open_jaw=300:bent.obj"});
}

TEST_F(SafeOutput, OfARegistryThatDoesNotFit) {
  const Outcome outcome =
      run({"env", "GST_REGISTRY=new.bin", "prlimit", "--fsize=20000", SNHC_COMMAND, "--version"});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST_F(SafeOutput, OfSpeech) {
  if (snhc({"say", "Hello.", "-o", "trial.fap"}).status != 0) GTEST_SKIP() << "needs speech";
  expect_safe({"say", "Hello.", "-o", "a.fap"});
}

TEST_F(SafeOutput, OfTheManualsRecordingsAfterCtrlC) {
  std::ostringstream text;
  text << std::ifstream(SNHC_SOURCE_DIR "/docs/playback.md").rdbuf();
  const std::string page = std::regex_replace(text.str(), std::regex(R"(\\\n)"), "");
  environment = {"GST_PLUGIN_PATH=" + std::filesystem::path(SNHC_PLUGIN).parent_path().string(),
                 "GST_REGISTRY=" + path("../registry.bin").string()};
  const std::regex recipe(R"(\n    (gst-launch-1.0 -e) autovideosrc (.*location=(\S+)))");
  int count = 0;
  for (std::sregex_iterator found(page.begin(), page.end(), recipe), end; found != end; ++found) {
    SCOPED_TRACE(found->str());
    std::istringstream line(found->str(1) +
                            " videotestsrc is-live=true ! progressreport "
                            "update-freq=1 " +
                            found->str(2));
    const pid_t process = spawn({std::istream_iterator<std::string>(line), {}});
    while (read("../out").find("progressreport") == std::string::npos && read("../err").empty())
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    kill(process, SIGINT);
    const Outcome outcome = wait_for(process);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_GT(figures({"decode", found->str(3), "-o", "played.y4m"})["frames"], 0);
    ++count;
  }
  EXPECT_EQ(count, 2);
}

}  // namespace
}  // namespace snhc
