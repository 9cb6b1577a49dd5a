#include "codec/fap_text_writer.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

class FapTextDec : public InTempFolder {
 protected:
  /// 50 frames, of which only the first sends the jaw.
  FapTextDec() {
    std::string text = fap_text_header(25, 50);
    for (int index = 0; index < 50; ++index) {
      FapFrame faps;
      faps.set(index == 0 ? fap("open_jaw") : fap("head_yaw"), 100 + index);
      text += fap_text_frame(index, faps);
    }
    write_file("face.fap", Bytes(text.begin(), text.end()));
  }
};

TEST_F(FapTextDec, SeeksAndKeepsEarlierValues) {
  Pipeline pipeline("filesrc location=face.fap ! faptextdec ! fakesink name=out");
  ASSERT_EQ(pipeline.pause(), "");
  gint64 duration = 0;
  EXPECT_TRUE(gst_element_query_duration(pipeline.element(), GST_FORMAT_TIME, &duration));
  EXPECT_EQ(duration, 2 * GST_SECOND);
  ASSERT_EQ(pipeline.seek(GST_SECOND), "");
  ASSERT_EQ(pipeline.play_to_end(), "");
  ASSERT_EQ(times_of(pipeline.output()), frame_times(25, 25));
  EXPECT_EQ(frame_of(pipeline.output()[0]).faps.values[fap("open_jaw")], 100);
  EXPECT_EQ(frame_of(pipeline.output()[0]).faps.values[fap("head_yaw")], 125);
  EXPECT_FALSE(frame_of(pipeline.output()[1]).faps.sent[fap("open_jaw")]);
}

TEST_F(FapTextDec, BeingStoppedFromDownstreamInMidLineIsNoError) {
  Pipeline pipeline(
      "filesrc location=face.fap blocksize=1001 ! faptextdec ! identity eos-after=10 ! fakesink "
      "name=out");
  EXPECT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(pipeline.output().size(), 9U);
}

TEST_F(FapTextDec, PlaysInBothPlayers) {
  SNHC_SKIP_WITHOUT_MODEL();
  for (const char* player : {"playbin", "playbin3"}) {
    Pipeline pipeline(playing(player, "face.fap"));
    ASSERT_EQ(pipeline.play_to_end(), "") << player;
    EXPECT_EQ(times_of(pipeline.output()), frame_times(0, 50)) << player;
  }
}

}  // namespace
}  // namespace snhc::test
