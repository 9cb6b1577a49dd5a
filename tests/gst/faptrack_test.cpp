#include "tests/gst/pipeline.h"
#include "tracker/face_tracker.h"

namespace snhc::test {
namespace {

constexpr int kHeld = FaceTracker::kHeldPictures;

class FapTrack : public testing::Test {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
  }
};

Buffers track(const std::string& description, const Buffers& pictures) {
  Harness harness(description, kClipCaps);
  EXPECT_EQ(harness.push(pictures), GST_FLOW_OK);
  return harness.finish();
}

TEST_F(FapTrack, HoldsOnlyTheFirstFramesAndReportsThat) {
  Harness harness("faptrack", kClipCaps);
  EXPECT_EQ(gst_harness_query_latency(harness.get()), kHeld * kFrame);
  harness.push(clip_buffers(0, kHeld + 1));
  const Buffers first = harness.take();
  ASSERT_EQ(times_of(first), frame_times(0, kHeld + 1));
  EXPECT_TRUE(frame_of(first[0]).head);
  EXPECT_TRUE(frame_of(first[0]).face_present);
  harness.push(clip_buffers(kHeld + 1, 1));
  EXPECT_EQ(harness.take().size(), 1U);
  EXPECT_TRUE(harness.caps_have(
      "width=240, height=180, framerate=25/1, pixel-aspect-ratio=1/1, colorimetry=bt601"));
}

TEST_F(FapTrack, ReadsAnyStridesAndLayoutsAlike) {
  const Buffers plain = track("faptrack", clip_buffers(0, 3));
  EXPECT_TRUE(is_tail_of(track("faptrack", clip_buffers(0, 3, 13)), plain, 0));
  EXPECT_TRUE(is_tail_of(
      track("videoconvert ! video/x-raw,format=YV12 ! faptrack", clip_buffers(0, 3)), plain, 0));
}

TEST_F(FapTrack, FindsTheFaceInOtherFormats) {
  for (const std::string format : {"NV12", "YUY2", "RGB", "BGRx", "GRAY8"}) {
    const Buffers frames =
        track("videoconvert ! video/x-raw,format=" + format + " ! faptrack method=landmarks",
              clip_buffers(0, 1));
    ASSERT_EQ(frames.size(), 1U) << format;
    EXPECT_TRUE(frame_of(frames[0]).face_present) << format;
  }
}

TEST_F(FapTrack, ObeysTheMethodAndGivesTheSameOnTwoThreads) {
  const Buffers dense = track("faptrack", clip_buffers(0, 3));
  EXPECT_TRUE(is_tail_of(track("faptrack threads=2", clip_buffers(0, 3)), dense, 0));
  EXPECT_FALSE(is_tail_of(track("faptrack method=landmarks", clip_buffers(0, 3)), dense, 0));
}

TEST_F(FapTrack, GivesAFrameForEachPictureWithNoFace) {
  for (const std::string size : {"width=1,height=1", "width=65,height=47"}) {
    Pipeline pipeline("videotestsrc num-buffers=15 pattern=black ! video/x-raw,framerate=25/1," +
                      size + " ! faptrack ! fakesink name=out");
    ASSERT_EQ(pipeline.play_to_end(), "") << size;
    ASSERT_EQ(times_of(pipeline.output()), frame_times(0, 15));
    EXPECT_FALSE(frame_of(pipeline.output().back()).face_present);
  }
}

TEST_F(FapTrack, SendsTheHeadAgainAfterAFlush) {
  for (const int count : {3, kHeld + 1}) {
    Harness harness("faptrack", kClipCaps);
    harness.push(clip_buffers(0, count));
    harness.take();
    harness.flush(20 * kFrame);
    harness.push(clip_buffers(20, 2));
    const Buffers frames = harness.finish();
    ASSERT_EQ(frames.size(), 2U);
    EXPECT_TRUE(frame_of(frames[0]).head);
    EXPECT_FALSE(frame_of(frames[1]).head);
  }
}

TEST_F(FapTrack, KeepsItsHeadForANewRateAndMakesOneForANewSize) {
  Harness harness("faptrack", kClipCaps);
  harness.push(clip_buffers(0, 2));
  harness.set_caps("video/x-raw, format=I420, width=240, height=180, framerate=0/1");
  harness.push(clip_buffers(2, 1));
  // The metas keep the rows in place, so this crops.
  harness.set_caps("video/x-raw, format=I420, width=221, height=175, framerate=0/1");
  harness.push(clip_buffers(3, 2, 4));
  const Buffers frames = harness.finish();
  ASSERT_EQ(times_of(frames), frame_times(0, 5));
  EXPECT_FALSE(frame_of(frames[2]).head);
  EXPECT_TRUE(frame_of(frames[3]).head);
  EXPECT_TRUE(harness.order().ends_with("bb<caps>b<caps>bb<eos>")) << harness.order();
  EXPECT_TRUE(harness.caps_have("width=221, height=175, framerate=0/1"));
}

}  // namespace
}  // namespace snhc::test
