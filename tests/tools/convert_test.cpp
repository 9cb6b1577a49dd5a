#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

constexpr const char* kFrames =
    "{\"time\": 0, \"open_jaw\": 40, \"raise_l_i_eyebrow\": -20}\n"
    "{\"time\": 0.1, \"open_jaw\": 80, \"raise_l_i_eyebrow\": 0}\n"
    "{\"time\": 0.2, \"open_jaw\": 120, \"raise_l_i_eyebrow\": 20}\n";

TEST_F(Command, ConvertsThroughEveryForm) {
  write("in.jsonl", kFrames);
  std::string last = "in.jsonl";
  for (const char* next : {"a.csv", "a.fap", "a.fba", "a.mp4", "a.snhc", "a.mkv", "out.jsonl"}) {
    EXPECT_EQ(figures({"convert", last, "-o", next})["frames"], 3) << next;
    EXPECT_EQ(tracks(next)[0]["frames"], 3) << next;
    last = next;
  }
  const std::string text = read(last);
  const auto frame = nlohmann::json::parse(text.substr(text.rfind('{')));
  EXPECT_EQ(frame["time"], 0.2);
  EXPECT_NEAR(frame["open_jaw"].get<int>(), 120, 4);  // a step
  figures({"convert", "a.fap", "-o", "exact.jsonl"});
  EXPECT_EQ(read("exact.jsonl"), kFrames);
  EXPECT_EQ(tracks("a.fba")[0]["codec"], "face animation (iso)");
  EXPECT_EQ(tracks("a.mp4")[0]["codec"], "face animation (extended)");
  EXPECT_EQ(figures({"decode", "a.fap", "-o", "a.y4m"})["frames"], 3);
}

TEST_F(Command, ABooleanOptionServesAsASwitch) {
  write("in.jsonl", kFrames);
  figures({"convert", "in.jsonl", "--pca", "-o", "bare.snhc"});
  figures({"convert", "in.jsonl", "--pca", "true", "-o", "true.snhc"});
  figures({"convert", "in.jsonl", "--pca", "false", "-o", "false.snhc"});
  EXPECT_EQ(read("bare.snhc"), read("true.snhc"));
  EXPECT_NE(read("bare.snhc"), read("false.snhc"));
  EXPECT_EQ(snhc({"convert", "in.jsonl", "--pca", "maybe", "-o", "no.snhc"}).status, 2);
}

TEST_F(Command, ConvertReadsTimedPhonemes) {
  write("talk.pho", "_ 100\nm 100\na 200\n");
  EXPECT_EQ(figures({"convert", "talk.pho", "-o", "talk.fap", "--framerate", "30"})["frames"], 12);
  EXPECT_EQ(figures({"convert", "talk.pho", "-o", "talk.mp4"})["frames"], 10);
  figures({"convert", "talk.mp4", "-o", "talk.jsonl"});
  EXPECT_NE(read("talk.jsonl").find(R"("viseme_select1": 10)"), std::string::npos);
  EXPECT_EQ(tracks("talk.pho")[0]["frames"], 10);
  expect_refusal({"convert", "talk.pho", "-o", "a.fap", "--alphabet", "arpabet"}, "talk.pho",
                 "line 3");
  EXPECT_NE(snhc({"convert", "talk.fap", "-o", "a.fap", "--alphabet", "ipa"}).err.find(".pho"),
            std::string::npos);
}

TEST_F(Command, ConvertSaysWhatIsLostOrWrong) {
  write("in.csv", "time,open_jaw\n0,4\n1,released\n");
  EXPECT_EQ(figures({"convert", "in.csv", "-o", "a.fap"})["lost"][0], "the releases of FAPs");
  write("bad.csv", "time,open_jaw\n0,4\n1,x\n");
  expect_refusal({"convert", "bad.csv", "-o", "b.mp4"}, "bad.csv", "line 3: ");
  EXPECT_EQ(snhc({"convert", "in.csv", "-o", "b.fba", "--syntax", "extended"}).status, 2);
}

}  // namespace
}  // namespace snhc
