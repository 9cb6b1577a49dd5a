#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr int kParsedFrames = 200;
/// With the queue the parser is pushed to; without, it pulls.
constexpr std::array kSources{"filesrc location=face.snhc ! ",
                              "filesrc location=face.snhc blocksize=7 ! queue ! ",
                              "filesrc location=face.snhc ! typefind ! "};

class SnhcParse : public InTempFolder {
 protected:
  SnhcParse() { write_file("face.snhc", joined(track.packets)); }

  Track track = encode(fap_buffers(0, kParsedFrames, 20'000), "key-interval=30");
};

TEST_F(SnhcParse, GivesBackThePacketsWithTheirTimes) {
  for (const std::string source : kSources) {
    Pipeline pipeline(source + "snhcparse ! fakesink name=out");
    ASSERT_EQ(pipeline.play_to_end(), "") << source;
    EXPECT_TRUE(is_tail_of(pipeline.output(), track.packets, 0)) << source;
    EXPECT_EQ(times_of(pipeline.output()), times_of(track.packets)) << source;
    EXPECT_EQ(keys_of(pipeline.output()), keys_of(track.packets)) << source;
  }
}

TEST_F(SnhcParse, TimesPacketsThatHaveNoFrameAsTheEncoderDid) {
  track = encode(fap_buffers(0, 1, 30'000));
  write_file("face.snhc", joined(track.packets));
  Pipeline pipeline("filesrc location=face.snhc ! snhcparse ! fakesink name=out");
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(times_of(pipeline.output()), times_of(track.packets));
}

TEST_F(SnhcParse, KnowsTheDurationAtTheStart) {
  Pipeline pipeline("filesrc location=face.snhc ! snhcparse ! fakesink");
  ASSERT_EQ(pipeline.pause(), "");
  gint64 duration = 0;
  ASSERT_TRUE(gst_element_query_duration(pipeline.element(), GST_FORMAT_TIME, &duration));
  EXPECT_EQ(static_cast<GstClockTime>(duration), kParsedFrames * kFrame);
}

TEST_F(SnhcParse, SeeksForwardsAndBack) {
  Pipeline through("filesrc location=face.snhc ! snhcparse ! fapdec ! fakesink name=out");
  ASSERT_EQ(through.play_to_end(), "");
  for (const std::string source : kSources) {
    Pipeline pipeline(source + "snhcparse ! fapdec ! fakesink name=out");
    ASSERT_EQ(pipeline.pause(), "");
    for (const int target : {130, 70, 199, 0}) {
      SCOPED_TRACE(source + std::to_string(target));
      ASSERT_EQ(pipeline.seek(target * kFrame), "");
      ASSERT_EQ(pipeline.play_to_end(), "");
      const Buffers& frames = pipeline.output();
      const int first = kParsedFrames - static_cast<int>(frames.size());
      ASSERT_LE(first, target);
      EXPECT_EQ(times_of(frames), frame_times(first, kParsedFrames - first));
      EXPECT_TRUE(frame_of(frames[0]).head);
      EXPECT_EQ(frame_of(frames[target - first]).faps, frame_of(through.output().at(target)).faps);
      if (target == 199) {
        EXPECT_GE(first, 150) << "it should start from a key nearby";
      }
      gst_element_set_state(pipeline.element(), GST_STATE_PAUSED);
      gst_element_get_state(pipeline.element(), nullptr, nullptr, GST_CLOCK_TIME_NONE);
    }
  }
}

TEST_F(SnhcParse, PlaysAgainAfterARestart) {
  Pipeline pipeline("filesrc location=face.snhc ! snhcparse ! fakesink name=out");
  ASSERT_EQ(pipeline.play_to_end(), "");
  gst_element_set_state(pipeline.element(), GST_STATE_READY);
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_TRUE(is_tail_of(track.packets, pipeline.output(), kParsedFrames));
}

TEST_F(SnhcParse, ReportsACutADamagedAndAForeignFile) {
  const Bytes whole = joined(track.packets);
  Bytes damaged = whole;
  damaged[5000] ^= 0x10;
  for (const auto& [bytes, words] : {std::pair{Bytes(whole.begin(), whole.begin() + 9000), "cut"},
                                     {damaged, "damaged"},
                                     {Bytes(3000, 'x'), "not a face stream"},
                                     {Bytes(3, 'x'), "not a face stream"}}) {
    write_file("face.snhc", bytes);
    for (const std::string source : {kSources[0], kSources[1]}) {
      const std::string error = run(source + "snhcparse ! fapdec ! fakesink");
      EXPECT_NE(error.find(words), std::string::npos) << source << error;
    }
  }
}

TEST_F(SnhcParse, AcceptsAFaceTrackAndNoOtherMpeg4) {
  const ObjectPtr<GstElement> parser(
      GST_ELEMENT(gst_object_ref_sink(gst_element_factory_make("snhcparse", nullptr))));
  const auto accepts = [&](const std::string& caps) {
    return gst_pad_query_accept_caps(
        ObjectPtr<GstPad>(gst_element_get_static_pad(parser.get(), "sink")).get(),
        CapsPtr(gst_caps_from_string(caps.c_str())).get());
  };
  const std::string video = "video/mpeg, mpegversion=4, systemstream=false";
  EXPECT_TRUE(accepts(track.caps));
  EXPECT_FALSE(accepts(video));
  EXPECT_FALSE(accepts(video + ", codec_data=(buffer)000001b001000001b509"));
}

}  // namespace
}  // namespace snhc::test
