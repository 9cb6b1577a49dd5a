#include <fstream>
#include <regex>

#include "tests/support/sample_clip.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

using Say = Command;

/// The indented commands of docs/speech.md, with stand-ins for the screen and the loudspeaker.
Words speech_recipes() {
  std::ifstream file(SNHC_DOCS "/speech.md");
  std::string page(std::istreambuf_iterator<char>(file), {});
  page = std::regex_replace(page, std::regex(R"(\\\n)"), "");
  page = std::regex_replace(page, std::regex("auto(video|audio)sink"), "fakesink");
  Words recipes;
  const std::regex command("\n    ((snhc|gst-launch-1.0|echo|printf) .*)");
  for (std::sregex_iterator found(page.begin(), page.end(), command), end; found != end; ++found)
    recipes.push_back((*found)[1]);
  return recipes;
}

TEST_F(Say, RunsTheManualsRecipes) {
  SNHC_SKIP_WITHOUT_MODEL();
  launch(speaker() + "! jpegenc snapshot=true ! filesink location=me.jpg");
  const auto folder_of = [](const char* file) {
    return std::filesystem::path(file).parent_path().string();
  };
  environment = {"GST_PLUGIN_PATH=" + folder_of(SNHC_PLUGIN)};
  const Words recipes = speech_recipes();
  EXPECT_GE(recipes.size(), 8U);
  for (const std::string& recipe : recipes) {
    const Outcome outcome = run({"sh", "-c", "PATH=$0:$PATH; " + recipe, folder_of(SNHC_COMMAND)});
    ASSERT_EQ(outcome.status, 0) << recipe << '\n' << outcome.err;
  }
  const nlohmann::json hello = tracks("hello.mp4");
  ASSERT_EQ(hello.size(), 2U);
  EXPECT_NE(hello[0]["codec"].get<std::string>().find("H.264"), std::string::npos);
  EXPECT_NE(hello[1]["codec"].get<std::string>().find("AAC"), std::string::npos);
  EXPECT_NEAR(hello[0]["seconds"], hello[1]["seconds"], 0.1);
  EXPECT_EQ(tracks("face.mp4")[0]["type"], "face");
}

TEST_F(Say, WritesTheAnimationAlone) {
  const std::string text = "I am <FAP 2 1 60 1 0 400 3> glad";
  const int frames = figures({"say", text, "-o", "a.fap"})["frames"];
  EXPECT_GT(frames, 20);
  EXPECT_EQ(figures({"say", text, "-o", "a.fba"})["frames"], frames);
  EXPECT_EQ(figures({"convert", "a.fba", "-o", "b.fap"})["frames"], frames);
  for (const char* file : {"t.mp4", "t.mkv"}) {
    figures({"say", text, "--text-track", "-o", file});
    figures({"say", "--file", file, "-o", "c.fap"});
    EXPECT_TRUE(read("c.fap") == read("a.fap")) << file;
  }
}

TEST_F(Say, RefusesInOneLine) {
  expect_refusal({"say", "Hi <FAP 3>", "-o", "a.mp4"}, "the text", "line 1, column 4");
  expect_refusal({"say", "", "-o", "a.mp4"}, "the text", "has nothing to say");
  expect_refusal({"say", " ", "--text-track", "-o", "a.mp4"}, "the text", "has nothing to say");
  expect_refusal({"say", "Hi", "-o", "a.fap", "--voice", "xx"}, "the text", "no voice");
  expect_refusal({"say", "Hi", "-o", "a.gif"}, "a.gif", "extension");
  expect_refusal({"say", "--file", "absent.txt", "-o", "a.fap"}, "absent.txt", "");
  provide("talk.mp4");
  expect_refusal({"say", "--file", "talk.mp4", "-o", "a.fap"}, "talk.mp4", "has no text track");
  EXPECT_EQ(snhc({"say", "Hi", "-o", "a.fap", "--rate", "5"}).status, 2);
  EXPECT_EQ(snhc({"say", "Hi", "-o", "a.fap", "--zoom", "2"}).status, 2);
}

TEST_F(Say, FindsItsPartsInAMovedPrefix) {
  const auto bin = path("prefix/a/b/bin");
  const auto plugins = (bin / SNHC_PLUGINS_FROM_BINDIR).lexically_normal();
  const auto libexec = (plugins / SNHC_LIBEXEC_FROM_PLUGINS).lexically_normal();
  for (const auto& [file, folder] : {std::pair{SNHC_COMMAND, bin},
                                     {SNHC_PLUGIN, plugins},
                                     {SNHC_SPEECH_PLUGIN, plugins},
                                     {SNHC_VOICE, libexec}}) {
    create_directories(folder);
    copy(std::filesystem::path(file), folder);
  }
  const Outcome outcome = run({bin / "snhc", "say", "Hi", "-o", "hi.wav"});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_GT(read("hi.wav").size(), 20000U);
  for (const char* file : {SNHC_COMMAND, SNHC_PLUGIN})
    EXPECT_EQ(run({"ldd", file}).out.find("espeak"), std::string::npos);
}

}  // namespace
}  // namespace snhc
