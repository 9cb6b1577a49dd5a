#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr std::string_view kMamaPho = "_ 200\nm 10 50 120\na 300\nm 70\nu 220 (10,130)\n_ 400\n";

class FapPhoDec : public InTempFolder {
 protected:
  static std::string reading(std::string_view text, const std::string& rest) {
    write_file("in.pho", Bytes(text.begin(), text.end()));
    return "filesrc location=in.pho blocksize=7 ! fapphodec " + rest + " ! fakesink name=out";
  }
};

TEST_F(FapPhoDec, GivesAVisemeForEachFrame) {
  Pipeline pipeline(reading(kMamaPho, ""));
  ASSERT_EQ(pipeline.play_to_end(), "");
  ASSERT_EQ(times_of(pipeline.output()), frame_times(0, 30));
  for (const auto& [index, viseme] :
       {std::pair(0, 0), {5, 1}, {9, 10}, {13, 1}, {17, 14}, {29, 0}}) {
    const FapFrame faps = frame_of(pipeline.output()[index]).faps;
    EXPECT_EQ(faps.sent.count(), 1U);
    EXPECT_EQ(faps.viseme.select1, viseme) << index;
    EXPECT_GE(faps.viseme.blend, viseme == 1 ? 63 : 58) << index;
  }
}

TEST_F(FapPhoDec, TakesItsRateFromThePropertyOrFromDownstream) {
  for (const char* rest : {"framerate=60", "! video/x-fap,framerate=60/1"}) {
    Pipeline pipeline(reading(kMamaPho, rest));
    ASSERT_EQ(pipeline.play_to_end(), "");
    EXPECT_EQ(pipeline.output().size(), 72U) << rest;
  }
  EXPECT_NE(run(reading(kMamaPho, "framerate=60 ! video/x-fap,framerate=30/1")), "");
}

TEST_F(FapPhoDec, ObeysTheAlphabetAndTheUnit) {
  Pipeline pipeline(reading("S 4\n", "alphabet=arpabet duration-unit=seconds"));
  ASSERT_EQ(pipeline.play_to_end(), "");
  ASSERT_EQ(pipeline.output().size(), 100U);
  EXPECT_EQ(frame_of(pipeline.output()[50]).faps.viseme.select1, 7);
}

TEST_F(FapPhoDec, SeeksToTheSameFrames) {
  Pipeline whole(reading(kMamaPho, ""));
  ASSERT_EQ(whole.play_to_end(), "");
  Pipeline sought(reading(kMamaPho, ""));
  ASSERT_EQ(sought.pause(), "");
  gint64 duration = 0;
  EXPECT_TRUE(gst_element_query_duration(sought.element(), GST_FORMAT_TIME, &duration));
  EXPECT_EQ(duration, 1200 * GST_MSECOND);
  ASSERT_EQ(sought.seek(12 * kFrame), "");
  ASSERT_EQ(sought.play_to_end(), "");
  EXPECT_TRUE(is_tail_of(sought.output(), whole.output(), 12));
}

TEST_F(FapPhoDec, NamesTheLineOfAnError) {
  EXPECT_NE(run(reading("a 50\n\nb fifty\n", "")).find("line 3: "), std::string::npos);
  EXPECT_NE(run(reading("", "")).find("no phonemes"), std::string::npos);
}

}  // namespace
}  // namespace snhc::test
