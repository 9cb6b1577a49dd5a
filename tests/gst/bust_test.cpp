// What faprender does for a conference: framing=bust and interpolate.

#include <cmath>

#include "codec/fap_buffer.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

class Bust : public testing::Test {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
  }
};

Buffers bust_pictures(const std::string& properties, const Buffers& frames, int rate = 25) {
  Harness harness(
      "faprender " + properties, "video/x-fap, width=240, height=180, framerate=25/1",
      "video/x-raw, format=RGBA, width=100, height=112, framerate=" + std::to_string(rate) + "/1");
  EXPECT_EQ(harness.push(frames), GST_FLOW_OK);
  return harness.finish();
}

Buffers bust_track(const std::vector<FaceFrame>& frames) {
  Buffers buffers;
  for (const FaceFrame& frame : frames)
    buffers.push_back(timed(buffer_of(write_fap_buffer(frame)), buffers.size() * kFrame));
  return buffers;
}

FaceFrame tracked_speaker() {
  Harness tracker("faptrack method=landmarks", kClipCaps);
  tracker.push(clip_buffers(0, 1));
  return frame_of(tracker.finish().at(0));
}

TEST_F(Bust, InterpolatesBetweenFrames) {
  for (FaceFrame first : {FaceFrame{}, tracked_speaker()}) {
    const auto turned = [&first](int yaw) {
      first.faps.set(fap("head_yaw"), yaw);
      return first;
    };
    const Buffers smooth =
        bust_pictures("interpolate=true", bust_track({turned(0), turned(40000)}), 50);
    const Buffers steps =
        bust_pictures("", bust_track({turned(0), turned(20000), turned(40000), turned(40000)}));
    EXPECT_NE(bytes_of(steps.at(0)), bytes_of(steps.at(1)));
    EXPECT_TRUE(is_tail_of(smooth, steps, 0));
  }
}

TEST_F(Bust, PutsEveryHeadInOnePlaceAndHoldsALostOne) {
  FaceFrame away = tracked_speaker();
  away.scene.at(0) = 30 * 256;  // 30 cm to the side
  FaceFrame lost = away;
  lost.face_present = false;
  for (const auto& frames :
       {std::vector<FaceFrame>(1), {tracked_speaker()}, {away}, {away, lost}}) {
    const Bytes picture =
        bytes_of(bust_pictures("framing=bust background=0", bust_track(frames)).back());
    // At 2 pixels a centimetre, the row through the eyes.
    std::vector<int> covered;
    for (int x = 0; x < 100; ++x) {
      if (picture.at(4 * (31 * 100 + x) + 3) > 128) covered.push_back(x);
    }
    ASSERT_NEAR(covered.size(), 38, 9);
    EXPECT_NEAR(covered[covered.size() / 2], 50, 7);
    EXPECT_EQ(picture.at(4 * 50 + 3), 0) << "the hair is cut off";
  }
}

}  // namespace
}  // namespace snhc::test
