// What every element that takes one frame to one frame must do.

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

class Life : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (GetParam() == "faptrack" || GetParam() == "faprender" || GetParam() == "fapoverlay") {
      SNHC_SKIP_WITHOUT_MODEL();
    }
    if (takes_video() || GetParam().starts_with("mesh2d")) {
      SNHC_SKIP_WITHOUT_CLIP();
    }
  }

  static bool takes_video() {
    return GetParam() == "faptrack" || GetParam().ends_with("overlay") ||
           GetParam() == "mesh2denc" || GetParam() == "mesh2dtrack";
  }

  static std::string caps() {
    if (takes_video()) return kClipCaps;
    if (GetParam() == "mesh2ddec") return "video/x-snhc-mesh, parsed=true";
    if (GetParam() == "mesh2drender")
      return "video/x-mesh2d, width=240, height=180, framerate=25/1";
    return GetParam() == "fapdec" ? encode(fap_buffers(0, 1)).caps : kFapCaps;
  }

  /// A stream that starts at frame `first`.
  static Buffers input(int first, int count) {
    if (takes_video()) return clip_buffers(first, count);
    if (GetParam().starts_with("mesh2d")) {
      Harness tracker(GetParam() == "mesh2ddec" ? "mesh2denc" : "mesh2dtrack", kClipCaps);
      tracker.push(clip_buffers(first, count));
      return tracker.finish();
    }
    Buffers frames = fap_buffers(first, count);
    return GetParam() == "fapdec" ? encode(frames).packets : std::move(frames);
  }
};

TEST_P(Life, KeepsEachFramesTimeAndDuration) {
  Harness harness(GetParam(), caps());
  Buffers frames = input(0, 3);
  const std::vector<GstClockTime> times{7 * GST_SECOND, 7 * GST_SECOND + 13, 9 * GST_SECOND};
  for (std::size_t n = 0; n < times.size(); ++n) {
    ASSERT_EQ(harness.push(timed(std::move(frames[n]), times[n], 10 + n)), GST_FLOW_OK);
  }
  const Buffers output = harness.finish();
  ASSERT_EQ(times_of(output), times);
  for (std::size_t n = 0; n < times.size(); ++n) {
    EXPECT_EQ(GST_BUFFER_DURATION(output[n].get()), 10 + n);
  }
}

TEST_P(Life, TimesFramesThatHaveNoTime) {
  Harness harness(GetParam(), caps());
  for (BufferPtr& frame : input(0, 3)) {
    harness.push(timed(std::move(frame), GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE));
  }
  EXPECT_EQ(times_of(harness.finish()), frame_times(0, 3));
}

TEST_P(Life, KeepsEventsInTheirPlace) {
  Harness harness(GetParam(), caps());
  Buffers frames = input(0, 3);
  harness.push(std::move(frames[0]));
  harness.send(gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM, gst_structure_new_empty("mark")));
  harness.push(std::move(frames[1]));
  harness.send(gst_event_new_gap(2 * kFrame, 0));
  harness.push(std::move(frames[2]));
  harness.new_segment(10 * kFrame);
  harness.push(input(10, 2));
  harness.finish();
  EXPECT_TRUE(
      harness.order().ends_with("<caps><segment>b<custom-downstream>b<gap>b<segment>bb<eos>"))
      << harness.order();
}

TEST_P(Life, PassesEosBeforeCapsAndBeforeData) {
  for (const std::string& input_caps : {std::string(), caps()}) {
    Harness harness(GetParam(), input_caps);
    harness.finish();
    EXPECT_TRUE(harness.order().ends_with("<eos>")) << harness.order();
    EXPECT_FALSE(MessagePtr(gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_ERROR)));
  }
}

TEST_P(Life, GivesNothingOldAfterAFlush) {
  Harness harness(GetParam(), caps());
  harness.push(input(0, 3));
  harness.take();
  harness.flush(20 * kFrame);
  harness.push(input(20, 2));
  EXPECT_EQ(times_of(harness.finish()), frame_times(20, 2));
  harness.flush();
  harness.push(input(0, 2));
  EXPECT_EQ(times_of(harness.finish()), frame_times(0, 2));
}

TEST_P(Life, GivesTheSameAfterARestart) {
  Harness harness(GetParam(), caps());
  harness.push(input(0, 3));
  const Buffers first = harness.finish();
  harness.flush();  // Or the harness would send its EOS again.
  gst_element_set_state(harness.element(), GST_STATE_READY);
  gst_element_set_state(harness.element(), GST_STATE_PLAYING);
  harness.send(gst_event_new_stream_start("again"));
  harness.set_caps(caps());
  harness.new_segment(0);
  harness.push(input(0, 3));
  EXPECT_TRUE(is_tail_of(harness.finish(), first, 0));
}

TEST_P(Life, PostsOneErrorForBadBuffersAndGoesOnAfterAFlush) {
  Harness harness(GetParam(), caps());
  const Bytes bad{0, 0, 1, 0xB2, 'F', 'B', 'A', '1', 9, 9};
  EXPECT_EQ(harness.push(buffer_of(bad)), GST_FLOW_ERROR);
  EXPECT_EQ(harness.push(buffer_of(bad)), GST_FLOW_ERROR);
  harness.finish();
  EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, ""));
  harness.flush();
  EXPECT_EQ(harness.push(input(0, 1)), GST_FLOW_OK);
  EXPECT_EQ(harness.finish().size(), 1U);
}

TEST_P(Life, SaysWhenTheInputHasNoCaps) {
  EXPECT_EQ(run("fakesrc num-buffers=1 sizetype=fixed ! " + GetParam() + " ! fakesink"),
            "the input has no caps; a demuxer or parser is missing");
}

INSTANTIATE_TEST_SUITE_P(Elements, Life,
                         testing::Values("faptrack", "fapenc", "fapdec", "faprender", "faptextenc",
                                         "mesh2drender", "mesh2doverlay", "mesh2denc", "mesh2ddec",
                                         "fapblendenc", "fapoverlay", "mesh2dtrack"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace snhc::test
